"""What to order, and when, to serve the coming years."""

from dataclasses import dataclass
from functools import partial
from typing import Unpack

from acterm.berths.records import QuayObstacle
from acterm.errors import InputError
from acterm.investment import assets
from acterm.investment.path import Path, follow
from acterm.investment.records import CaseRecord, InvestRange, Order, YearRecord
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.scenario.model import Finance
from acterm.studies.common import fleet_notes
from acterm.studies.common.call_lists import CallSettings, Terminal, heading
from acterm.studies.common.fleet_fit_range import extreme_refits
from acterm.studies.common.result import Result
from acterm.tables.what_was_read import FileRead
from acterm.terminal.plan import Plan
from acterm.terminal.records import Row

_SERVICE = ("on_time_share", "waiting_ratio", "mean_stay_hours")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class InvestResult(Result):
    """`runs_out` is the first year that cannot be served, and `obstacles` are what is then in the way of the calls."""

    years: list[YearRecord]
    orders: list[Order]
    residual_value: float
    present_cost: float
    cost_per_box: float
    npv: float | None
    cases: list[CaseRecord]
    measure: str
    level: float
    runs_out: int | None
    obstacles: list[QuayObstacle]
    storage_boxes: float | None
    fit_range: InvestRange | None
    read: list[FileRead]

    def _rows(self) -> list[Row]:
        return [self._row(year) for year in self.years]

    def _row(self, year: YearRecord) -> Row:
        row: Row = {key: value for key, value in year.items() if not isinstance(value, dict | list) and key != "plan"}
        row |= {
            key: value
            for key, value in (year["plan"] or {}).items()
            if key in (*Plan._fields, "yard_cranes", *_SERVICE)
        }
        for kind, counts in (("owned", year["owned"]), ("bought", year["bought"]), ("replaced", year["replaced"])):
            row |= {f"{kind}_{group}": count for group, count in counts.items()}
        flag = {"approximate": True} if self.approximate else {}
        return row | {"limited_by": " ".join(year["limited_by"]), "method": self.method, **flag}


def invest(
    scenario: loader.Source, calls: CallSource | None = None, *, cases: bool = False, **arguments: Unpack[CallSettings]
) -> InvestResult:
    """Find each year's additions with the least yearly cost that keep the service level, and what they come to.

    `calls` is a path, a list of dicts or a DataFrame; without it, they are made from the scenario's `demand`. With
    `cases`, each of the scenario's cases is planned too.
    """
    with loader.placed(scenario):
        terminal = Terminal(scenario, calls, arguments)
        if terminal.settings.get("schedules"):
            raise InputError(
                "--schedule: invest chooses the cranes. Give what there is as `owned`, and limits as `available`."
            )
        if cases and not terminal.scenario.cases:
            raise InputError("--cases: the scenario has none. Add, say, `cases: {slow growth: {demand.growth: 2%}}`.")
        variants = {
            name: terminal.under(loader.vary(terminal.scenario, changes, f"case {name}").scenario)
            for name, changes in terminal.scenario.cases.items()
            if cases
        }
        return _study(terminal, variants)


def _path(terminal: Terminal, name: str = "") -> Path:
    """Only the base's, which has no name, says what is in the way."""
    scenario, volumes = terminal.scenario, terminal.volumes
    planner = terminal.planner(volumes.growth_by(volumes.start))
    owned, most = assets.assets_of(scenario, planner.work), tuple(counts[-1] for counts in planner.choices.space.counts)
    assets.check(
        scenario, owned, most, "price", "Add `price: 500000` and `life: 12 years`, with your own figures for one unit."
    )

    def progress(year: int, share: float) -> None:
        terminal.progress(f"Planning {year}{name and ', '}{name}", share)

    quietly = partial(terminal.planner, settings=terminal.settings | {"progress": None})
    return follow(quietly, volumes, owned, scenario.finance or Finance(), progress, explains=not name)


def _study(terminal: Terminal, variants: dict[str, Terminal]) -> InvestResult:
    path, volumes = _path(terminal), terminal.volumes
    planner, plans = (
        terminal.planner(volumes.growth_by(volumes.start)),
        [year["plan"] for year in path.years if year["plan"]],
    )
    notes, cautions = list(terminal.notes(planner)), list(fleet_notes.cautions(planner, plans[0]))
    if terminal.scenario.cases and not variants:
        notes.append("cases: not used. Add --cases to plan each of them too.")
    if volumes.demand.growth is None and not volumes.demand.by_year:
        notes.append("Neither demand.growth nor demand.by_year is given, so the volume stays level.")
    refits = [_path(each, "a refit") for each in extreme_refits(terminal, planner, Plan.of(plans[0]), notes)]
    return InvestResult(
        **heading(planner, terminal.scenario, notes, cautions, any(plan.get("approximate") for plan in plans)),
        years=path.years,
        orders=path.orders,
        **path.totals,
        cases=[_case(name, _path(each, name)) for name, each in variants.items()],
        measure=planner.traffic.measure,
        level=planner.level,
        runs_out=path.runs_out,
        obstacles=path.obstacles,
        storage_boxes=volumes.storage_boxes,
        fit_range=_range([path, *refits]) if refits else None,
        read=terminal.read,
    )


def _case(name: str, path: Path) -> CaseRecord:
    growth = [order for order in path.orders if order["kind"] == "growth"]
    now = max(path.years[0]["year"], min((order["order_year"] for order in growth), default=0))
    return {
        "name": name,
        **path.totals,
        "first_orders": [each for each in growth if each["order_year"] <= now],
        "runs_out": path.runs_out,
    }


def _range(paths: list[Path]) -> InvestRange:
    costs = [path.totals["present_cost"] for path in paths]
    bought = {
        group: [sum(year["bought"][group] for year in path.years) for path in paths]
        for group in paths[0].years[0]["bought"]
    }
    return InvestRange(
        runs_out=min(filter(None, (path.runs_out for path in paths)), default=None),
        present_cost=[min(costs), max(costs)],
        bought={group: [min(each), max(each)] for group, each in bought.items()},
    )
