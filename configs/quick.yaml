# The paper's ten algorithms on small generated graphs. Runs offline, in seconds.
name: quick
seed: 1
instances:
  - files: ../instances/*.clq*
  - collection: [1dc.256, 1et.512, 1tc.1024, 1zc.512, 2dc.512]
    suite: sloane
  - genrn: {repeats: 2, n: [250, 250, 999], density: [0.1, 0.2, 0.9]}
  - genrn: {n: [2000, 2000, 6000], density: [0.1, 0.4, 0.9]}
