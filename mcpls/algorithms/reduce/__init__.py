"""Shrinking and splitting a graph so that its optimum is kept."""
