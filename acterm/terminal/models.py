"""The formula behind each method."""

from acterm.scenario.spellings import Method
from acterm.terminal.approximate import ApproximateModel
from acterm.terminal.exact import ExactModel
from acterm.terminal.published import PublishedModel
from acterm.terminal.work import Work


def model_for(call: Work, method: Method) -> ExactModel:
    """For simulation, this is the formula that proposes plans."""
    if method == "published":
        return PublishedModel(call)
    return (ApproximateModel if call.beyond_formulas else ExactModel)(call, "mva" if method == "mva" else "buzen")
