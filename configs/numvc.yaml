# NuMVC, from github.com/fmoessbauer/LibMVC, with `numvc` on the PATH.
name: numvc
instances:
  - files: ../instances/*.clq*
algorithms:
  - LS_1_k_LD_BIN
  - {name: anytime, time_limit: 1, target: best_known}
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
    time_limit: 1  # whole seconds only
