"""The steps of `compare`: gathering its options, making them fair, planning each, and ranking them."""
