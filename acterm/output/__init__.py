"""`views` describes each result once, as a Document. One module for each medium draws it."""
