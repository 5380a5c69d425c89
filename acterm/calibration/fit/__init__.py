"""The times that make a simulated log measure like the real one."""
