# One suite of paper.yaml. Run `mcpls fetch dimacs` first.
name: dimacs
instances:
  - collection: dimacs
