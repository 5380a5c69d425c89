"""One call of a vessel, and what is valid in a list of them but more likely a slip."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice, pairwise
from typing import Any, NamedTuple

from acterm.errors import shown

_MOST_DOUBTS = 3  # Of each kind.
_UNLIKELY_STAY, _UNLIKELY_GAP = timedelta(days=30), timedelta(days=180)
_UNLIKELY_BOXES = 30_000  # The largest calls on record moved about 28,000.
_TIMES_TO_TELL = 12  # That many times miss half the day by chance once in 4,000 lists.


class VesselCall(NamedTuple):
    """`imports` and `exports` include half the shifts each. `place` is the call's row, to start a message."""

    vessel: str
    arrival: datetime
    imports: float
    exports: float
    place: str
    departure: datetime | None = None
    cranes: float | None = None
    length: float | None = None

    @property
    def boxes(self) -> float:
        return self.imports + self.exports

    @property
    def stay(self) -> timedelta | None:
        """As listed."""
        return self.departure - self.arrival if self.departure else None

    @property
    def turn(self) -> tuple[Any, ...]:
        """Nothing in it depends on the order of the rows. After the earlier promise, the smaller job goes first."""
        size = (self.boxes, self.imports, self.cranes or 0, self.length or 0)
        return self.arrival, self.departure or datetime.max, size, self.vessel


def doubts(calls: Sequence[VesselCall]) -> Iterator[str]:
    """The calls are in order of arrival."""
    for kind in (_twins, _clocks, _sizes, _overlaps, _gaps):
        yield from islice(kind(calls), _MOST_DOUBTS)


def _twins(calls: Sequence[VesselCall]) -> Iterator[str]:
    for other, call in pairwise(calls):
        if not call.vessel and call.turn == other.turn:
            yield f"{call.place}: is the same as {other.place}. With no vessel names, both are counted."


def _clocks(calls: Sequence[VesselCall]) -> Iterator[str]:
    for name, times in (("arrival", [c.arrival for c in calls]), ("departure", [c.departure for c in calls])):
        given = [time for time in times if time]
        if len(given) > 1 and not any(time.hour or time.minute for time in given):
            yield f"No {name} has a time of day, so each is taken to be 00:00. Give its time, in or beside its column."
        elif len({time.time() for time in given}) >= _TIMES_TO_TELL and all(1 <= time.hour <= 12 for time in given):
            yield f"Every {name} is between 01:00 and 12:59. If the clock has lost its AM and PM, export it again."


def _sizes(calls: Sequence[VesselCall]) -> Iterator[str]:
    for call in calls:
        start = f"{call.place}: {shown(call.vessel or 'the vessel')}"
        if call.stay and call.stay > _UNLIKELY_STAY:
            yield f"{start} is to stay more than {_UNLIKELY_STAY.days} days. Check its dates."
        if call.boxes > _UNLIKELY_BOXES:
            yield f"{start} has {call.boxes:,.0f} boxes, more than any real call. Check that they are not tons."


def _overlaps(calls: Sequence[VesselCall]) -> Iterator[str]:
    latest: dict[str, VesselCall] = {}
    for call in calls:
        earlier, latest[call.vessel.casefold()] = latest.get(call.vessel.casefold()), call
        if call.vessel and earlier and earlier.departure and call.arrival < earlier.departure:
            yield (
                f"{call.place}: {shown(call.vessel)} arrives before it is due to leave from {earlier.place}. "
                "Both calls are counted: check that one does not replace the other."
            )


def _gaps(calls: Sequence[VesselCall]) -> Iterator[str]:
    for before, after in pairwise(calls):
        if after.arrival - before.arrival > _UNLIKELY_GAP:
            yield (
                f"{after.place}: no vessel arrives in the {(after.arrival - before.arrival).days:,} days since "
                f"{before.place}, and equipment is paid throughout. Check their dates."
            )
