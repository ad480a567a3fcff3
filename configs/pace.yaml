# exact beside WeGotYouCovered, the winner of PACE 2019, on that challenge's 100 public graphs.
# Put those of github.com/daajoe/pace2019_vc_instances in graphs/pace, and `vc_solver` from
# github.com/KarlsruheMIS/pace-2019 on the PATH.
name: pace
seed: 2019
problems: mis
instances:
  - {files: ../graphs/pace/*, suite: pace}
algorithms:
  - {name: exact, time_limit: 10}
  - name: WeGotYouCovered
    command: [sh, -c, 'exec vc_solver < "$0"', "{graph}"]
    solves: mis
    format: pace
    answer_is: cover
    optimal: true
    time_limit: 10
