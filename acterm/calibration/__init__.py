"""From a log of moves to a scenario that predicts it: visits, duty, evidence, the fit, and checks of the fit."""
