# exact beside cliquer on the 80 DIMACS clique graphs, 10 s each. Run `mcpls fetch dimacs` first.
name: exact
problems: mcp
instances:
  - collection: dimacs
algorithms:
  - {name: exact, time_limit: 10}
  - name: cliquer
    command: [cliquer, -q, -q, -u, "{graph}"]
    solves: mcp
    format: dimacs-binary
    answer: '^size=.*:(.*)'
    grace: 0.1  # it has no limit of its own
    time_limit: 10
