"""Benchmarks: config -> plan of jobs -> executor -> rows on the disk."""
