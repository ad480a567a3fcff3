# One suite of paper.yaml.
name: c2
instances:
  - collection: C2
