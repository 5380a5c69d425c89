"""Finding the best plan: the planners, the exact search, the race, stable ranges and what is in the way."""
