"""One simulated call as a terminal operating system would export it: a row a box."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from acterm.errors import InputError
from acterm.records.moves import COLUMNS
from acterm.simulation.layout import NONE
from acterm.simulation.simulator import Simulator
from acterm.tables.grid import MOST_ROWS
from acterm.terminal.plan import EQUIPMENT, EXPORT, IMPORT, POOL, QUAY, Plan

_START = datetime(2027, 3, 15, 6)
_HEADERS = [column.aliases[0] for column in COLUMNS if column.required]
_PREFIXES = {EQUIPMENT[QUAY]: "QC", EQUIPMENT[IMPORT]: "IYC", EQUIPMENT[EXPORT]: "EYC", POOL: "YC"}

# When a crane was done with a vehicle, and the crane's name.
_Stop = tuple[str, str]


def rows(simulator: Simulator, plan: Plan) -> list[dict[str, str]]:
    """The first replication, to the second, under Navis N4's headers. Twin lifts are spread evenly."""
    if simulator.work.boxes > MOST_ROWS:
        raise InputError(
            f"--log: the call has more than the {MOST_ROWS:,} boxes that a log may. Simulate a shorter one."
        )
    boxes_a_lift, lifts, made = simulator.work.phases[0].boxes_per_lift, {"Discharge": 0, "Load": 0}, []
    others: list[tuple[str, ...]] = []
    for kind, fetch, vehicle, put in _lifts(simulator, plan, others):
        boxes = round((lifts[kind] + 1) * boxes_a_lift) - round(lifts[kind] * boxes_a_lift)
        lifts[kind] += 1
        cells = (kind, fetch[0], put[0], fetch[1], vehicle, put[1])
        made += [dict(zip(_HEADERS, cells, strict=True)) for _ in range(boxes)]
    made += [dict(zip(_HEADERS, cells, strict=True)) for cells in others]
    return sorted(made, key=lambda row: row[_HEADERS[2]])


def _lifts(simulator: Simulator, plan: Plan, others: list[tuple[str, ...]]) -> Iterator[tuple[str, _Stop, str, _Stop]]:
    """The rows of other moves go to `others`."""
    work, last = simulator.work, dict[tuple[int, int], _Stop]()
    trace = simulator.visits(plan, with_other_moves=True)[["agv", "phase", "group", "crane", "leave"]]
    for agv, phase, group, crane, minutes in trace.tolist():
        time = (_START + timedelta(seconds=round(60 * minutes))).isoformat(" ")
        name = f"{_PREFIXES[work.name_of(work.station_of(group))]}{crane + 1:02}"
        stop = last[agv, group] = time, name
        if agv == NONE:
            others.append(
                ("Delivery", time, time, name, "", "") if group == IMPORT else ("Receival", "", time, "", "", name)
            )
        elif group == QUAY and work.phases[phase].calls_at(EXPORT):
            yield "Load", last[agv, EXPORT], f"AGV{agv + 1:02}", stop
        elif group == IMPORT:
            yield "Discharge", last[agv, QUAY], f"AGV{agv + 1:02}", stop
