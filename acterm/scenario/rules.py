"""Rules that tie several keys together.

They read the data before it is validated, so that their problems come in one list with those of single values.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, TypeVar

from acterm.scenario import numbers, ranges, spellings, units

Path = tuple[str, ...]
Problem = tuple[Path, str]
T = TypeVar("T")

CRANE_GROUPS = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")
_SIDES = (("imports", "import_yard_cranes", "quay_to_import"), ("exports", "export_yard_cranes", "export_to_quay"))


def lookup(data: Mapping[str, Any], key: str) -> Any:
    """The value at a dotted key, or None."""
    value: Any = data
    for part in key.split("."):
        value = value.get(part) if isinstance(value, Mapping) else None
    return value


def leaves(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every value with its dotted key."""
    for key, value in data.items():
        if isinstance(value, Mapping) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _peek(data: Mapping[str, Any], key: str, read: Callable[[Any], T], default: T) -> T | None:
    """A value, its default if absent, or None if it is faulty (which is reported elsewhere)."""
    value = lookup(data, key)
    try:
        return default if value is None else read(value)
    except ValueError:
        return None


def conflicts(data: Mapping[str, Any]) -> Iterator[Problem]:
    for group in CRANE_GROUPS:
        section = data.get(group)
        if isinstance(section, Mapping):
            if "rate" in section and "time" in section:
                yield (group, "time"), f"{section['time']} is given beside a `rate`. Keep one of the two."
            elif "rate" not in section and "time" not in section:
                yield (group,), "has no speed. Add `rate: 21/h` or `time: 171 s`, with your own figure."
            yield from _crane_work(data, group)
    yield from _gangs(data)
    yield from _pool(data)
    if lookup(data, "quay.crane_intensity") is not None and lookup(data, "quay.boxes_per_crane") is not None:
        yield ("quay", "boxes_per_crane"), "sets a vessel's cranes, and so does crane_intensity. Keep one of the two."
    if isinstance(data.get("workload"), Mapping):
        yield from _workload(data)
    if _peek(data, "method", numbers.text_of, "") == "published":
        yield from _beyond_the_paper(data)


def _visits(data: Mapping[str, Any], group: str) -> list[float]:
    """The mean minutes of each kind of visit that this group's cranes get, as far as they can be read."""
    rate = _peek(data, f"{group}.rate", units.per_minute, None)
    minutes = 1 / rate if rate else _peek(data, f"{group}.time", units.minutes, None)
    if minutes is None:
        return []
    if group != "quay_cranes":
        return [minutes / (1 - (_peek(data, "workload.twin_lift", numbers.share, 0.0) or 0.0) / 2)]
    single = _peek(data, "quay_cranes.single_cycle_time", units.minutes, minutes) or minutes
    imports, exports = (_peek(data, f"workload.{side}", numbers.boxes, 0) or 0 for side, _, _ in _SIDES)
    pairs = min(imports, exports) * (_peek(data, "workload.double_cycling", numbers.share, 1.0) or 0.0)
    return [minutes] * (pairs > 0) + [single] * (2 * pairs < imports + exports)


def _crane_work(data: Mapping[str, Any], group: str) -> Iterator[Problem]:
    section, visits = data[group], _visits(data, group)
    if _peek(data, f"{group}.buffer", numbers.whole, 0) and "handover" not in section:
        yield (
            (group, "buffer"),
            "needs a handover, the time to set a box down. Add `handover: 20 s`, with your figure.",
        )
    handover = _peek(data, f"{group}.handover", units.drive_minutes, None)
    if handover and visits and handover > min(visits) * (1 + 1e-9):
        yield (
            (group, "handover"),
            (
                f"{section['handover']} is longer than the crane's whole visit of {min(visits) * 60:.4g} s. "
                "Write the part of it for which the AGV stands."
            ),
        )
    every = _peek(data, f"{group}.stops.every", units.minutes, None)
    if every and visits and every <= max(visits) * (1 + 1e-9):
        yield (
            (group, "stops", "every"),
            (
                f"{section['stops']['every']} leaves no working time, as one visit takes {max(visits) * 60:.4g} s. "
                "Write the working time between two stoppages, such as 90 min."
            ),
        )


def _gangs(data: Mapping[str, Any]) -> Iterator[Problem]:
    """A search rules out each plan with fewer AGVs than gangs. That must leave one."""
    cranes, fleets = (
        _peek(data, f"{key}.available", partial(ranges.counts, most=ranges.MOST[key]), None)
        for key in ("quay_cranes", "agvs")
    )
    if (
        _peek(data, "quay_cranes.queue", numbers.text_of, "") == "gangs"
        and cranes
        and fleets
        and fleets[-1] < cranes[0]
    ):
        yield (
            ("agvs", "available"),
            (
                f"{fleets[-1]} are fewer than the {cranes[0]} quay cranes, and with gangs each crane needs an AGV "
                f"of its own. Give {cranes[0]} or more."
            ),
        )


