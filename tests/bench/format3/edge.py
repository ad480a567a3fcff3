def solve(graph):
    return graph.edges[0]
