# What each worker and stage contributes: both searches with one of them left out, on a sample of each
# family of graphs. Run `mcpls fetch dimacs`, and put the graphs that the patterns name in graphs/.
# benchmarks/ablation.py evaluates the run.
name: ablation
seed: 2026
time_limit: 2
instances:
  - {collection: [brock400_4, MANN_a45, keller6, p_hat700-2], problems: mcp}
  - {collection: 1zc.1024, problems: mis}
  - {files: ../graphs/bhoslib/frb40-19-1*, problems: mis}
  - {files: ../graphs/hard/monoton-8*, problems: mcp}
  - {files: [../graphs/pace/vc-exact_091*, ../graphs/pace/vc-exact_185*], problems: mis}
  - {files: ../graphs/sparse/4elt*, problems: mis}
  - {files: ../graphs/applications/mac-n2000*, problems: mcp}
  - {files: ../graphs/applications/ehi-90-315-25*, problems: mcp, renumber: true}
  - {files: ../graphs/applications/kidney-073*, problems: mcp, weighted: true, renumber: true}
  - {files: [../graphs/further/sat-ssa*, ../graphs/further/kneser*], problems: mis, renumber: true}
  - {files: ../graphs/further/vrp-r1_4_1*, problems: mis, weighted: true, renumber: true}
  - {files: ../graphs/weighted/wdp-in201*, problems: mcp, weighted: true}
  - {files: ../graphs/weighted/ecc-07*, problems: mcp, weighted: true}
  - {collection: [C500.9, MANN_a27], problems: mcp, weighted: mod200}
  - {files: ../graphs/applications/MMAP-Grids_23*, problems: mis, weighted: true, renumber: true}
  - {files: ../graphs/sparse/hep-th*, problems: mis}
algorithms:
  - name: exact
    sweep:
      without: [none, twins, reductions, components, neighbourhoods, partition-into-cliques,
                branch-and-bound, dynamic-program, constraint-propagation, clause-learning,
                transversal-search, eigenvalue, clique-prices, fixing-by-prices, branch-and-cut]
  - name: anytime
    target: best_known
    sweep:
      without: [none, calm-tabu-search, restless-tabu-search, drifting-tabu-search, penalty-search,
                noisy-push-search, push-search, patient-push-search, forcing-search, evolution,
                guessing-by-prices]
