"""Strategies that improve a set."""
