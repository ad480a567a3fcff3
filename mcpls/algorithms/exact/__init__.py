"""Branch and bound with a colouring bound."""
