"""The question that equipment is held to: these calls, at this quay, with this service level. It knows no prices."""

from dataclasses import dataclass, replace

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.berths import promises
from acterm.berths.call_arrays import CallArrays
from acterm.berths.service import ON_TIME, ServiceLevel
from acterm.planning.yard_needs import YardNeeds
from acterm.scenario.model import Quay
from acterm.terminal import ceilings
from acterm.terminal.plan import EQUIPMENT
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Work


@dataclass(frozen=True, eq=False)
class Question:
    """Calls to be served, and how well.

    `work` has the phases of all the calls together. `as_listed` is their traffic if nothing varies. Calls that `repeat`
    stand for a volume that goes on for ever, and not for a list that ends.
    """

    calls: CallArrays
    quay: Quay
    work: Work
    as_listed: Traffic
    level: ServiceLevel
    yard_needs: YardNeeds
    repeat: bool

    def with_chargers(self, count: int) -> "Question":
        return replace(self, work=self.work._replace(chargers=count))

    def with_quay(self, key: str, value: float) -> "Question":
        """The same question with one key of the quay changed. The calls keep the stays that they were promised."""
        quay, listed = self.quay.model_copy(update={key: value}), self.as_listed
        traffic = self.calls.traffic(quay)._replace(arrival=listed.arrival, stay=listed.stay)
        return replace(self, quay=quay, as_listed=traffic)

    @property
    def has_spread(self) -> bool:
        """Whether the calls' arrivals or paces are random."""
        return bool(self.quay.arrival_spread or self.quay.call_spread or self.calls.pattern)

    @property
    def busy_units(self) -> Floats:
        """How many units of each kind the calls keep busy all the time; none, if the calls come to an end."""
        return ceilings.busy_units(self.work, self.calls.hours) if self.repeat else np.zeros(len(EQUIPMENT))

    @property
    def late_even_alone(self) -> Mask:
        """The calls that count towards the level, and would be late even with the terminal to themselves."""
        return promises.too_short(self.calls, self.quay) & self.as_listed.is_counted

    @property
    def is_promised_too_much(self) -> bool:
        """Whether the calls that would be late even alone are enough to put the level out of reach."""
        may_be_late = self.level.goal().most_miss * self.as_listed.promises
        return self.level.measure is ON_TIME and self.late_even_alone.sum() > may_be_late + 1e-9
