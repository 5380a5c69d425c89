"""Rules that tie several keys together.

They read a draft, so that their problems come in one list with those of single values.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from math import isclose
from typing import Any, NamedTuple

from acterm.scenario import ranges
from acterm.scenario.sections import Problem, Section, declarations, lookup

CRANE_GROUPS = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")
EQUIPMENT_KEYS = (*CRANE_GROUPS, "agvs", "agvs.charging")
PURCHASE_KEYS = (*EQUIPMENT_KEYS, "yard.block", "quay.extension")
MONEY_ENDINGS = ("cost", "price", "running", "crew")  # A key that ends so holds an amount of money.
NO_BOXES = "has no boxes. Give `imports`, `exports` or both, above 0."
NOT_POOLED = "Give a count for each side, as in 2+3+3, or add --set yard.pooled=true."

_YARD_SIDES = CRANE_GROUPS[1:]
_SIDES = (("imports", "import_yard_cranes", "quay_to_import"), ("exports", "export_yard_cranes", "export_to_quay"))
_SHARES_MAY_MISS = 0.00101  # So that three times 33.3% is the whole.
_ROUNDING = 1 + 1e-9

_Found = Iterator[tuple[str, str]]  # Each problem, with the dotted key that it is about.


class Draft(NamedTuple):
    """A scenario in which a value is None if it is faulty or missing, and its data as they were `typed`."""

    scenario: Section
    typed: Mapping[str, Any]

    def value(self, key: str) -> Any:
        found: Any = self.scenario
        for part in key.split("."):
            found = getattr(found, part, None)
        return found

    def written(self, key: str) -> Any:
        return lookup(self.typed, key)

    def has(self, key: str) -> bool:
        """Whether it was written, even wrongly."""
        return self.written(key) is not None

    @property
    def is_pooled(self) -> bool:
        return self.value("yard.pooled") or self.has("yard.block.cranes")


def conflicts(draft: Draft) -> Iterator[Problem]:
    rules = (_cranes, _gangs, _pool, _blocks, _whole_blocks, _storage, _trucks, _quay, _workload, _prices, _volumes)
    for rule in (*rules, _the_paper):
        yield from ((tuple(key.split(".")), problem) for key, problem in rule(draft))
    yield from _vessels(draft)


def no_whole_blocks(cranes: int, a_block: int) -> str:
    below = cranes - cranes % a_block
    counts = f"{below} or {below + a_block}" if below else a_block
    return f"{cranes} yard cranes are no whole number of blocks of {a_block}. Make it {counts}."


def _missing(key: str, example: str, why: str = "") -> tuple[str, str]:
    return key, f"is missing{why}. Add `{key.rpartition('.')[2]}: {example}`, with your own figure."


def _visits(draft: Draft, group: str) -> list[float]:
    """The mean minutes of each kind of visit that this group's cranes get, as far as they can be read."""
    if not (minutes := draft.value(f"{group}.minutes")):
        return []
    if group != "quay_cranes":
        return [minutes / (1 - (draft.value("workload.twin_lift") or 0.0) / 2)]
    imports, exports = (draft.value(f"workload.{side}") or 0 for side, _, _ in _SIDES)
    pairs = min(imports, exports) * (draft.value("workload.double_cycling") or 0.0)
    visits = [minutes] if pairs else []
    if 2 * pairs < imports + exports:
        visits.append(draft.value("quay_cranes.single_cycle_time") or minutes)
    return visits


