"""Readers, which turn the text of a file into a raw graph, and writers. Start at `formats`."""
