# networkx's approximation: pip install networkx
name: networkx
instances:
  - files: ../instances/*.clq*
algorithms:
  - LS_1_k_LD_BIN
  - {name: anytime, time_limit: 1}
  - name: networkx
    function: networkx.algorithms.approximation:max_clique
    input: networkx
    solves: mcp
    randomised: false
    time_limit: 30