def _cranes(draft: Draft) -> _Found:
    for group in filter(draft.value, CRANE_GROUPS):
        rate, time, buffer, handover, every = (
            f"{group}.{key}" for key in ("rate", "time", "buffer", "handover", "stops.every")
        )
        if draft.has(rate) and draft.has(time):
            yield time, f"{draft.written(time)} is given beside a `rate`. Keep one of the two."
        elif not (draft.has(rate) or draft.has(time)):
            yield group, "has no speed. Add `rate: 21/h` or `time: 171 s`, with your own figure."
        if draft.value(buffer) and not draft.has(handover):
            yield buffer, "needs a handover, the time to set a box down. Add `handover: 20 s`, with your figure."
        if not (visits := _visits(draft, group)):
            continue
        if (draft.value(handover) or 0.0) > min(visits) * _ROUNDING:
            cause = f"{draft.written(handover)} is longer than the crane's whole visit of {min(visits) * 60:.4g} s"
            yield handover, f"{cause}. Write the part of it for which the vehicle stands."
        if draft.value(every) and draft.value(every) <= max(visits) * _ROUNDING:
            cause = f"{draft.written(every)} leaves no working time, as one visit takes {max(visits) * 60:.4g} s"
            yield every, f"{cause}. Write the working time between two stoppages, such as 90 min."


def _gangs(draft: Draft) -> _Found:
    """A search rules out each plan with fewer AGVs than gangs. That must leave one."""
    cranes, fleets = draft.value("quay_cranes.available"), draft.value("agvs.available")
    if draft.value("quay_cranes.queue") == "gangs" and cranes and fleets and fleets[-1] < cranes[0]:
        cause = f"{fleets[-1]} are fewer than the {cranes[0]} quay cranes, and with gangs each crane needs"
        yield "agvs.available", f"{cause} a vehicle of its own. Give {cranes[0]} or more."


def _pool(draft: Draft) -> _Found:
    """One pool of cranes has one kind of queue and one size of buffer."""
    if not draft.is_pooled:
        rows = draft.written("schedules") if draft.value("schedules") else ()
        if any(map(ranges.is_of_a_pool, rows.split(",") if isinstance(rows, str) else rows)):
            yield "schedules", f"one count of yard cranes is a pool's. {NOT_POOLED}"
        if draft.has("yard.available"):
            yield "yard.available", f"is the size of one pool of yard cranes. {NOT_POOLED}"
    elif all(map(draft.value, _YARD_SIDES)):
        for name, usual in (("queue", "per_crane" if draft.has("yard.block.cranes") else "shared"), ("buffer", 0)):
            keys = [f"{side}.{name}" for side in _YARD_SIDES]
            first, second = (draft.value(key) if draft.has(key) else usual for key in keys)
            if None not in (first, second) and first != second:
                pooling = "yard.block.cranes" if draft.has("yard.block.cranes") else "yard.pooled"
                cause = (
                    f"is {second}, and that of {_YARD_SIDES[0]} is {first}, but {pooling} makes them the same cranes"
                )
                yield keys[1], f"{cause}. Give both the same."


def _blocks(draft: Draft) -> _Found:
    if not (block := draft.value("yard.block")):
        return
    if not block.states("cranes"):
        if not block.states("slots"):
            yield _missing("yard.block.slots", "1800")
        if block.states("landside"):
            yield "yard.block.landside", "is a part of a block's `cranes`, which are not given. Add `cranes: 2`."
        if block.available and (owned := block.owned_in(None)) > block.available:
            yield "yard.block.owned", f"{owned:,} are more than the {block.available} `available`. Raise that."
        return
    if draft.has("yard.pooled") and draft.value("yard.pooled") is False:
        yield "yard.pooled", "is false, but `block.cranes` makes the yard one pool. Delete one of the two."
    for key in filter(block.states, ("owned", "available")):
        yield f"yard.block.{key}", f"is given beside `cranes`, so it follows from the yard cranes' `{key}`. Delete it."
    if block.cranes and (block.landside or 0) >= block.cranes:
        cause = f"{block.landside} leaves none of a block's {block.cranes} for the vehicles"
        yield "yard.block.landside", f"{cause}. Write less than {block.cranes}, or give a block more `cranes`."


def _whole_blocks(draft: Draft) -> _Found:
    a_block, sides = draft.value("yard.block.cranes"), list(filter(draft.value, _YARD_SIDES))
    if not (a_block and sides):
        return
    owning = [side for side in sides if draft.has(f"{side}.owned")]
    owned = sum(draft.value(side).owned_in(None) for side in owning)
    if owned % a_block and all(draft.value(f"{side}.owned") is not None for side in owning):
        yield f"{owning[-1]}.owned", f"in all, {no_whole_blocks(owned, a_block)}"
    for row in draft.value("schedules") or ():
        if sum(row[1:]) % a_block:
            yield "schedules", no_whole_blocks(sum(row[1:]), a_block)
    keys = ["yard.available"] if draft.has("yard.available") else [f"{side}.available" for side in sides]
    if all(counts := [draft.value(key) for key in keys]) and all(sum(each) % a_block for each in product(*counts)):
        yield keys[-1], no_whole_blocks(sum(each[-1] for each in counts), a_block)


