"""The capacity of what a programme owns in each year, and the element that sets it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from acterm.investment.capacity import FINE_IF_SIMULATED, Capacity, tightest
from acterm.investment.programme import Year
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.outlook import Outlook
from acterm.terminal import assets as owning
from acterm.terminal.assets import BLOCKS, EXTENSIONS, Asset


class Rung(NamedTuple):
    """`boxes` a year are 0 where none can be handled, and there is then no `tightest` element."""

    boxes: float
    tightest: list[str]


class Staircase:
    """Today's equipment has the capacity that `capacity` gives it. The later steps are the stand-in's."""

    def __init__(self, outlook: Outlook, assets: Sequence[Asset]) -> None:
        self.outlook, self.assets = outlook, assets
        self._todays_counts = {asset.name: asset.owned_in(outlook.volumes.start) for asset in assets}
        self.today = self._capacity_of(self._todays_counts)
        self._steps: dict[tuple[int, ...], Rung] = {}
        self._guess: float | None = None

    def _capacity_of(self, owned: Mapping[str, int]) -> Capacity | None:
        plan, outlook, extensions = owning.plan_of(self.assets, owned), self.outlook, owned.get(EXTENSIONS, 0)
        if not (outlook.can_work(plan) and outlook.has_room(extensions)):
            return None
        return Capacity(outlook, plan, owned.get(BLOCKS), extensions)

    @property
    def matched(self) -> MatchedFormula:
        return self.today.for_vessels.matched if self.today else MatchedFormula()

    def is_within_the_margin(self, year: Year) -> bool:
        """Whether chance decides if today's equipment serves this year."""
        if not self.today or not (reach := self.today.for_vessels).boxes:
            return False
        if reach.boxes > min(self.today.of_the_yard.values()):
            return False
        return abs(year.boxes / reach.boxes - 1) <= (reach.margin95 or 0.0) + FINE_IF_SIMULATED

    def of(self, owned: Mapping[str, int], matched: MatchedFormula) -> Rung:
        key = tuple(owned[asset.name] for asset in self.assets)
        if key not in self._steps:
            is_todays = owned == self._todays_counts
            capacity = self.today if is_todays else self._capacity_of(owned)
            self._steps[key] = self._step(capacity, matched) if capacity else Rung(0.0, [])
        return self._steps[key]

    def _step(self, capacity: Capacity, matched: MatchedFormula) -> Rung:
        if capacity is self.today:
            for_vessels, matched = capacity.for_vessels.boxes, capacity.for_vessels.matched
        else:
            for_vessels = capacity.estimated(matched, self._guess)
        self._guess = for_vessels or self._guess
        name, boxes = min(capacity.of_the_yard.items(), key=lambda item: item[1])
        if boxes <= for_vessels:
            return Rung(boxes, [name] if boxes else [])
        if not for_vessels:
            return Rung(0.0, [])
        return Rung(for_vessels, tightest(capacity.of_elements(for_vessels, matched.pace, only_the_tightest=True)))

    def step(self, year: Year) -> Rung:
        """The planner's own verdict on the year stands, where the stand-in is a little off."""
        step = self.of(year.owned, year.matched)
        if not year.boxes or not step.boxes:
            return step
        return step._replace(boxes=max(step.boxes, year.boxes) if year.is_served else step.boxes)
