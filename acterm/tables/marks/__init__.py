"""What python-calamine does not show of a workbook: error cells, hidden rows, strikes and formulas with no value.

There is one module for each format.
"""
