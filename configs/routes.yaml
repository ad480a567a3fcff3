# Both searches beside CHILS on pools of vehicle routes, which conflict if they share a customer.
# Run `pip install chils`, and put the graphs in graphs/further.
name: routes
seed: 2026
time_limit: 10
instances:
  - {files: ../graphs/further/vrp-*, problems: mis, weighted: true, renumber: true}
algorithms:
  - {name: anytime, repeats: 3}
  - {name: exact, repeats: 3}
  - chils
