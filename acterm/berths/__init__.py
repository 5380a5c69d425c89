"""From a list of calls and a plan to who lies where, and when; and the search for the plan that serves them."""
