"""How much a terminal can handle with what it has, and what sets that."""

from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Unpack

from acterm.berths.records import FleetRecord, QuayObstacle
from acterm.errors import InputError
from acterm.investment import assets, path
from acterm.investment.capacity import (
    COARSE,
    ELEMENTS,
    FINE,
    Limit,
    most_growth,
    saturating_growth,
    trial,
    with_the_rest_ample,
)
from acterm.investment.records import CapacityRange
from acterm.investment.yearly_calls import MIX_CALLS
from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_obstacles import obstacles
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.plan_figures import record_of
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.scenario.editing import with_value
from acterm.scenario.model import HOURS_A_YEAR, Quay
from acterm.studies.common import fleet_notes
from acterm.studies.common.call_lists import CallSettings, Terminal, heading, naming
from acterm.studies.common.fleet_fit_range import extreme_refits
from acterm.studies.common.result import Result
from acterm.tables.what_was_read import FileRead
from acterm.terminal.plan import AGVS, CHARGERS, Plan
from acterm.terminal.records import Counts, Row

# For a mix of vessels: calls for a capacity to about 1%, unless a simulation would take over some seconds a volume.
_CALLS_WANTED, _LAPS_AFFORDED = 80_000, 20_000_000
_FEWER_CALLS = 16_000  # Where equipment sets the limit, service falls steeply, so fewer will do.
_LISTED_CALLS = 2000  # Simulated for one element of a long list, which is shown to two digits.
_SECOND_STRIDE = 1.02  # From the answer of a few replications to that of many.
_FIRST_GUESS = 1.15  # An element alone, over the whole.
_A_TRICKLE = 1e-3  # A growth at which any yard keeps up with its other moves.


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CapacityResult(Result):
    """`plan` has `fleet`'s figures at the capacity, or at the demand if no volume can be served.

    `elements` are in TEU a year, or in boxes if the scenario has no `teu_per_box`. Where the demand is not served,
    `mend` is the cheapest equipment that would serve it, and failing that `obstacles` say why none does.
    """

    teu_per_year: float | None
    boxes_per_year: float
    margin95: float | None
    year: int | None
    limited_by: str
    elements: dict[str, float | None]
    equipment: Counts
    plan: FleetRecord | None
    measure: str
    level: float
    first_year: int | None
    demand_boxes: float
    demand_teu: float | None
    meets_demand: bool
    mend: FleetRecord | None
    obstacles: list[QuayObstacle]
    fit_range: CapacityRange | None
    read: list[FileRead]

    def _rows(self) -> list[Row]:
        teu, flag = (
            self.scenario.demand and self.scenario.demand.teu_per_box,
            {"approximate": True} if self.approximate else {},
        )
        volumes = {
            "terminal": self.teu_per_year if teu else self.boxes_per_year,
            **self.elements,
            "demand": self.demand_teu or self.demand_boxes,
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
        terminal = Terminal(scenario, calls, arguments)
        return _study(terminal, _equipment(terminal))


def _equipment(terminal: Terminal) -> Plan:
    settings, planner = terminal.settings, terminal.planner(_A_TRICKLE)
    space, named = (
        planner.choices.space,
        {*range(AGVS if settings.get("schedules") else 0), *[AGVS] * (settings.get("agvs") is not None)},
    )
    if any(len(space.counts[group]) > 1 for group in named):
        raise InputError("capacity: is that of one plan. Give one --schedule and one number to --agv.")
    owned = [
        asset for asset in assets.assets_of(terminal.scenario, planner.work) if asset.group not in (*named, CHARGERS)
    ]
    most = tuple(counts[-1] for counts in space.counts)
    assets.check(
        terminal.scenario,
        owned,
        most,
        "owned",
        "Add `owned: 8`, with your own count, or name the equipment with --schedule and --agv.",
    )
    for asset in (asset for asset in owned if not asset.in_service(asset.owned)):
        raise loader.KeyProblems(
            ((asset.keys[0], "owned"), "leaves none in service, so nothing can be handled. Give more.")
        )
    counts = {asset.group: asset.in_service(asset.owned) for asset in owned}
    return Plan._make(counts.get(group, count) for group, count in enumerate(most))


def _limit(terminal: Terminal, plan: Plan, start: float, within: float, calls: int = _CALLS_WANTED) -> Limit:
    """For a mix, a fine limit is found on a few replications, and then again on many."""
    at = partial(terminal.planner, settings=naming(terminal.settings, plan))
    sample = at(_A_TRICKLE)
    full = saturating_growth(
        sample, plan, _A_TRICKLE, HOURS_A_YEAR * sample.work.boxes / (_A_TRICKLE * terminal.yearly.boxes_a_year)
    )
    if terminal.listed and within == COARSE and sample.scorer.simulates:
        few = min(sample.traffic.replications, max(2, _LISTED_CALLS // sample.traffic.calls))
        settings = naming(terminal.settings, plan) | {"replications": terminal.settings.get("replications") or few}
        at = partial(terminal.planner, settings=settings) if few < sample.traffic.replications else at
    if terminal.listed or terminal.settings.get("replications"):
        return most_growth(partial(trial, at), start, full, within)
    many = calls // MIX_CALLS
    if not sample.scorer.simulates:
        return most_growth(partial(trial, partial(at, replications=many)), start, full, within)
    rough = most_growth(partial(trial, at), start, full, COARSE if within == COARSE else 3 * COARSE)
    if within == COARSE or not 0 < rough.growth < inf:
        return rough
    many = max(min(many, int(_LAPS_AFFORDED // at(rough.growth).traffic.laps.sum())), sample.traffic.replications)
    return most_growth(partial(trial, partial(at, replications=many)), rough.growth, full, 2 * within, _SECOND_STRIDE)


def _element(terminal: Terminal, sample: FleetPlanner, plan: Plan, name: str, start: float) -> float:
    scenario, quay = terminal.scenario, terminal.scenario.quay or Quay()
    if name == "quay" and not (quay.berths or quay.length):
        return inf
    if name != "quay":
        scenario = with_value(scenario, "quay", quay.model_copy(update={"berths": None, "length": None}))
    if name != "agvs":
        scenario = with_value(with_value(scenario, "travel.congestion", None), "agvs.charging", None)
    ample = with_the_rest_ample(sample, plan, ELEMENTS[name])
    if sample.work.has_gangs:
        ample = ample._replace(quay_cranes=min(ample.quay_cranes, ample.agvs))
    return _limit(
        terminal.under(scenario), ample, start, COARSE, _CALLS_WANTED if name == "quay" else _FEWER_CALLS
    ).growth


def _study(terminal: Terminal, plan: Plan) -> CapacityResult:
    volumes, progress, named = terminal.volumes, terminal.progress, naming(terminal.settings, plan)
    rate, storage = terminal.yearly.boxes_a_year, volumes.storage_boxes or inf
    now, sample = volumes.first_boxes / rate, terminal.planner(_A_TRICKLE, named)
    progress("Finding the capacity", 0.0)
    whole, elements = _limit(terminal, plan, now, FINE), {}
    for done, name in enumerate(ELEMENTS, 1):
        progress(
            f"Finding that of the {name.replace('_', ' ').replace('agvs', 'vehicles')}", done / (len(ELEMENTS) + 1)
        )
        # The rest being ample never lowers it, but for chance.
        elements[name] = rate * max(
            _element(terminal, sample, plan, name, _FIRST_GUESS * whole.growth or now), whole.growth
        )
    elements[path.STORAGE] = storage
    boxes = min(rate * whole.growth, storage)
    try:
        planner = terminal.planner(boxes / rate or now, named)
        record = record_of(planner, plan)
    except CannotKeepUp:
        planner, record = sample, None
    mend, in_the_way = (None, []) if whole.growth >= now else _mend(terminal, plan, now)
    notes, cautions = list(terminal.notes(planner)), list(fleet_notes.cautions(planner, record) if record else ())
    ends = sorted(
        [
            boxes,
            *(
                min(rate * _limit(each, plan, whole.growth or now, COARSE, _FEWER_CALLS).growth, storage)
                for each in extreme_refits(terminal, planner, plan, notes)
            ),
        ]
    )
    return CapacityResult(
        **heading(planner, terminal.scenario, notes, cautions, bool(record and record.get("approximate"))),
        teu_per_year=volumes.teu(boxes),
        boxes_per_year=boxes,
        margin95=None if boxes == storage else whole.margin95,
        year=volumes.year_past(boxes),
        limited_by=min(elements, key=elements.__getitem__),
        elements={name: None if each == inf else each * (volumes.teu_per_box or 1) for name, each in elements.items()},
        equipment=sample.base.available.counts(plan),
        plan=record,
        measure=planner.traffic.measure,
        level=planner.level,
        first_year=volumes.first_year,
        demand_boxes=volumes.first_boxes,
        demand_teu=volumes.teu(volumes.first_boxes),
        meets_demand=boxes >= volumes.first_boxes * (1 - 1e-9),
        mend=mend,
        obstacles=in_the_way,
        fit_range=_range(terminal, [ends[0], ends[-1]]) if ends[1:] else None,
        read=terminal.read,
    )


def _range(terminal: Terminal, boxes: list[float]) -> CapacityRange:
    volumes = terminal.volumes
    teu = [each * volumes.teu_per_box for each in boxes] if volumes.teu_per_box else None
    return CapacityRange(boxes_per_year=boxes, teu_per_year=teu, year=list(map(volumes.year_past, boxes)))


def _mend(terminal: Terminal, plan: Plan, growth: float) -> tuple[FleetRecord | None, list[QuayObstacle]]:
    """From all that is available, with at least the present equipment."""
    terminal.progress("Finding what would serve the demand", 0.0)
    try:
        planner = terminal.planner(growth, naming(terminal.settings, None))
    except CannotKeepUp:
        return None, []
    record, serviceable = path.step(planner, plan)
    return (None, obstacles(planner, serviceable)) if serviceable else (record, [])
