# One suite of paper.yaml.
name: sloane
instances:
  - collection: sloane
