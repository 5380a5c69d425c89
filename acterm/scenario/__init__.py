"""From a file, as people type it, to a validated and frozen Scenario."""
