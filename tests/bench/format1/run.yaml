name: run
problems: mcp
instances:
  - files: path.txt
  - collection: 1dc.64
algorithms:
  - LD_BIN
  - {name: anytime, steps: 1000}
  - {name: first, command: [sh, first.sh, "{graph}"], solves: mcp, time: 'took (\d+)', time_unit: ms, answer: '^v (.*)'}
  - {name: slow, command: [sleep, "9"], solves: mcp, time_limit: 0.1, grace: 0.1}
