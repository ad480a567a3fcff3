# One suite of paper.yaml. Run `mcpls fetch bhoslib` first.
name: bhoslib
instances:
  - collection: bhoslib
