"""The records that the kernel works on. Times are in minutes.

All that changes during a play is one record of fixed size, `TERMINAL`, so that compiled rules pass a single pointer.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acterm.scenario.ranges import MOST
from acterm.scenario.spellings import MOST_SLOTS
from acterm.terminal.plan import EQUIPMENT, STATIONS

Records = NDArray[Any]
NONE, NEVER = -1, np.inf
MOST_PHASES, MOST_CRANES = 3, MOST["quay_cranes"]
BINS = 1024  # Of a table of random times. The last is divided into as many again, for the long tail.
# What happens to a vehicle at its next event.
EMPTY, CHARGED, AT_EXPORT, AT_QUAY, AT_IMPORT, SETTING_OFF = range(6)
_MOST_IN_YARD = MOST["import_yard_cranes"] + MOST["export_yard_cranes"]
_MOST_MEMBERS = 1 << (MOST["agvs"] + MOST_CRANES * (MOST_SLOTS + 1) + 3).bit_length()
_MOST_NODES = 4 * (_MOST_IN_YARD * (MOST_SLOTS + 2) + MOST["chargers"] + 2)
_INDEX = "u4"  # For one that is never NONE. With no sign, numba need not test whether it counts from the end.


def _record(ints: str = "", floats: str = "", **others: Any) -> np.dtype[Any]:
    fields = [*((name, "i8") for name in ints.split()), *((name, "f8") for name in floats.split()), *others.items()]
    return np.dtype(fields, align=True)


# The rules. A lap has a visit for each group, of 0 minutes if it makes none. `times` has a table for each group.
VISIT = _record(floats="minutes standing_share stop_chance stop_minutes")
RULES = _record(
    "is_bound at_random sequence look_ahead pooled berths",
    "out across back congestion half_setup quay_metres",
    visits=(VISIT, (MOST_PHASES, len(EQUIPMENT))),
    charge_chance=("f8", MOST_PHASES),
    other_visits=(VISIT, 3),
    other_rate=("f8", 3),
    per_crane=("i8", len(EQUIPMENT)),
    slots=("i8", len(EQUIPMENT)),
    times=("f8", (len(EQUIPMENT), 2 * BINS)),
)
# A call, in order of arrival. It wants one crane less after `ease_after` laps. `number` keys its random times.
CALL = _record("number cranes ease_after", "arrival pace metres earliest_departure", laps=("i8", MOST_PHASES))

# The results. `leaving` is no figure of its own call: the column lists the calls in the order in which they leave.
STAY = _record(floats="berthed started eased left leaving")
# Each phase's start and end, and each station's minutes. `held` is vehicles being served, and `owed` is charging.
TALLY = _record(
    floats="owed other_wait others unfinished",
    start=("f8", MOST_PHASES),
    end=("f8", MOST_PHASES),
    wait=("f8", len(STATIONS)),
    duty=("f8", len(EQUIPMENT)),
    busy=("f8", len(EQUIPMENT)),
    held=("f8", len(EQUIPMENT)),
    stopped=("f8", len(EQUIPMENT)),
)
# A vehicle's `arrival`, its hand-over from `begin` to `leave`, and the crane's work from `start` to `end`.
# An other move has no vehicle.
TRACE = _record("call lap phase agv group crane", "arrival begin leave start end")

# The state. A `next` links the members of a list, which has a `first` and a `last`.
_LIST = _record("first last")
# A lap at the quay. `turn` is its box's number on the crane's list, or NONE if it loads nothing.
_JOB = _record("call lap phase agv turn", "work stop arrival begin leave")
_AGV = _record(
    "next step then stands call lap crane turn key driving hands_over",
    "pace since drive charge_start charge_end",
    place=_INDEX,
    phase=_INDEX,
)
# `ahead` laps are not yet handed over and `owed` not yet worked; `listed` boxes have joined its list.
_CRANE = _record("next place queue is_busy vehicles ahead owed listed loaded", "stop")
_SLOT = _record("next is_taken", job=_JOB)
_QUEUE = _record(waiting=_LIST, buffered=_LIST, idle=_LIST, free=_LIST)
# A vessel at work. Its `cranes` give laps; `closing` is one more that gives none, and leaves when it has done its own.
_PLACE = _record(
    "call key laps given done wants cranes closing vehicles ease_after has_eased",
    "pace eased",
    phase=_INDEX,
    ends=("i8", MOST_PHASES),
    crane=(_INDEX, MOST_CRANES),
)
# A group that is booked: its cranes, its queues, the slots at each, and where its lines begin on the board.
_STATION = _record("count queues slots crane_lines crane_size slot_lines slot_size")
TERMINAL = _record(
    "key fleet quay_cranes size crane_events slot_events other_events harbour_event on_the_road working spare "
    "laps_to_give laps_to_end berthed ready started finished left is_traced traced",
    "metres",
    rules=RULES,
    tally=TALLY,
    idle=_LIST,
    others=("i8", 3),
    stations=(_STATION, len(EQUIPMENT)),
    order=(_INDEX, MOST_CRANES),
    places=(_PLACE, MOST_CRANES),
    cranes=(_CRANE, MOST_CRANES),
    queues=(_QUEUE, 2 * MOST_CRANES),
    agvs=(_AGV, MOST["agvs"]),
    stopped_until=("f8", (3, _MOST_IN_YARD)),
    calendar=_record(tickets=("i8", 2 * _MOST_MEMBERS), times=("f8", _MOST_MEMBERS)),
    slots=(_SLOT, MOST_CRANES * MOST_SLOTS),
    seen=(TRACE, MOST["agvs"] + MOST_CRANES * (MOST_SLOTS + 1)),
    board=_record(tickets=("i8", _MOST_NODES), times=("f8", _MOST_NODES)),
)
