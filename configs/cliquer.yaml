# cliquer: apt-get install cliquer
name: cliquer
instances:
  - files: ../instances/*.clq*
algorithms:
  - LS_1_k_LD_BIN
  - {name: exact, time_limit: 10}
  - name: cliquer
    command: [cliquer, -q, -q, -u, "{graph}"]
    solves: mcp
    format: dimacs-binary
    answer: '^size=.*:(.*)'
    optimal: true  # it prints a clique only once it has the proof
    time_limit: 10
