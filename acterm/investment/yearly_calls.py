"""The calls of a year at any volume: from a list that stands for it, or drawn from a mix of vessels."""

from datetime import datetime, timedelta

import numpy as np

from acterm.arrays import Floats
from acterm.errors import InputError
from acterm.records.calls import CallList
from acterm.records.vessel_call import VesselCall
from acterm.scenario.model import HOURS_A_YEAR, Demand, Scenario, VesselClass

MIX = "demand.vessels"
# A mix has this many calls a replication: few enough to play quickly, and so many that an empty start hardly counts.
MIX_CALLS, MIX_REPLICATIONS = 400, 5
_FEWEST_OF_A_KIND = 1
_ERLANG_STAGES = {"random": 1, "erlang2": 2}
_MIX_YEAR = 2001  # Only to date the calls where the scenario names no year.


class YearlyCalls:
    """`boxes_a_year` is the volume at a growth of 1: the list's own rate, or the demand's first year."""

    def __init__(self, scenario: Scenario, listed: CallList | None, seed: int) -> None:
        self.demand, self.listed, self.seed = scenario.demand or Demand(), listed, seed
        self.calls = listed.calls if listed else self._mix()
        self.boxes = sum(call.boxes for call in self.calls)
        self.boxes_a_year = self.boxes * HOURS_A_YEAR / _hours_stood_for(listed) if listed else 0.0

    @property
    def hours(self) -> float:
        """The time that the calls stand for, at a growth of 1."""
        return self.boxes / self.boxes_a_year * HOURS_A_YEAR

    def at(self, growth: float, replications: int) -> tuple[CallList, Floats | None]:
        """The calls; and for a mix each replication's arrivals, in hours, of which the list has the first."""
        larger = growth**self.demand.larger_calls
        closer, first = growth / larger, self.calls[0].arrival
        if self.listed:
            hours, arrivals = [(call.arrival - first).total_seconds() / 3600 / closer for call in self.calls], None
        else:
            arrivals = self._arrivals(replications) * self.hours / len(self.calls) / closer
            hours = arrivals[0].tolist()
        calls = []
        for call, after in zip(self.calls, hours, strict=True):
            arrival = first + timedelta(seconds=round(after * 3600))
            departure = None if call.stay is None else arrival + call.stay * larger
            calls.append(
                call._replace(
                    arrival=arrival, departure=departure, imports=call.imports * larger, exports=call.exports * larger
                )
            )
        if self.listed:
            return self.listed if growth == 1 else self.listed._replace(
                calls=calls, clock=type(self.listed.clock)()
            ), None
        assert arrivals is not None
        arrivals[0] = np.rint(arrivals[0] * 3600) / 3600
        return CallList(MIX, calls, []), arrivals

    def _mix(self) -> list[VesselCall]:
        """Each kind in its share, to the nearest call, and in a random order."""
        kinds = {name: kind for name, kind in (self.demand.vessels or {}).items() if kind.share}
        shares = np.array([kind.share / (kind.imports + kind.exports) for kind in kinds.values()])
        ends = np.rint(np.cumsum(shares) / shares.sum() * MIX_CALLS)
        counts = np.maximum(np.diff(ends, prepend=0), _FEWEST_OF_A_KIND).astype(int)
        order = np.random.default_rng((self.seed, 4)).permutation(np.repeat(list(kinds), counts)).tolist()
        start = datetime(self.demand.first_year or _MIX_YEAR, 1, 1)
        return [_call(name, number, kinds[name], start) for number, name in enumerate(order, 1)]

    def _arrivals(self, replications: int) -> Floats:
        """In mean gaps. The first replication has the calls in their order, and each other in one of its own.

        The gaps of each MIX_REPLICATIONS replications are one from each equally likely slice of their distribution,
        which takes out much of the noise. More replications only add to fewer.
        """
        count, stages = len(self.calls), _ERLANG_STAGES.get(self.demand.arrivals or "erlang2", 0)
        blocks = []
        for block in range(-(-replications // MIX_REPLICATIONS)):
            rng, size = np.random.default_rng((self.seed, 5, block)), MIX_REPLICATIONS * count
            slices = [(rng.permutation(size) + rng.random(size)) / size for _ in range(stages)]
            gaps = np.mean([-np.log1p(-each) for each in slices], axis=0) if stages else np.ones(size)
            times = (gaps / gaps.mean()).reshape(-1, count).cumsum(axis=1)
            times -= times[:, :1]
            blocks.append(np.concatenate([times[: block == 0], rng.permuted(times[block == 0 :], axis=1)]))
        return np.concatenate(blocks)[:replications]


def _call(name: str, number: int, kind: VesselClass, start: datetime) -> VesselCall:
    return VesselCall(f"{name} {number}", start, kind.imports, kind.exports, f"{MIX}.{name}", length=kind.length)


def _hours_stood_for(listed: CallList) -> float:
    """From the first arrival to the last, and one mean gap more: n calls have n gaps in a list that repeats."""
    calls = listed.calls
    if not (span := (calls[-1].arrival - calls[0].arrival).total_seconds() / 3600):
        raise InputError(
            f"{listed.label}: its calls arrive at one moment, so they give no yearly rate. Give a week or more."
        )
    return span * len(calls) / (len(calls) - 1)
