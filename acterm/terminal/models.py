"""The formula behind each method."""

from acterm.scenario.spellings import Method
from acterm.terminal.approximate import ApproximateModel
from acterm.terminal.exact import ExactModel
from acterm.terminal.published import PublishedModel
from acterm.terminal.work import Work


def model_for(work: Work, method: Method) -> ExactModel:
    """For simulation, this is the formula that proposes plans."""
    if method == "published":
        return PublishedModel(work)
    return (ApproximateModel if work.beyond_formulas else ExactModel)(work, "mva" if method == "mva" else "buzen")
