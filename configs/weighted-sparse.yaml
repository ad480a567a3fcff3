# anytime beside CHILS on large sparse graphs with the weights i mod 200 + 1. Put the graphs in
# graphs/weighted_sparse (docs/performance.md lists them), and `CHILS` (see sparse.yaml) on the PATH.
name: weighted-sparse
seed: 6174
problems: mis
instances:
  - {files: ../graphs/weighted_sparse/*, suite: sparse, weighted: mod200}
algorithms:
  - {name: anytime, time_limit: 10, repeats: 3}
  - name: CHILS
    command: [CHILS, -g, "{graph}", -p, 1, -c, 1, -t, "{time_limit}", -r, "{seed}", -o, "{output}"]
    solves: mis
    format: metis
    time_limit: 10
