"""The times that make a simulated log measure like the real one, and the quay that gives the real stays."""
