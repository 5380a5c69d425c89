"""From move logs and past calls to a scenario that predicts them: `measure`, then `fit`, `check` and `report`."""
