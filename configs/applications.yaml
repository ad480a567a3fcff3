# exact and anytime beside CP-SAT and HiGHS on graphs from applications: 10 s each, one thread.
# Run `pip install ortools`, and put the graphs in graphs/applications. The kidney, ref and uai
# graphs are from github.com/jamestrimble/max-weight-clique-instances and the csp graphs from
# github.com/psanse/Bfilt. The others are the conflicts among map labels and within MIPLIB models.
name: applications
seed: 2019
time_limit: 10
instances:
  - files:
      - ../graphs/applications/Blackhole-*
      - ../graphs/applications/Haystacks-*
      - ../graphs/applications/ehi-*
    suite: csp
    renumber: true
    problems: mcp
  - {files: ../graphs/applications/kidney-*, suite: kidney, problems: mcp, weighted: true,
     renumber: true}
  - {files: ../graphs/applications/ref-*, suite: ref, problems: mcp, weighted: true,
     renumber: true}
  - files:
      - ../graphs/applications/large_peaks_*
      - ../graphs/applications/small_viewpoint_*
    suite: labels-osm
    renumber: true
    problems: mis
  - files: ../graphs/applications/*-z?.*
    suite: labels-weighted
    renumber: true
    problems: mis
    weighted: true
  - files:
      - ../graphs/applications/air04.*
      - ../graphs/applications/l152lav.*
      - ../graphs/applications/mod010.*
    suite: miplib-conflict
    renumber: true
    problems: mis
  - {files: ../graphs/applications/*-Grids_*, suite: uai, problems: mis, weighted: true,
     renumber: true}
algorithms: [exact, anytime, cpsat, highs]
