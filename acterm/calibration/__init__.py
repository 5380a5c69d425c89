"""From move logs to a scenario that predicts them: `measure`, `fit`, `check`, `report`. Past calls are `history`."""
