"""Other people's solvers: commands and Python functions, each in processes of its own."""
