"""Searches on adjacency lists, in memory linear in the size of the graph."""
