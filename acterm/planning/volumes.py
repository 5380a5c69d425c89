"""The demand of each year, in boxes across the quay."""

from collections.abc import Iterator, Sequence

import numpy as np

from acterm.errors import InputError, shown
from acterm.scenario.loader import KeyProblems
from acterm.scenario.model import Demand
from acterm.scenario.spellings import MOST_YEARS

_ROUNDING = 1e-9


class Volumes:
    """The demand of each year, from the scenario's forecast or else from a list's own rate.

    `listed_boxes` is a list's yearly rate and `listed_year` its year, where there is a list.

    `first_year` is None if neither the scenario nor a list gives one. `is_stated` says that the scenario gives volumes.
    """

    def __init__(self, demand: Demand, listed_boxes: float | None, listed_year: int | None) -> None:
        self.demand, self.teu_per_box = demand, demand.teu_per_box
        self._forecast = {year: volume / (self.teu_per_box or 1) for year, volume in demand.by_year or ()}
        self.first_year = demand.first_year or min(self._forecast, default=listed_year)
        given = demand.boxes if demand.teu is None else demand.teu / (self.teu_per_box or 1)
        self.is_stated = demand.has_a_volume
        if self._forecast and self.first_year:
            if given is not None:
                self._forecast[self.first_year] = given
            elif listed_boxes and self.first_year < min(self._forecast):
                self._forecast[self.first_year] = listed_boxes
            given = self._forecast_for(self.first_year)
        self.first_boxes = (listed_boxes or 0.0) if given is None else given
        # The volume of the first year that has any: a new terminal starts with none.
        later = (volume for year, volume in sorted(self._forecast.items()) if year > (self.first_year or 0) and volume)
        self.opening_boxes = self.first_boxes or next(later, 0.0)
        if not self.opening_boxes:
            cause = "is 0 in every year" if self.is_stated else "is missing, and no list of calls gives the volume"
            mend = "Add `boxes: 750000`, or `teu` and `teu_per_box`, or `by_year`, with your own figures."
            raise KeyProblems((("demand", "boxes"), f"{cause}. {mend}"))

    def _forecast_for(self, year: int) -> float:
        years = sorted(self._forecast)
        return float(np.interp(year, years, [self._forecast[each] for each in years]))

    @property
    def start(self) -> int:
        """The first year of the demand. Raises KeyProblems if neither the scenario nor a list gives one."""
        if self.first_year is None:
            raise KeyProblems((("demand", "first_year"), "is missing. Add `first_year: 2027`, with your own year."))
        return self.first_year

    @property
    def years_in_sight(self) -> range:
        return range(self.first_year, self.first_year + MOST_YEARS) if self.first_year else range(0)

    def boxes_in(self, year: int) -> float:
        if isinstance(year, bool) or not isinstance(year, int) or not 0 <= year - self.start < MOST_YEARS:
            last = self.start + MOST_YEARS - 1
            raise InputError(f"--year: {shown(year)} is not a year of the demand. Write {self.start} to {last}.")
        if self._forecast:
            return self._forecast_for(year)
        return self.first_boxes * (1 + (self.demand.growth or 0.0)) ** (year - self.start)

    def teu(self, boxes: float | None) -> float | None:
        return None if boxes is None or not self.teu_per_box else boxes * self.teu_per_box

    def year_past(self, boxes: float) -> int | None:
        """The first year whose demand is more than this, if there is one in sight."""
        return next((year for year in self.years_in_sight if self.boxes_in(year) > boxes * (1 + _ROUNDING)), None)

    def notes(self, years: Sequence[int]) -> Iterator[str]:
        """Say which of these years lie outside the forecast, and what is taken for them."""
        if not self._forecast:
            return
        first, last = min(self._forecast), max(self._forecast)
        if before := [year for year in years if year < first]:
            yield (
                f"demand.by_year starts in {first}, so that year's volume is taken for {_span(before)} too. "
                f"Add {before[0]} to it, with 0 if the terminal is not open by then."
            )
        if after := [year for year in years if year > last]:
            yield f"demand.by_year ends in {last}, so that year's volume is taken for {_span(after)} too."


def _span(years: Sequence[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]} to {years[-1]}"