def _storage(draft: Draft) -> _Found:
    has_blocks = draft.has("yard.block")
    slots = "yard.block.slots" if has_blocks else "yard.slots"
    if has_blocks and draft.has("yard.slots"):
        yield "yard.slots", "is given beside a `block`, whose slots are the storage. Keep `block.slots` alone."
    if draft.has(slots) and not draft.has("demand.teu_per_box"):
        yield slots, "is in TEU, but cranes move boxes. Add `teu_per_box: 1.6` under `demand`, with your own figure."
    if draft.has(slots) and not draft.has("yard.dwell"):
        yield _missing("yard.dwell", "4 days", ", and storage needs it")
    is_wanted = any(draft.has(f"yard.{key}") for key in ("dwell", "fill", "peak"))
    if is_wanted and not draft.has(slots) and (not has_blocks or draft.has("yard.block.cranes")):
        yield _missing(slots, "1800" if has_blocks else "30000", ", and storage needs it")


def _trucks(draft: Draft) -> _Found:
    sources = ("demand.transshipment", *(f"{side}.other_moves" for side in _YARD_SIDES))
    if draft.has("yard.truck_wait") and not any(map(draft.has, sources)):
        mend = "Give the yard cranes `other_moves`, or give `demand.transshipment`, even as 0%."
        yield "yard.truck_wait", f"is a limit for trucks, but there are none. {mend}"


def _quay(draft: Draft) -> _Found:
    if not (quay := draft.value("quay")):
        return
    if quay.states("crane_intensity") and quay.states("boxes_per_crane"):
        yield "quay.boxes_per_crane", "sets a vessel's cranes, and so does crane_intensity. Keep one of the two."
    measures = list(filter(quay.states, ("length", "berths")))
    if not quay.extension:
        for key in (key for key in measures if getattr(quay, key) == 0):
            yield f"quay.{key}", "is zero. Write a value above 0, or add an `extension` that can be built."
    elif not measures:
        yield "quay.extension", "adds to a quay that has no limit. Give the quay its `length` or `berths`, 0 if new."
    elif foreign := [key for key in ("length", "berths") if quay.extension.states(key) and key not in measures]:
        cause = f"is given, but the quay counts only its {measures[0]}"
        yield f"quay.extension.{foreign[0]}", f"{cause}. Write `{measures[0]}` in its place."
    elif "length" in measures and not quay.extension.states("length"):
        yield _missing("quay.extension.length", "350 m")


def _workload(draft: Draft) -> _Found:
    if not (load := draft.value("workload")):
        return
    boxes = [load.imports, load.exports]
    if boxes == [0, 0]:
        if not draft.has("demand"):  # With it, the scenario is of a whole terminal, and needs no call of its own.
            yield "workload", NO_BOXES if draft.has("workload") else "is missing. Add the section."
        return
    legs = []
    for place, (count, (side, group, leg)) in enumerate(zip(boxes, _SIDES, strict=True), start=1):
        if draft.has(group) and not draft.has(f"workload.{side}"):
            yield f"workload.{side}", f"is missing, though {group} is given. Add it; write 0 if there are none."
        if not count:
            continue
        legs.append(leg)
        if not draft.has(group):
            yield group, f"is missing, but there are {count} {side}. Add the section."
        for row in draft.value("schedules") or ():
            if not (sum(row[1:]) if draft.is_pooled else row[place]):
                yield "schedules", f"{ranges.spell_schedule(row)} has no yard crane for the {side}. Give it 1 or more."
    if all(boxes) and load.double_cycling:
        legs.append("import_to_export")
    for leg in legs:
        if draft.value("travel") and not draft.has(f"travel.{leg}"):
            yield _missing(f"travel.{leg}", "3 min", ", and vehicles drive it")
    if draft.has("workload.confidence") and not draft.has("workload.deadline"):
        yield "workload.confidence", "is the chance of meeting a deadline, but there is none. Add `deadline`."


