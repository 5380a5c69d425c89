"""A file for each command, whose `document(result)` gives the result as sentences, tables and charts.

They share `notation` (numbers and dates), `wording` (a scenario's equipment and money), `catalogue` (each figure's
label, unit and format) and `frame` (what every document has), and a file for each table or passage that several show.
"""
