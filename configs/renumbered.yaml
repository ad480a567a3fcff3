# anytime as in heuristics.yaml, with the vertices of every graph shuffled.
name: renumbered
seed: 77
instances:
  - {collection: dimacs, problems: mcp, renumber: true}
  - {collection: [bhoslib, sloane], problems: mis, renumber: true}
algorithms:
  - {name: anytime, time_limit: 10, target: best_known}
