"""Listing and counting cliques. An independent set is a clique of the compatible pairs.

The vertices are ranked by peeling. Every clique then has a *root*, its vertex of the highest rank,
and lies among the few lower neighbours of that root. Each such neighbourhood gets a small matrix,
on which one tree search serves all purposes.

    ranks -> frames -> walk -> walker -> streams, which share the roots among threads -> best

Sources:

- D. Eppstein, M. Löffler and D. Strash, "Listing all maximal cliques in large sparse real-world
  graphs", 2013.
- S. Jain and C. Seshadhri, "The power of pivoting for exact clique counting", 2020.
"""
