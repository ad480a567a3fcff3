"""Other people's solvers: commands and Python functions, each in a process group of its own."""