def _is_pooled(data: Mapping[str, Any]) -> bool:
    return bool(_peek(data, "yard.pooled", spellings.yes_or_no, False))


def _pool(data: Mapping[str, Any]) -> Iterator[Problem]:
    """One pool of cranes has one kind of queue and one size of buffer."""
    sides = CRANE_GROUPS[1:]
    if not _is_pooled(data) or not all(isinstance(data.get(side), Mapping) for side in sides):
        return
    queues = [_peek(data, f"{side}.queue", spellings.yard_queue, "shared") for side in sides]
    buffers = [_peek(data, f"{side}.buffer", numbers.whole, 0) for side in sides]
    for key, (first, second) in (("queue", queues), ("buffer", buffers)):
        if None not in (first, second) and first != second:
            yield (
                (sides[1], key),
                f"is {second}, and that of {sides[0]} is {first}, but yard.pooled makes them the same cranes. "
                "Give both the same.",
            )


def _workload(data: Mapping[str, Any]) -> Iterator[Problem]:
    loads = [_peek(data, f"workload.{side}", numbers.boxes, 0) for side, _, _ in _SIDES]
    if loads == [0, 0]:
        yield ("workload",), "has no boxes. Give `imports`, `exports` or both, above 0."
        return
    legs = []
    for place, (load, (side, group, leg)) in enumerate(zip(loads, _SIDES, strict=True), start=1):
        if group in data and side not in data["workload"]:
            yield ("workload", side), f"is missing, though {group} is given. Add it; write 0 if there are none."
        if load:
            legs.append(leg)
            if group not in data:
                yield (group,), f"is missing, but there are {load} {side}. Add the section."
            yield from () if _is_pooled(data) else _empty_sides(data, place, side)
    paired_share = _peek(data, "workload.double_cycling", numbers.share, 1.0)
    if all(loads) and paired_share:
        legs.append("import_to_export")
    for leg in legs:
        if isinstance(data.get("travel"), Mapping) and leg not in data["travel"]:
            yield ("travel", leg), f"is missing, and AGVs drive it. Add `{leg}: 3 min`, with your own figure."
    if "confidence" in data["workload"] and "deadline" not in data["workload"]:
        yield ("workload", "confidence"), "is the chance of meeting a deadline, but there is none. Add `deadline`."


def _empty_sides(data: Mapping[str, Any], place: int, side: str) -> Iterator[Problem]:
    rows = data.get("schedules")
    for row in rows.split(",") if isinstance(rows, str) else rows if isinstance(rows, list | tuple) else ():
        cranes = _peek({"row": row}, "row", ranges.schedule, None)
        if cranes and cranes[place] == 0:
            yield (
                ("schedules",),
                f"{ranges.spell_schedule(cranes)} has no yard crane for the {side}. Give it 1 or more.",
            )


def _beyond_the_paper(data: Mapping[str, Any]) -> Iterator[Problem]:
    given = [
        "quay_cranes.single_cycle_time",
        "agvs.charging",
        "energy",
        "workload.twin_lift",
        "travel.congestion",
        "agvs.power",
        "quay_cranes.sequence",
        "quay_cranes.look_ahead",
        *(f"{side}.other_moves" for side in CRANE_GROUPS[1:]),
        *(f"{group}.{key}" for group in CRANE_GROUPS for key in ("power", "handover", "buffer", "stops")),
    ]
    keys = [key for key in given if lookup(data, key) is not None]
    keys += [
        f"{g}.queue" for g in CRANE_GROUPS if _peek(data, f"{g}.queue", numbers.text_of, None) not in (None, "shared")
    ]
    keys += ["yard.pooled"] * _is_pooled(data)
    if _peek(data, "berth_cost", numbers.amount, 0.0):
        keys.append("berth_cost")
    if _peek(data, "workload.double_cycling", numbers.share, None) not in (None, 1.0):
        keys.append("workload.double_cycling")
    mend = "Use method buzen: published exists only to reproduce the paper."
    for key in keys:
        yield tuple(key.split(".")), f"is not part of method published. {mend}"
    imports, exports = (_peek(data, f"workload.{side}", numbers.boxes, 0) for side, _, _ in _SIDES)
    if None not in (imports, exports) and imports != exports:
        yield ("workload", "exports"), f"{exports} differs from workload.imports, {imports}. {mend}"
