"""The algorithms. `registry` lists them; each maps a `Task` and `Options` to an `Answer`."""
