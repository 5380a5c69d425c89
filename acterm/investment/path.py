"""Year by year, the additions with the least yearly cost that keep the service level. Nothing is sold."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.records import FleetRecord, QuayObstacle
from acterm.investment import money
from acterm.investment.assets import Asset
from acterm.investment.records import Order, Totals, YearRecord
from acterm.investment.volumes import Volumes
from acterm.planning import fleet_search
from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_obstacles import obstacles
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.plan_figures import record_of
from acterm.scenario.model import HOURS_A_YEAR, Finance
from acterm.terminal.plan import CHARGERS, POOL, Plan

_A_YEARS_EFFORT = 0.25  # Of a whole search's: it starts from the year before.
STORAGE = "storage"


class Path(NamedTuple):
    """`obstacles` are those of the first year in which no equipment serves."""

    years: list[YearRecord]
    orders: list[Order]
    totals: Totals
    obstacles: list[QuayObstacle]

    @property
    def runs_out(self) -> int | None:
        return next((year["year"] for year in self.years if not year["meets_service_level"]), None)


class Step(NamedTuple):
    """The best plan from what there is. If it misses the service level, `serviceable` is the one that misses least."""

    record: FleetRecord
    serviceable: Plan | None = None


def step(planner: FleetPlanner, least: Plan, share: float = _A_YEARS_EFFORT) -> Step:
    """With at least this equipment. Only a price on the berth's time makes more than is needed worth having."""
    planner.keep_at_least(least)
    start = np.array([least]) if planner.choices.space.holds(least) else None
    if start is not None and not planner.tariff.berth and (own := record_of(planner, least))["meets_service_level"]:
        return Step(own)
    if start is None and least.agvs:
        start = planner.choices.plans(planner.choices.whole.low[:1])
    tried = fleet_search.find(planner, [planner.goal()], start, share if start is not None else 1.0)
    if len(best := tried.best(planner.goal())):
        return Step(record_of(planner, Plan(*best[0].tolist())))
    best, serviceable = tried.best(tried.best_effort()), tried.most_serviceable()
    return Step(record_of(planner, Plan(*best[0].tolist())), Plan(*serviceable[0].tolist()))


def _owning(assets: Sequence[Asset], years: float) -> Callable[[Ints], Floats]:
    """What plans cost to own for so many years, spares included."""
    planned = [asset for asset in assets if asset.group != CHARGERS]

    def cost(plans: Ints) -> Floats:
        each = [np.ceil(plans[:, asset.group] / asset.availability - 1e-9) * asset.yearly_cost for asset in planned]
        return np.asarray(years * np.sum(each, axis=0))

    return cost


def _in_service(assets: Sequence[Asset], owned: Mapping[str, int]) -> Plan:
    counts = {asset.group: asset.in_service(owned[asset.name]) for asset in assets}
    return Plan._make(counts.get(group, 0) for group in range(CHARGERS))


def follow(
    planner_at: Callable[[float], FleetPlanner],
    volumes: Volumes,
    assets: Sequence[Asset],
    finance: Finance,
    progress: Callable[[int, float], None],
    explains: bool = True,
) -> Path:
    """`planner_at` gives the terminal at a growth. `progress` hears the year and the share done."""
    owned, years = {asset.name: asset.owned for asset in assets}, list[YearRecord]()
    in_the_way: list[QuayObstacle] = []
    first, planner = volumes.start, None
    for year in range(first, first + finance.years):
        progress(year, (year - first) / finance.years)
        boxes, record, limited_by = volumes.boxes_in(year), None, list[str]()
        try:
            planner = planner_at(volumes.growth_by(year))
        except CannotKeepUp:
            if planner is None:
                raise
            limited_by.append(POOL)
        else:
            planner.scorer.own_by(
                _owning(assets, planner.work.boxes / boxes), HOURS_A_YEAR * planner.work.boxes / boxes
            )
            record, serviceable = step(planner, _in_service(assets, owned))
            if serviceable and explains:
                in_the_way = in_the_way or obstacles(planner, serviceable)
                limited_by += [each["group"] for each in in_the_way if each["enough_alone"]] or [
                    each["group"] for each in in_the_way
                ]
        limited_by += [STORAGE] * (boxes > (volumes.storage_boxes or np.inf) * (1 + 1e-9))
        needed = (*Plan.of(record), planner.work.chargers) if record else (0,) * (CHARGERS + 1)
        bought = {
            each.name: max(each.to_own(needed[each.group]) - owned[each.name], 0) * bool(each.life) for each in assets
        }
        owned = {name: count + bought[name] for name, count in owned.items()}
        upkeep = sum(owned[asset.name] * asset.price * asset.upkeep for asset in assets)
        years.append(
            YearRecord(
                year=year,
                teu=volumes.teu(boxes),
                boxes=boxes,
                plan=record,
                owned=owned,
                bought=bought,
                replaced=dict.fromkeys(owned, 0),
                capex=0.0,
                opex=upkeep + money.running_costs(planner, record, assets, boxes),
                revenue=None if finance.revenue_per_box is None else finance.revenue_per_box * boxes,
                discount_factor=(1 + finance.discount_rate) ** (first - year),
                meets_service_level=bool(record and record["meets_service_level"]) and not limited_by,
                limited_by=limited_by,
            )
        )
    purchases = money.purchases(assets, [year["bought"] for year in years])
    for each in purchases:
        years[each.year]["capex"] += each.units * each.asset.price
        years[each.year]["replaced"][each.asset.name] += each.units * (each.kind == "replacement")
    return Path(years, list(money.orders(purchases, first)), money.totals(years, purchases, finance), in_the_way)
