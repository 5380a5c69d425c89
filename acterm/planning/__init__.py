"""From a question to the best plans: for one call or a list of calls, exactly or by `search`, and what limits them."""
