"""What was observed, each estimate with its source, and the scenario that holds them."""
