"""Graphs by name: generated collections, the public suites, and their records."""