def _prices(draft: Draft) -> _Found:
    for key in filter(draft.value, PURCHASE_KEYS):
        section = draft.value(key)
        if "." not in key and not (section.states("cost") or section.states("price")):
            mend = "Add `cost: 1.5`, with your own figure for an hour, or a `price` and a `life`."
            yield f"{key}.{'price' if section.states('life') else 'cost'}", f"is missing. {mend}"
        if section.price and not section.states("life"):
            yield _missing(f"{key}.life", "20 years", ", and the price is spread over it")
        if section.states("age") and isinstance(section.owned, tuple):
            yield f"{key}.age", "is given beside the years of `owned`. Delete it; `none` takes it away."


def _volumes(draft: Draft) -> _Found:
    if not (demand := draft.value("demand")):
        return
    if demand.states("teu") and not demand.states("teu_per_box"):
        mend = "Add `teu_per_box: 1.6` under `demand`, with your own figure, or write `boxes` in place of `teu`."
        yield "demand.teu", f"is in TEU, but cranes move boxes. {mend}"
    for key, other in (("boxes", "teu"), ("growth", "by_year")):
        if demand.states(key) and demand.states(other):
            yield f"demand.{key}", f"is given beside `{other}`. Keep one of the two; `none` takes one away."
    forecast = dict(demand.by_year or ())
    if forecast and not (any(forecast.values()) or demand.teu or demand.boxes):
        yield "demand.by_year", "has no year with any volume. Add one, as in {2027: 0, 2030: 500000}."
    first_year = demand.first_year if demand.states("first_year") else min(forecast, default=None)
    for key, teu_each in (("teu", 1.0), ("boxes", demand.teu_per_box if demand.states("teu_per_box") else 1.0)):
        if (volume := getattr(demand, key)) == 0 and not demand.states("by_year"):
            yield f"demand.{key}", "is 0, and so stays 0. Give the later years, as in `by_year: {2030: 500000}`."
        is_given_twice = volume is not None and teu_each and first_year in forecast
        if is_given_twice and not isclose(volume * teu_each, forecast[first_year], rel_tol=1e-3):
            yield f"demand.{key}", f"differs from what `by_year` gives for {first_year}. Keep one of the two."


def _vessels(draft: Draft) -> Iterator[Problem]:
    vessels, path = draft.value("demand.vessels"), ("demand", "vessels")
    if vessels is None or not all(vessels.values()):
        return
    for name, kind in vessels.items():
        if "." in name:
            yield (*path, name), "has a point in its name, and points part keys. Write the name without one."
        if kind.imports == kind.exports == 0:
            yield (*path, name), NO_BOXES
    shares = [kind.share for kind in vessels.values()]
    if None not in shares and abs(sum(shares) - 1) > _SHARES_MAY_MISS:
        yield path, f"its shares of the boxes add up to {100 * sum(shares):.4g}%. Change them so that they make 100%."


def _the_paper(draft: Draft) -> _Found:
    if draft.value("method") != "published":
        return
    mend = "Use method buzen: published exists only to reproduce the paper."
    for key in _beyond_the_paper(draft.scenario):
        yield key, f"is not part of method published. {mend}"
    imports, exports = draft.value("workload.imports"), draft.value("workload.exports")
    if None not in (imports, exports) and imports != exports:
        yield "workload.exports", f"{exports} differs from workload.imports, {imports}. {mend}"


def _beyond_the_paper(section: Section, prefix: str = "") -> Iterator[str]:
    for name, key in declarations(type(section)).items():
        value = getattr(section, name)
        if key.beyond_the_paper and value not in (None, type(section).model_fields[name].default):
            yield prefix + name
        elif isinstance(value, Section):
            yield from _beyond_the_paper(value, f"{prefix}{name}.")
