"""One module for each study: its result as sentences, tables and charts."""
