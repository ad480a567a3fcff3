# anytime beside CHILS, ReduMIS and OnlineMIS on large sparse graphs: 10 s each, one thread.
# Put the graphs in graphs/sparse (docs/performance.md lists them), and on the PATH `CHILS` from
# github.com/KennethLangedal/CHILS, and `redumis` and `online_mis` from github.com/KarlsruheMIS/KaMIS.
name: sparse
seed: 8128
problems: mis
instances:
  - {files: ../graphs/sparse/*, suite: sparse}
algorithms:
  - {name: anytime, time_limit: 10, repeats: 3}
  - name: CHILS
    command: [CHILS, -g, "{graph}", -p, 1, -c, 1, -t, "{time_limit}", -r, "{seed}", -o, "{output}"]
    solves: mis
    format: metis
    time_limit: 10
  - &kamis
    name: ReduMIS
    command: [redumis, "{graph}", "--time_limit={time_limit}", "--seed={seed}", "--output={output}"]
    solves: mis
    format: metis
    answer_is: column
    time_limit: 10
    grace: 20  # it looks at the clock only once it has a population
  - <<: *kamis
    name: OnlineMIS
    command: [online_mis, "{graph}", "--time_limit={time_limit}", "--seed={seed}", "--output={output}"]
