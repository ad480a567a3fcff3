"""The primitives from which compiled code is built: bits, counters, vectors and random numbers."""
