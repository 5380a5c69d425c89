"""A CSV file, a workbook or rows in memory, as people save them, to typed columns. Start at `reader.read_table`."""
