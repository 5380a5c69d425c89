"""A year's calls at any volume; what a terminal can handle; and orders and money by year."""
