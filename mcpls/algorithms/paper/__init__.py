"""Lavnikevich's constructions and swap searches. docs/algorithms.md states the rules."""
