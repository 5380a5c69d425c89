"""The search for the cheapest plans where they cannot be bounded exactly. Start at `procedure.cheapest`.

It knows nothing of calls or vessels: a `Problem` gives it functions that score plans.
"""
