"""When to open each extension of the quay.

It is expensive and comes in one piece, so more cranes may put it off for a while, or be wasted. Whole programmes are
therefore compared. They start from the latest timing that serves, and open one extension a year sooner at a time, in
the order of what the quay alone then costs. No timing needs less equipment than having all the quay from the start.
Once that least equipment and a timing's quay cost more than the two best programmes, so does every untried one.
"""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from acterm.investment import money
from acterm.investment.programme import Early, Programmes, Timing
from acterm.progress import Progress
from acterm.terminal.assets import EXTENSIONS

_MOST_PROGRAMMES = 60  # Two extensions in 15 years have 136 timings, of which the bound leaves about a dozen.


class Ranked(NamedTuple):
    """A timing with its outcome. They sort with the best first: serving more years comes before costing less."""

    unserved_years: int
    present_cost: float
    timing: Timing
    early: tuple[Early, ...] = ()


def of(programmes: Programmes, timing: Timing, early: tuple[Early, ...] = ()) -> Ranked:
    planned = programmes.follow(timing, early, confirms=False)
    return Ranked(sum(not year.is_served for year in planned), money.present_cost(planned), timing, early)


def ranked(programmes: Programmes, progress: Progress) -> list[Ranked]:
    """Rank the timings of the quay's extensions by the matched formula, the best first."""
    latest, years = programmes.latest_timing(), programmes.years
    possible = [year for year in years if programmes.can_extend(year)]
    if not possible:
        return [Ranked(0, 0.0, ())]

    def quay_cost(timing: Timing) -> float:
        stock = programmes.start
        for year in years:
            stock = stock.having({EXTENSIONS: sum(each <= year for each in timing)}, year)
        return money.cost_of_owning(stock, EXTENSIONS)

    soonest = (possible[0],) * programmes.extensions
    found = {soonest: of(programmes, soonest)}
    least_equipment = found[soonest].present_cost - quay_cost(soonest)
    waiting, seen = [(quay_cost(latest), latest)], {latest}
    while waiting and len(found) < _MOST_PROGRAMMES:
        cost, timing = heappop(waiting)
        leaders = _rivals(found.values())[:2]
        is_settled = len(leaders) == 2 and leaders[1].unserved_years <= found[soonest].unserved_years
        if is_settled and least_equipment + cost >= leaders[1].present_cost:
            break
        progress("Timing the quay", 1 - 0.85 ** len(found))
        found[timing] = of(programmes, timing)
        for sooner in set(_sooner(timing, programmes.extensions, possible)) - seen:
            seen.add(sooner)
            heappush(waiting, (quay_cost(sooner), sooner))
    leaders = _rivals(found.values())
    if programmes.is_estimated:  # The estimates are off by a vehicle or two, which is all that there is to gain.
        return leaders
    return sorted([*(_with_cranes_sooner(programmes, each) for each in leaders[:2]), *leaders[2:]])


def _rivals(found: Iterable[Ranked]) -> list[Ranked]:
    """The best, and then the others in order. To build one more extension as well is no other timing of its own."""
    best, *others = sorted(found)
    return [best, *(each for each in others if len(each.timing) <= max(len(best.timing), 1))]


def _with_cranes_sooner(programmes: Programmes, best: Ranked) -> Ranked:
    """Try buying some cranes a year before they are needed.

    Vehicles that put a crane off for a year are wasted if that crane then leaves them enough to spare. So where a year
    buys vehicles, and the next one cranes and no vehicles, each kind of those cranes is tried a year sooner.
    """
    years = programmes.follow(best.timing, confirms=False)
    owned = [programmes.start.owned(years[0].year), *(year.owned for year in years)]
    for year, before, now, after in zip(programmes.years, owned, owned[1:], owned[2:], strict=False):
        if before["agvs"] < now["agvs"] >= after["agvs"]:
            for name in (name for name in now if name.endswith("cranes") and after[name] > now[name]):
                best = min(best, of(programmes, best.timing, (*best.early, Early(year, name, after[name]))))
    return best


def _sooner(timing: Timing, extensions: int, possible: list[int]) -> Iterator[Timing]:
    """The timings with one extension a year sooner. One that is not built yet opens in the last year."""
    if len(timing) < extensions:
        yield (*timing, possible[-1])
    for index, year in enumerate(timing):
        if year > possible[0]:
            yield tuple(sorted((*timing[:index], year - 1, *timing[index + 1 :])))
