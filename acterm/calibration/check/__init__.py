"""Predictions of what was not fitted, beside a plain baseline; and whether a log is enough to go on."""
