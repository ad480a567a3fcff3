# igraph's exact search: pip install igraph
name: igraph
instances:
  - files: ../instances/*.clq*
algorithms:
  - LS_1_k_LD_BIN
  - {name: exact, time_limit: 10}
  - name: igraph
    function: adapters:igraph_clique
    input: igraph
    solves: mcp
    optimal: true
    randomised: false
    time_limit: 10
