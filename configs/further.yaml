# exact on graphs whose bound is hard: symmetric and random ones, formulas and constraint problems.
# Put the graphs in graphs/further.
name: further
seed: 2026
time_limit: 10
instances:
  - files: [../graphs/further/kneser-*, ../graphs/further/shannon-*, ../graphs/further/paley-*,
            ../graphs/further/er-*, ../graphs/further/sat-*, ../graphs/further/regular3-*]
    problems: mis
    renumber: true
  - {files: [../graphs/further/ehi-*, ../graphs/further/mcs-*], problems: mcp, renumber: true}
  - {files: ../graphs/further/QueensKnights-*, problems: mcp}
  - files: [../graphs/further/pricing-*, ../graphs/further/spp-*]
    problems: mis
    weighted: true
    renumber: true
algorithms: [exact]
