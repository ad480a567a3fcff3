"""From a graph and the user's options to a checked `Solution`.

The command, Python and `bench` all come through here.
"""
