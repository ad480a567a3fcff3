"""Find communities that may overlap, by letting cliques percolate.

Two cliques of at least K people belong to one community if they share K - 1 of them. This is the
method of Palla, Derényi, Farkas and Vicsek, "Uncovering the overlapping community structure of
complex networks in nature and society" (2005).
"""

from itertools import combinations

import networkx as nx

import mcpls

K = 4

club = nx.karate_club_graph()
print("maximal cliques by size:", mcpls.count_sets(club))

cliques = [frozenset(clique) for clique in mcpls.maximal_sets(club, min_size=K)]
overlaps = nx.empty_graph(cliques)
overlaps.add_edges_from((a, b) for a, b in combinations(cliques, 2) if len(a & b) >= K - 1)
communities = [frozenset().union(*part) for part in nx.connected_components(overlaps)]

for community in communities:
    print("community:", *sorted(community))
shared = {member for a, b in combinations(communities, 2) for member in a & b}
print("in several:", *sorted(shared))
