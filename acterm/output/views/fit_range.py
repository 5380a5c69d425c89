"""How far the doubt in a fit moves an answer, in a planner's words."""

from acterm.output.views import words
from acterm.studies.common.fit_range import FitRange

LABEL = "How far the fit moves it"
_DIGITS = 3


def sentence(
    fit_range: FitRange,
    *,
    goal: str = "to meet the deadline",
    hours: str = "This plan would take {} h",
    vehicles: str = "vehicles",
) -> str:
    """`goal` is what the fewest vehicles are needed for, and `hours` has a place for the range of hours."""
    fewest, most = fit_range["agvs"]
    if fewest is None:
        fleet = f"With these cranes no number of {vehicles} would be enough {goal}, in any shift"
    elif most is None:
        fleet = (
            f"With these cranes {fewest:,} or more {vehicles} would be needed {goal}, depending on the shift, "
            "and in the slowest no number would be enough"
        )
    elif fewest == most:
        fleet = f"With these cranes {fewest:,} {vehicles} would be needed {goal}, whatever the shift"
    else:
        fleet = f"With these cranes {fewest:,} to {most:,} {vehicles} would be needed {goal}, depending on the shift"
    ends = dict.fromkeys(words.figure(each, _DIGITS) for each in fit_range["hours"])
    return f"{fleet}. {hours.format(' to '.join(ends))}."
