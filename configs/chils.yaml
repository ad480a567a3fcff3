# CHILS: pip install chils
name: chils
instances:
  - files: ../instances/*.clq*
algorithms:
  - LS_1_k_LD_BIN
  - {name: anytime, time_limit: 1, target: best_known}
  - name: CHILS
    function: adapters:chils
    solves: mis
    grace: 120  # handing it millions of edges takes long
    target: best_known
    time_limit: 1
