"""The capacity of what a programme owns in each year, and the element that sets it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from acterm.investment.capacity import FINE_IF_SIMULATED, Capacity, tightest
from acterm.investment.records import Baseline
from acterm.investment.year import Year
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.outlook import Outlook
from acterm.terminal import assets as owning
from acterm.terminal.assets import BLOCKS, EXTENSIONS, Asset


class CapacityStep(NamedTuple):
    """One year's capacity in boxes, with its `tightest` elements. It is 0, with none, if nothing can be handled."""

    boxes: float
    tightest: list[str]


class Staircase:
    """Finds each year's capacity: as `capacity` does for today's equipment, and by the matched formula for the rest."""

    def __init__(self, outlook: Outlook, assets: Sequence[Asset]) -> None:
        self.outlook, self.assets = outlook, assets
        self._todays_counts = {asset.name: asset.owned_in(outlook.volumes.start) for asset in assets}
        self.today = self._capacity_of(self._todays_counts)
        self._steps: dict[tuple[int, ...], CapacityStep] = {}
        self._guess: float | None = None

    def _capacity_of(self, owned: Mapping[str, int]) -> Capacity | None:
        plan, outlook, extensions = owning.plan_of(self.assets, owned), self.outlook, owned.get(EXTENSIONS, 0)
        if not (outlook.can_work(plan) and outlook.has_room(extensions)):
            return None
        return Capacity(outlook, plan, owned.get(BLOCKS), extensions)

    @property
    def matched(self) -> MatchedFormula:
        return self.today.for_vessels.matched if self.today else MatchedFormula()

    def is_within_the_margin(self, boxes: float) -> bool:
        """Whether chance decides if today's equipment serves this volume."""
        if not self.today or not (reach := self.today.for_vessels).boxes:
            return False
        if reach.boxes > min(self.today.of_the_yard.values()):
            return False
        return abs(boxes / reach.boxes - 1) <= (reach.margin95 or 0.0) + FINE_IF_SIMULATED

    def of(self, owned: Mapping[str, int], matched: MatchedFormula) -> CapacityStep:
        key = tuple(owned[asset.name] for asset in self.assets)
        if key not in self._steps:
            is_todays = owned == self._todays_counts
            capacity = self.today if is_todays else self._capacity_of(owned)
            self._steps[key] = self._step(capacity, matched) if capacity else CapacityStep(0.0, [])
        return self._steps[key]

    def _step(self, capacity: Capacity, matched: MatchedFormula) -> CapacityStep:
        if capacity is self.today:
            for_vessels, matched = capacity.for_vessels.boxes, capacity.for_vessels.matched
        else:
            for_vessels = capacity.estimated(matched, self._guess)
        self._guess = for_vessels or self._guess
        name, boxes = min(capacity.of_the_yard.items(), key=lambda item: item[1])
        if boxes <= for_vessels:
            return CapacityStep(boxes, [name] if boxes else [])
        if not for_vessels:
            return CapacityStep(0.0, [])
        elements = capacity.of_elements(for_vessels, matched.pace, only_the_tightest=True)
        return CapacityStep(for_vessels, tightest(elements))

    def step(self, year: Year, reserve: float) -> CapacityStep:
        """The capacity of what a year owns. It is at least the volume that the year is known to serve."""
        step = self.of(year.owned, year.matched)
        if not (step.boxes and year.is_served):
            return step
        return step._replace(boxes=max(step.boxes, year.boxes * (1 + reserve * year.keeps_reserve)))

    def most_handled(self, owned: Mapping[str, int], matched: MatchedFormula, opening: float) -> tuple[float, Baseline]:
        """The most boxes a year that these units handle if the rest is turned away, and what sets that.

        That is their capacity. But a terminal that misses its service level does not shed the volume of its `opening`
        year for that, as far as it can physically work it.
        """
        if not (capacity := self._capacity_of(owned)):
            return 0.0, "nothing"
        if (at_the_level := self.of(owned, matched).boxes) >= opening:
            return at_the_level, "capacity"
        if (workable := capacity.workable(opening, matched.pace)) >= opening:
            return opening, "first_year"
        if workable > at_the_level:
            return workable, "physically"
        return at_the_level, "capacity" if at_the_level else "nothing"
