# One suite of paper.yaml.
name: iovanella
instances:
  - collection: iovanella
