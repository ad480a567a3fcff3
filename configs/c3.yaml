# One suite of paper.yaml.
name: c3
instances:
  - collection: C3
