"""How far the doubt in a fit moves an answer, in a planner's words."""

from collections.abc import Iterator

from acterm.output.document import Text
from acterm.studies.common.fit_range import FitRange
from acterm.studies.solve import SolveResult
from acterm.views import words

LABEL = "How far the fit moves it"
_DIGITS = 3


def sentence(fit_range: FitRange, agvs: int, goal: str, hours: str) -> str:
    """`goal` is what the fewest vehicles are needed for, and `hours` has a place for the range of hours."""
    fewest, most = fit_range["agvs"]
    if fewest is None:
        fleet = f"no number of vehicles would be enough {goal}, in any shift"
    elif most is None:
        fleet = (
            f"{fewest:,} or more vehicles would be needed {goal}, and in the slowest shift no number would be enough"
        )
    elif fewest == most:
        fleet = f"{fewest:,} vehicles would be needed {goal}, whatever the shift"
    else:
        fleet = f"{fewest:,} to {most:,} vehicles would be needed {goal}, depending on the shift"
    spare = f"; the plan has {agvs:,}" * bool(most and agvs > most)
    ends = dict.fromkeys(words.figure(each, _DIGITS) for each in fit_range["hours"])
    return f"With these cranes {fleet}{spare}. {hours.format(' to '.join(ends))}."


def of_a_call(result: SolveResult) -> Iterator[Text]:
    if result.fit_range and result.plan:
        goal = "to meet the deadline" if result.scenario.workload.deadline else "for the least cost"
        yield Text(sentence(result.fit_range, result.plan["agvs"], goal, "This plan would take {} h"), label=LABEL)


def of_a_fleet(fit_range: FitRange, agvs: int) -> str:
    return sentence(
        fit_range, agvs, "for the service level", "With this plan, vessels would be in port for {} h in all"
    )
