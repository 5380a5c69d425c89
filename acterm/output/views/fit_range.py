"""How far the doubt in a fit moves an answer, in a planner's words."""

from collections.abc import Iterator

from acterm.output.document import Text
from acterm.output.views import words
from acterm.scenario.model import Scenario
from acterm.studies.common.fit_range import FitRange

LABEL = "How far the fit moves it"
_DIGITS = 3


def sentence(
    fit_range: FitRange,
    *,
    goal: str = "to meet the deadline",
    hours: str = "This plan would take {} h",
) -> str:
    """`goal` is what the fewest vehicles are needed for, and `hours` has a place for the range of hours."""
    fewest, most = fit_range["agvs"]
    if fewest is None:
        fleet = f"With these cranes no number of vehicles would be enough {goal}, in any shift"
    elif most is None:
        fleet = (
            f"With these cranes {fewest:,} or more vehicles would be needed {goal}, depending on the shift, "
            "and in the slowest no number would be enough"
        )
    elif fewest == most:
        fleet = f"With these cranes {fewest:,} vehicles would be needed {goal}, whatever the shift"
    else:
        fleet = f"With these cranes {fewest:,} to {most:,} vehicles would be needed {goal}, depending on the shift"
    ends = dict.fromkeys(words.figure(each, _DIGITS) for each in fit_range["hours"])
    return f"{fleet}. {hours.format(' to '.join(ends))}."


def of_a_call(fit_range: FitRange | None, scenario: Scenario) -> Iterator[Text]:
    if fit_range:
        goal = "to meet the deadline" if scenario.workload.deadline else "for the least cost"
        yield Text(sentence(fit_range, goal=goal), label=LABEL)
