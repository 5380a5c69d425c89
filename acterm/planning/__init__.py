"""Finding the best plan: the planners, the exact search, the local search, stable ranges and what is in the way."""
