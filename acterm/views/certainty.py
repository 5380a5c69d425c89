"""How far an answer can be trusted: by its method, and by the doubt in a fitted scenario."""

from collections.abc import Iterable, Iterator

from acterm.output.document import Text
from acterm.studies.steps.fit_range import FitRange
from acterm.studies.steps.result import Result
from acterm.views import notation
from acterm.views.wording import Wording

FIT_LABEL = "How far the fit moves it"


def how_sure(own: Iterable[str], result: Result | None = None, replications: int | None = None) -> Text:
    """A study's `own` sentences, then what the `result`'s method leaves open, if the answer rests on it."""
    sentences = list(own)
    if result and result.method == "simulation":
        sentences.append("The calls are simulated box by box.")
    elif result and result.approximate:
        sentences.append("The speed of the work is approximate: use --method simulation before buying.")
    if replications:
        sentences.append(f"Figures are means over {replications:,} replications.")
    return Text(" ".join(sentences), label="How sure it is")


def of_simulated_calls(share: float, calls: int) -> str:
    if share in (0, 1):
        return f"{'all' if share else 'none'} of {calls:,} simulated calls"
    return f"{notation.chance(share)} of {calls:,} simulated calls"


def fleet_between_fits(result: Result, fit_range: FitRange | None, agvs: int, goal: str, hours: str) -> Iterator[Text]:
    """`goal` is what the fewest vehicles are needed for, and `hours` has a place for the range of hours."""
    if not fit_range:
        return
    vehicles = Wording(result.scenario, neutral=True).vehicles
    fewest, most = fit_range["agvs"]
    if fewest is None:
        fleet = f"no number of {vehicles} would be enough {goal}, in any shift"
    elif most is None:
        fleet = (
            f"{fewest:,} or more {vehicles} would be needed {goal}, and in the slowest shift no number would be enough"
        )
    elif fewest == most:
        fleet = f"{fewest:,} {vehicles} would be needed {goal}, whatever the shift"
    else:
        fleet = f"{fewest:,} to {most:,} {vehicles} would be needed {goal}, depending on the shift"
    if most and agvs > most:
        fleet += f"; the plan has {agvs:,}"
    ends = notation.span(*(notation.number(each, 3) for each in fit_range["hours"]))
    yield Text(f"With these cranes {fleet}. {hours.format(ends)}.", label=FIT_LABEL)
