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
    grace: 0.1  # it has no limit of its own
    time_limit: 10
