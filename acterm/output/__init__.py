"""A Document, and a file for each medium that draws one. Nothing here knows what a study is."""
