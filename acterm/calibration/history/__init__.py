"""From past calls to the quay that gives their stays: `replay` plays them, then `fit`, `check` and `report`."""
