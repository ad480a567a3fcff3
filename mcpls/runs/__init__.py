"""A run's folder, which `bench` writes and `report` reads. Nothing here imports Numba."""
