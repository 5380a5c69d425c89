"""What a terminal can handle, what it should order in each year, and what that costs and earns."""
