"""How much a terminal can handle with what it has, and what sets that."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf
from typing import Literal, NamedTuple, Unpack, cast

from acterm.berths.records import FleetRecord, QuayObstacle
from acterm.errors import InputError
from acterm.investment.capacity import ELEMENTS, Capacity, tightest
from acterm.investment.records import CapacityRange, StorageMend, WithoutWornOut
from acterm.planning import fleet_obstacles
from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_record import plan_record
from acterm.planning.fleet_search import FleetSearch
from acterm.planning.outlook import Outlook
from acterm.planning.yard_needs import STORAGE, TRUCKS
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.studies.steps import fleet_notes
from acterm.studies.steps.call_lists import CallInputs, CallSettings, CallsResult
from acterm.studies.steps.fleet_fit_range import extreme_refits
from acterm.terminal import assets
from acterm.terminal.assets import Asset
from acterm.terminal.plan import AGVS, CHARGERS, Plan
from acterm.terminal.records import Counts, Row
from acterm.terminal.yard import Storage

_ROUNDING = 1e-9
_A_TRICKLE = 1e-3  # Of the volume that fills the equipment: any yard keeps up with its other moves.

WhyNone = Literal["promises", "storage", "trucks", "together", "one_element", "every_element"]
WhyNoMend = Literal["storage", "other_moves", "limits"]


class _Mend(NamedTuple):
    plan: FleetRecord | None = None
    why_none: WhyNoMend | None = None
    obstacles: Sequence[QuayObstacle] = ()


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CapacityResult(CallsResult):
    """The most `teu_per_year` and `boxes_per_year`, the `year` that demand passes it, and each of the `elements`.

    Those are in TEU a year, or in boxes if the scenario has no `teu_per_box`. `plan` has `fleet`'s figures at the
    capacity. Where no volume is served the capacity is None, `why_none` says why, and `plan` is at the demand.
    `tightest` has the element that it is `limited_by`, and any that tie with that one.
    Where the demand is not served, `mend` is the cheapest equipment that would do, or `why_no_mend` says why none does.
    """

    teu_per_year: float | None
    boxes_per_year: float | None
    margin95: float | None
    year: int | None
    limited_by: str
    elements: dict[str, float | None]
    equipment: Counts
    plan: FleetRecord | None
    first_year: int | None
    demand_boxes: float
    demand_teu: float | None
    meets_demand: bool
    mend: FleetRecord | None
    obstacles: list[QuayObstacle]
    fit_range: CapacityRange | None
    storage_mend: StorageMend | None
    tightest: list[str]
    why_none: WhyNone | None
    why_no_mend: WhyNoMend | None
    without_worn_out: WithoutWornOut | None

    def _rows(self) -> list[Row]:
        teu = self.scenario.demand.teu_per_box if self.scenario.demand else None
        flag = {"approximate": True} if self.approximate else {}
        volumes = {
            "terminal": self.teu_per_year if teu else self.boxes_per_year,
            **{name: volume for name, volume in self.elements.items() if name != TRUCKS},
            "demand": self.demand_teu or self.demand_boxes,
            TRUCKS: self.elements[TRUCKS],  # Last, so that the other rows keep their places.
        }
        return [
            {"element": name, "teu_per_year": volume if teu else None, "boxes_per_year": volume and volume / (teu or 1)}
            | {**self.equipment, "method": self.method, **flag}
            for name, volume in volumes.items()
        ]


def capacity(
    scenario: loader.Source, calls: CallSource | None = None, **arguments: Unpack[CallSettings]
) -> CapacityResult:
    """Find the most volume a year at which the equipment still meets the service level.

    The equipment is what is owned and in service, unless `schedules` and `agvs` name it. `calls` is a path, a list of
    dicts or a DataFrame; without it, they are made from the scenario's `demand`.
    """
    with loader.placed(scenario):
        inputs = CallInputs.read(scenario, calls, arguments)
        return _study(inputs, *_of_the_equipment(inputs))


def _of_the_equipment(inputs: CallInputs) -> tuple[Capacity, list[Asset]]:
    """The capacity to be worked out, and the assets whose counts in it are those that are owned."""
    outlook, settings = inputs.outlook, inputs.settings
    space, year = outlook.available.space, outlook.volumes.first_year
    named = set(range(AGVS)) if settings.get("schedules") else set()
    if settings.get("agvs") is not None:
        named.add(AGVS)
    if any(len(space.counts[group]) > 1 for group in named):
        raise InputError("capacity: is that of one plan. Give one --schedule and one number to --agv.")
    everything = assets.of(outlook.scenario, outlook.work, year or 0)
    owned = [each for each in everything if each.group not in (*named, CHARGERS, None) and each.name != assets.BLOCKS]
    most = [counts[-1] for counts in space.counts]
    mend = "Add `owned: 8`, with your own count, or name the equipment with --schedule and --agv."
    assets.check(outlook.scenario, owned, most, "owned", mend)
    counts = {asset.group: asset.in_service(asset.owned_in(year)) for asset in owned}
    if idle := [asset for asset in owned if not counts[asset.group]]:
        problem = "leaves none in service, so nothing can be handled. Give more, or plan a new terminal with `invest`."
        raise loader.KeyProblems(*(((asset.keys[0], "owned"), problem) for asset in idle))
    plan = Plan._make(counts.get(group, count) for group, count in enumerate(most))
    if outlook.work.yard.cranes_a_block:
        return Capacity(outlook, plan, outlook.available.counts(plan)["blocks"]), owned
    blocks = [asset for asset in everything if asset.name == assets.BLOCKS]
    assets.check(outlook.scenario, blocks, most, "owned", "Add `owned: 20`, with your own count of blocks.")
    return Capacity(outlook, plan, blocks[0].owned_in(year) if blocks else None), owned


def _study(inputs: CallInputs, found: Capacity, owned: Sequence[Asset]) -> CapacityResult:
    outlook, plan, progress = inputs.outlook, found.plan, inputs.outlook.options.progress
    volumes, now = outlook.volumes, outlook.volumes.opening_boxes
    progress("Finding the capacity", 0.0)
    reach = found.for_vessels
    progress("Finding that of each element", 0.5)
    elements = found.of_elements(reach.boxes, reach.matched.pace) | found.of_the_yard
    boxes = min(reach.boxes, *found.of_the_yard.values())
    # A trickle stands in where the demand's other moves alone are too many.
    planner = found.planner_at(boxes or now) or outlook.at(_A_TRICKLE * found.full, plan=plan)
    record = plan_record(planner, plan) if planner is found.planner_at(boxes or now) else None
    year = _first_year_not_served(found, boxes)
    meets_demand = found.serves_the_demands_vessels and min(found.of_the_yard.values()) >= now * (1 - _ROUNDING)
    mend = _Mend() if meets_demand else _mend(inputs, found)
    limits = _tightest(planner, elements, boxes, reach.boxes)
    notes = list(inputs.notes(planner, range(volumes.first_year, (year or 0) + 1) if volumes.first_year else ()))
    cautions = [*(fleet_notes.cautions(planner, record) if record else ()), *outlook.volume_cautions()]
    cautions += assets.worn_out_notes(outlook.scenario, owned, volumes.first_year)
    if year and volumes.boxes_in(year) <= boxes:
        cautions.append(
            f"The demand of {year} is not served, though more would be: with demand.larger_calls, a larger call may be "
            "given more quay cranes."
        )
    refits = [
        min(Capacity(each.outlook, plan, None).estimated(each.matched, reach.boxes), *found.of_the_yard.values())
        for each in (extreme_refits(outlook, reach.boxes, 0, plan, reach.matched, notes) if boxes else ())
    ]
    equipment = outlook.available.counts(plan)
    if found.blocks is not None:
        equipment["blocks"] = found.blocks
    return CapacityResult(
        **inputs.heading(planner, inputs.scenario, notes, cautions, bool(record and record.get("approximate"))),
        teu_per_year=volumes.teu(boxes or None),
        boxes_per_year=boxes or None,
        margin95=reach.margin95 if boxes == reach.boxes else None,
        year=year,
        limited_by=limits[0],
        elements={
            name: each * (volumes.teu_per_box or 1) if 0 < each < inf else None for name, each in elements.items()
        },
        equipment=equipment,
        plan=record,
        first_year=volumes.first_year,
        demand_boxes=now,
        demand_teu=volumes.teu(now),
        meets_demand=meets_demand,
        mend=mend.plan,
        obstacles=list(mend.obstacles),
        fit_range=_range(outlook, [boxes, *refits]) if refits else None,
        storage_mend=_storage_mend(found, now) if elements[STORAGE] < now * (1 - _ROUNDING) else None,
        tightest=limits,
        why_none=None if boxes else _why_none(limits[0], elements),
        why_no_mend=mend.why_none,
        without_worn_out=_without_worn_out(found, owned),
    )


def _first_year_not_served(found: Capacity, boxes: float) -> int | None:
    """The first year whose demand is not served. Where calls grow in size, it may be below the capacity."""
    volumes, matched = found.outlook.volumes, found.for_vessels.matched
    past = volumes.year_past(boxes)
    for year in range(volumes.start, past) if past and found.outlook.demand.larger_calls else ():
        demand = volumes.boxes_in(year)
        planner = found.planner_at(demand) if demand else None
        if planner and matched.excess(planner.assessment, found.plan) > 0 and found.excess(demand) > _ROUNDING:
            return year
    return past


def _tightest(planner: FleetPlanner, elements: dict[str, float], boxes: float, for_vessels: float) -> list[str]:
    """Name what sets the capacity, with any elements that tie.

    The vessels' elements hold each other up, so together they may be tighter than the yard though none is alone.
    """
    if not for_vessels and planner.question.is_promised_too_much:
        return ["promises"]
    if min(elements[STORAGE], elements[TRUCKS]) <= boxes * (1 + 1e-5):
        return [min((STORAGE, TRUCKS), key=elements.__getitem__)]
    return tightest({name: elements[name] for name in ELEMENTS})


def _why_none(limited_by: str, elements: dict[str, float]) -> WhyNone:
    if limited_by not in ELEMENTS:
        return cast("WhyNone", limited_by)
    if elements[limited_by]:
        return "together"
    return "one_element" if any(elements[name] for name, groups in ELEMENTS.items() if groups) else "every_element"


def _without_worn_out(found: Capacity, owned: Sequence[Asset]) -> WithoutWornOut | None:
    outlook, plan, year = found.outlook, found.plan, found.outlook.volumes.first_year
    past_life = {asset.name: count for asset in owned if (count := asset.past_life(year))}
    if not past_life:
        return None
    for asset in owned:
        assert asset.group is not None
        plan = plan.having(asset.group, asset.in_service(asset.owned_in(year) - asset.past_life(year)))
    boxes = None
    if outlook.can_work(plan):
        is_tied = bool(outlook.work.yard.cranes_a_block)
        rest = Capacity(outlook, plan, outlook.available.counts(plan)["blocks"] if is_tied else found.blocks)
        boxes = min(rest.for_vessels.boxes, *rest.of_the_yard.values()) or None
    return WithoutWornOut(past_life=past_life, boxes_per_year=boxes, teu_per_year=outlook.volumes.teu(boxes))


def _range(outlook: Outlook, found: list[float]) -> CapacityRange:
    volumes, boxes = outlook.volumes, [min(found), max(found)]
    teu = [each * volumes.teu_per_box for each in boxes] if volumes.teu_per_box else None
    return CapacityRange(boxes_per_year=boxes, teu_per_year=teu, year=list(map(volumes.year_past, boxes)))


def _storage_mend(found: Capacity, boxes: float) -> StorageMend:
    scenario = found.outlook.scenario
    storage = Storage.of(scenario)
    assert storage and scenario.yard and scenario.yard.dwell
    return StorageMend(
        slots=ceil(storage.slots_for(boxes) - _ROUNDING),
        blocks=storage.blocks_for(boxes) if scenario.block else None,
        dwell_days=scenario.yard.dwell * found.of_storage / boxes,
    )


def _mend(inputs: CallInputs, found: Capacity) -> _Mend:
    """Find the cheapest equipment that adds to the present and serves the demand. None mends a lack of slots."""
    outlook, now = inputs.outlook, inputs.outlook.volumes.opening_boxes
    is_tied = bool(outlook.work.yard.cranes_a_block)
    if found.serves_the_demands_vessels and found.of_trucks >= now and not is_tied:
        return _Mend(why_none="storage")
    outlook.options.progress("Finding what would serve the demand", 0.0)
    try:
        planner = Outlook(inputs.scenario, outlook.listed, outlook.options._replace(named=())).at(now)
    except CannotKeepUp:
        return _Mend(why_none="other_moves")
    choices = planner.choices_between(found.plan)
    assert choices, "there is no upper limit"
    search = FleetSearch(planner, choices, found.plan)
    best, plan = search.cheapest_or_best_effort(planner.question.level.goal())
    in_the_way = fleet_obstacles.of_the_yard(planner.question, plan)
    if not best:
        in_the_way += fleet_obstacles.obstacles(planner.assessment, choices, search.most_serviceable())
    if in_the_way or not best:
        return _Mend(None, "limits", in_the_way)
    return _Mend(plan_record(planner, plan))
