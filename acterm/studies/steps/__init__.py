"""What studies share, and the parts that more than one command uses."""
