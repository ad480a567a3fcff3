name: run
problems: mcp
instances:
  - files: [path.txt, friends.csv]
  - {files: paw.clq, weighted: true}
  - {collection: 1dc.64, renumber: true}
algorithms:
  - {name: edge, function: "edge:solve", solves: mcp}
  - {name: first, command: [./first.sh, "{graph}"], solves: mcp, time: 'took (\d+)', time_unit: ms, answer: '^v (.*)'}
