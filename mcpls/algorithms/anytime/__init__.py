"""The strategies of `anytime` on a matrix, and the portfolio that shares time between them."""
