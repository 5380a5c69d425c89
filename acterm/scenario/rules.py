"""Rules that tie several keys together.

They read the data before it is validated, so that their problems come in one list with those of single values.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from math import isclose
from typing import Any, TypeVar

from acterm.scenario import numbers, ranges, spellings, units

Path = tuple[str, ...]
Problem = tuple[Path, str]
T = TypeVar("T")

CRANE_GROUPS = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")
EQUIPMENT_KEYS = (*CRANE_GROUPS, "agvs", "agvs.charging")
NO_BOXES = "has no boxes. Give `imports`, `exports` or both, above 0."
_SHARES_MAY_MISS = 0.00101  # So that three times 33.3% is the whole.
NOT_POOLED = "Give a count for each side, as in 2+3+3, or add --set yard.pooled=true."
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
    yield from _blocks(data)
    yield from _trucks(data)
    yield from _extension(data)
    if lookup(data, "quay.crane_intensity") is not None and lookup(data, "quay.boxes_per_crane") is not None:
        yield ("quay", "boxes_per_crane"), "sets a vessel's cranes, and so does crane_intensity. Keep one of the two."
    yield from _workload(data)
    yield from _prices(data)
    yield from _volumes(data)
    yield from _vessels(data)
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
    return bool(_peek(data, "yard.pooled", spellings.yes_or_no, False)) or _is_tied(data)


def no_whole_blocks(cranes: int, a_block: int) -> str:
    below = cranes - cranes % a_block
    counts = f"{below} or {below + a_block}" if below else a_block
    return f"{cranes} yard cranes are no whole number of blocks of {a_block}. Make it {counts}."


def _is_tied(data: Mapping[str, Any]) -> bool:
    return lookup(data, "yard.block.cranes") is not None


def _blocks(data: Mapping[str, Any]) -> Iterator[Problem]:
    block, path = lookup(data, "yard.block"), ("yard", "block")
    if not isinstance(block, Mapping):
        return
    if "slots" in data["yard"]:
        yield ("yard", "slots"), "is given beside a `block`, whose slots are the storage. Keep `block.slots` alone."
    if "cranes" not in block:
        if "slots" not in block:
            yield (*path, "slots"), "is missing. Add `slots: 1800`, with your own figure."
        if "landside" in block:
            yield (*path, "landside"), "is a part of a block's `cranes`, which are not given. Add `cranes: 2`."
        return
    if _peek(data, "yard.pooled", spellings.yes_or_no, True) is False:
        yield ("yard", "pooled"), "is false, but `block.cranes` makes the yard one pool. Delete one of the two."
    for key in ("owned", "available"):
        if key in block:
            yield (*path, key), f"is given beside `cranes`, so it follows from the yard cranes' `{key}`. Delete it."
    if not (cranes := _peek(data, "yard.block.cranes", numbers.whole, 0)):
        return
    if (_peek(data, "yard.block.landside", numbers.whole, 0) or 0) >= cranes:
        yield (*path, "landside"), f"leaves none of a block's {cranes} cranes for vehicles. Write less than {cranes}."


def _trucks(data: Mapping[str, Any]) -> Iterator[Problem]:
    sources = ("demand.transshipment", *(f"{side}.other_moves" for side in CRANE_GROUPS[1:]))
    if lookup(data, "yard.truck_wait") is not None and all(lookup(data, key) is None for key in sources):
        mend = "Give the yard cranes `other_moves`, or give `demand.transshipment`, even as 0%."
        yield ("yard", "truck_wait"), f"is a limit for trucks, but there are none. {mend}"


def _extension(data: Mapping[str, Any]) -> Iterator[Problem]:
    quay, extension, path = data.get("quay"), lookup(data, "quay.extension"), ("quay", "extension")
    if not isinstance(extension, Mapping):
        for key, read in (("length", units.metres), ("berths", numbers.number)):
            if _peek(data, f"quay.{key}", read, None) == 0:
                yield ("quay", key), "is zero. Write a value above 0, or add an `extension` that can be built."
        return
    assert isinstance(quay, Mapping)
    if "length" not in quay and "berths" not in quay:
        yield path, "adds to a quay that has no limit. Give the quay its `length` or `berths`, 0 if it is new."
        return
    for key, other in (("length", "berths"), ("berths", "length")):
        if key in extension and key not in quay:
            yield (
                (*path, key),
                f"is given, but the quay counts only its {other}. Write `{other}` in its place.",
            )
    if "length" in quay and "length" not in extension and ("berths" in quay or "berths" not in extension):
        yield (*path, "length"), "is missing. Add `length: 350 m`, with your own figure."


def _pool(data: Mapping[str, Any]) -> Iterator[Problem]:
    """One pool of cranes has one kind of queue and one size of buffer."""
    sides = CRANE_GROUPS[1:]
    if not _is_pooled(data):
        rows = data.get("schedules")
        rows = rows.split(",") if isinstance(rows, str) else rows if isinstance(rows, list | tuple) else ()
        if any(isinstance(row, str | list | tuple) and ranges.is_of_a_pool(row) for row in rows):
            yield ("schedules",), f"one count of yard cranes is a pool's. {NOT_POOLED}"
        if lookup(data, "yard.available") is not None:
            yield ("yard", "available"), f"is the size of one pool of yard cranes. {NOT_POOLED}"
    if not _is_pooled(data) or not all(isinstance(data.get(side), Mapping) for side in sides):
        return
    queues = [
        _peek(data, f"{side}.queue", spellings.yard_queue, "per_crane" if _is_tied(data) else "shared")
        for side in sides
    ]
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
    if not isinstance(data.get("workload", {}), Mapping):
        return
    if loads == [0, 0]:
        if "demand" not in data:  # With it, the scenario is of a whole terminal, and needs no call of its own.
            yield ("workload",), NO_BOXES if "workload" in data else "is missing. Add the section."
        return
    legs = []
    for place, (load, (side, group, leg)) in enumerate(zip(loads, _SIDES, strict=True), start=1):
        if group in data and side not in data["workload"]:
            yield ("workload", side), f"is missing, though {group} is given. Add it; write 0 if there are none."
        if load:
            legs.append(leg)
            if group not in data:
                yield (group,), f"is missing, but there are {load} {side}. Add the section."
            yield from _empty_sides(data, place, side)
    paired_share = _peek(data, "workload.double_cycling", numbers.share, 1.0)
    if all(loads) and paired_share:
        legs.append("import_to_export")
    for leg in legs:
        if isinstance(data.get("travel"), Mapping) and leg not in data["travel"]:
            yield ("travel", leg), f"is missing, and AGVs drive it. Add `{leg}: 3 min`, with your own figure."
    if "confidence" in data["workload"] and "deadline" not in data["workload"]:
        yield ("workload", "confidence"), "is the chance of meeting a deadline, but there is none. Add `deadline`."


def _prices(data: Mapping[str, Any]) -> Iterator[Problem]:
    for key in (*EQUIPMENT_KEYS, "yard.block", "quay.extension"):
        section, path = lookup(data, key), tuple(key.split("."))
        if not isinstance(section, Mapping):
            continue
        if "cost" not in section and "price" not in section and "." not in key:
            mend = "Add `cost: 1.5`, with your own figure for an hour, or a `price` and a `life`."
            yield (*path, "price" if "life" in section else "cost"), f"is missing. {mend}"
        if "age" in section and isinstance(section.get("owned"), Mapping):
            yield (*path, "age"), "is given beside the years of `owned`. Delete it; `none` takes it away."
        if _peek(data, f"{key}.price", numbers.amount, 0.0) and "life" not in section:
            yield (
                (*path, "life"),
                "is missing, and the price is spread over it. Add `life: 20 years`, with your figure.",
            )


def _volumes(data: Mapping[str, Any]) -> Iterator[Problem]:
    def given(key: str) -> bool:
        return lookup(data, key) is not None

    for key, instead in (
        ("demand.teu", ", or write `boxes` in place of `teu`"),
        ("yard.slots", ""),
        ("yard.block.slots", ""),
    ):
        if given(key) and not given("demand.teu_per_box"):
            mend = f"Add `teu_per_box: 1.6` under `demand`, with your own figure{instead}."
            yield tuple(key.split(".")), f"is in TEU, but cranes move boxes. {mend}"
    for key, other in (("boxes", "teu"), ("growth", "by_year")):
        if given(f"demand.{key}") and given(f"demand.{other}"):
            yield ("demand", key), f"is given beside `{other}`. Keep one of the two; `none` takes one away."
    if any(given(f"yard.{key}") for key in ("slots", "block.slots", "dwell", "fill", "peak")):
        for key, example in (("slots", "30000"), ("dwell", "4 days")):
            if not given(f"yard.{key}") and not (key == "slots" and given("yard.block.slots")):
                yield ("yard", key), f"is missing, and storage needs it. Add `{key}: {example}`, with your own figure."
    points = _peek(data, "demand.by_year", spellings.forecast_points, None)
    forecast = dict(points) if points else {}
    first_year = _peek(data, "demand.first_year", numbers.calendar_year, min(forecast, default=0))
    if first_year in forecast:
        for key, factor in (("teu", 1.0), ("boxes", _peek(data, "demand.teu_per_box", numbers.number, 1.0))):
            volume = _peek(data, f"demand.{key}", numbers.volume, None)
            if volume and factor and not isclose(volume * factor, forecast[first_year], rel_tol=1e-3):
                yield ("demand", key), f"differs from what `by_year` gives for {first_year}. Keep one of the two."


def _vessels(data: Mapping[str, Any]) -> Iterator[Problem]:
    vessels, path = lookup(data, "demand.vessels"), ("demand", "vessels")
    if not isinstance(vessels, Mapping) or not all(isinstance(each, Mapping) for each in vessels.values()):
        return
    for name, kind in vessels.items():
        if "." in name:
            yield (*path, name), "has a point in its name, and points part keys. Write the name without one."
        if [_peek(kind, side, numbers.boxes, 0) for side, _, _ in _SIDES] == [0, 0]:
            yield (*path, name), NO_BOXES
    shares = [_peek(kind, "share", numbers.share, None) for kind in vessels.values()]
    if None not in shares and abs((total := sum(filter(None, shares))) - 1) > _SHARES_MAY_MISS:
        yield path, f"its shares of the boxes add up to {100 * total:.4g}%. Change them so that they make 100%."


def _empty_sides(data: Mapping[str, Any], place: int, side: str) -> Iterator[Problem]:
    rows = data.get("schedules")
    for row in rows.split(",") if isinstance(rows, str) else rows if isinstance(rows, list | tuple) else ():
        cranes = _peek({"row": row}, "row", ranges.schedule, None)
        if cranes and (sum(cranes[1:]) if _is_pooled(data) else cranes[place]) == 0:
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
    keys += ["yard.block.cranes" if _is_tied(data) else "yard.pooled"] * _is_pooled(data)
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
