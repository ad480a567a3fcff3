# anytime beside NuMVC and CHILS (see numvc.yaml and chils.yaml) on the 153 graphs with a record:
# 10 s each, one thread, stopping at the record. Run `mcpls fetch all` first.
name: heuristics
seed: 4711
instances:
  - {collection: dimacs, problems: mcp}
  - {collection: [bhoslib, sloane], problems: mis}
algorithms:
  - {name: anytime, time_limit: 10, target: best_known, repeats: 3}
  - name: NuMVC
    command: [numvc, "{graph}", "{cover_target}", "{time_limit}"]
    solves: mis
    answer: '^c independent set:\n(.*)'
    time: 'totalTime = (\d+)ms'
    time_to_best: 'solveTime = (\d+)ms'
    time_unit: ms
    randomised: true  # it seeds itself from the clock
    grace: 60         # it looks at the clock only every 100,000 steps
    target: best_known
    time_limit: 10
  - name: CHILS
    function: adapters:chils
    solves: mis
    grace: 120  # handing it millions of edges takes long
    target: best_known
    time_limit: 10
