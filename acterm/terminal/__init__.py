"""From a Scenario to phases and stations, and from those to hours, cost and energy for many plans at once."""
