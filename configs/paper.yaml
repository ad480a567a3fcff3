# The paper's whole experiment. Run `mcpls fetch all` first.
name: paper
problems: [mcp, mis]
algorithms: paper
seed: 1
instances:
  - collection: [dimacs, coloring, bhoslib, sloane, iovanella, C1, C2, C3]
