# One suite of paper.yaml. Run `mcpls fetch coloring` first.
name: coloring
instances:
  - collection: coloring
