# One suite of paper.yaml.
name: c1
instances:
  - collection: C1
