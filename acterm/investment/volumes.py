"""The demand of each year, and what grows with it."""

from collections.abc import Iterator

import numpy as np

from acterm.errors import InputError, shown
from acterm.investment.yearly_calls import YearlyCalls
from acterm.scenario.editing import scaled, with_value
from acterm.scenario.loader import KeyProblems
from acterm.scenario.model import HOURS_A_YEAR, Demand, Scenario, Yard
from acterm.scenario.spellings import MOST_YEARS

_SIDES = {"import_yard_cranes": "imports", "export_yard_cranes": "exports"}
_USUAL_FILL, _USUAL_PEAK = 0.8, 1.2
_NEARLY_A_YEAR = 0.9


class Volumes:
    """Volumes are in boxes. `first_year` is None if neither the scenario nor a list gives one."""

    def __init__(self, scenario: Scenario, calls: YearlyCalls) -> None:
        self.scenario, self.calls, self.demand = scenario, calls, scenario.demand or Demand()
        demand, self.teu_per_box = self.demand, self.demand.teu_per_box
        self._forecast = {year: volume / (self.teu_per_box or 1) for year, volume in demand.by_year or ()}
        listed = calls.listed.calls[len(calls.calls) // 2].arrival.year if calls.listed else None
        self.first_year = demand.first_year or min(self._forecast, default=listed)
        given = demand.boxes or (demand.teu and demand.teu / (self.teu_per_box or 1))
        if self._forecast and self.first_year and (given or self.first_year < min(self._forecast)):
            self._forecast |= {self.first_year: first} if (first := given or calls.boxes_a_year) else {}
        self.first_boxes = given or self._forecast_for(self.first_year) or calls.boxes_a_year
        if not self.first_boxes:
            mend = "Add `boxes: 750000`, or `teu` and `teu_per_box`, with your own figures."
            raise KeyProblems(
                (("demand", "boxes"), f"is missing, and with no list of calls nothing gives the volume. {mend}")
            )
        calls.boxes_a_year = calls.boxes_a_year or self.first_boxes

    def _forecast_for(self, year: int | None) -> float:
        years = sorted(self._forecast)
        return float(np.interp(year, years, [self._forecast[each] for each in years])) if years and year else 0.0

    @property
    def start(self) -> int:
        """The first year, where one is needed."""
        if self.first_year is None:
            raise KeyProblems((("demand", "first_year"), "is missing. Add `first_year: 2027`, with your own year."))
        return self.first_year

    def boxes_in(self, year: int) -> float:
        if isinstance(year, bool) or not isinstance(year, int) or not 0 <= year - self.start < MOST_YEARS:
            last = self.start + MOST_YEARS - 1
            raise InputError(f"--year: {shown(year)} is not a year of the demand. Write {self.start} to {last}.")
        return self._forecast_for(year) or self.first_boxes * (1 + (self.demand.growth or 0.0)) ** (year - self.start)

    def growth_by(self, year: int) -> float:
        """A year's volume over the calls' own."""
        return self.boxes_in(year) / self.calls.boxes_a_year

    def teu(self, boxes: float | None) -> float | None:
        return None if boxes is None or not self.teu_per_box else boxes * self.teu_per_box

    def year_past(self, boxes: float | None) -> int | None:
        """The first year whose demand is more than this, if there is one in sight."""
        years = range(self.first_year, self.first_year + MOST_YEARS) if self.first_year and boxes is not None else ()
        return next((year for year in years if self.boxes_in(year) > (boxes or 0) * (1 + 1e-9)), None)

    @property
    def storage_boxes(self) -> float | None:
        """A year's boxes that the yard can hold. One that is transshipped crosses the quay twice, and stays once."""
        yard = self.scenario.yard or Yard()
        if not (yard.slots and yard.dwell and self.teu_per_box):
            return None
        stays = yard.dwell * (yard.peak or _USUAL_PEAK) * (1 - (self.demand.transshipment or 0.0) / 2)
        return yard.slots * (yard.fill or _USUAL_FILL) * 365 / stays / self.teu_per_box

    @property
    def _makes_other_moves(self) -> bool:
        sides = (getattr(self.scenario, key) for key in _SIDES)
        return self.demand.transshipment is not None and not any(side and side.other_moves for side in sides)

    def with_other_moves(self, growth: float) -> Scenario:
        """Those given grow with the calls. Otherwise each box that is not transshipped makes one, at its own side."""
        scenario, calls = self.scenario, self.calls
        if not self._makes_other_moves:
            return scaled(scenario, growth, *(f"{key}.other_moves" for key in _SIDES))
        a_minute = growth * calls.boxes_a_year * (1 - (self.demand.transshipment or 0.0)) / (60 * HOURS_A_YEAR)
        for key, side in _SIDES.items():
            if (
                (share := sum(getattr(call, side) for call in calls.calls) / calls.boxes)
                and a_minute
                and getattr(scenario, key)
            ):
                scenario = with_value(scenario, f"{key}.other_moves", a_minute * share)
        return scenario

    def notes(self) -> Iterator[str]:
        calls = self.calls
        if calls.listed:
            if calls.hours < _NEARLY_A_YEAR * HOURS_A_YEAR:
                yield (
                    f"The list's {calls.hours / 24:,.1f} days stand for a year of such periods, with "
                    f"{calls.boxes_a_year:,.0f} boxes. Seasons and busier weeks that it does not hold are left out."
                )
            if idle := [f"demand.{key}" for key in ("vessels", "arrivals") if getattr(self.demand, key)]:
                yield f"{' and '.join(idle)}: not used, because the list gives the calls."
        if self._makes_other_moves and self.demand.transshipment != 1:
            yield "other_moves are not given, so each box that is not transshipped is taken to make one."
        if self._forecast and len(self._forecast) > 1:
            yield f"Demand is taken to stay level after {max(self._forecast)}, the last year of demand.by_year."
