"""How one year of a programme fares with the units that it owns."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.investment.options import Served, YearOptions
from acterm.investment.site import Site
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.yard_needs import STORAGE
from acterm.terminal.assets import EXTENSIONS
from acterm.terminal.plan import EXPORT, IMPORT, Plan


class Year(NamedTuple):
    """One year of a programme.

    `plan` is in service, and None where there are no calls or nothing can serve them. `lacking` names the assets that
    are not there, and `yard_lacks` its storage or its service to trucks, where more cannot be had at all.
    `serviceable` is the best plan where none serves the vessels.
    """

    year: int
    boxes: float
    owned: dict[str, int]
    matched: MatchedFormula
    planner: FleetPlanner | None = None
    plan: Plan | None = None
    lacking: tuple[str, ...] = ()
    yard_lacks: tuple[str, ...] = ()
    serviceable: Plan | None = None
    keeps_reserve: bool = False

    @property
    def is_served(self) -> bool:
        return not (self.lacking or self.yard_lacks or self.serviceable)


def described(options: YearOptions, owned: dict[str, int], served: Served | None) -> Year:
    """Describe a year that owns these units. `served` is None if they do not serve its vessels."""
    site, need = options.site, options.need
    year = Year(need.year, need.boxes, owned, served.list.plans.matched if served else options.matched)
    if not need.boxes:
        return year._replace(keeps_reserve=True)
    storage = () if site.can_store(need.boxes) else (STORAGE,)
    if not (planner := site.planner_at(need.boxes, extensions := owned.get(EXTENSIONS, 0))):
        return year._replace(
            lacking=("yard_cranes" if site.outlook.has_room(extensions) else EXTENSIONS,), yard_lacks=storage
        )
    wanted = _with_its_yard(planner, served.plan) if served else _called_for(options)
    year = year._replace(
        planner=planner,
        lacking=_lacking(site, planner, wanted, owned),
        yard_lacks=tuple(dict.fromkeys([*storage, *planner.question.yard_needs.unmet(wanted)])),
    )
    if served:
        at_its_volume = served.list.plans.planner
        has_the_yard = not _lacking(site, at_its_volume, _with_its_yard(at_its_volume, served.plan), owned)
        keeps_reserve = year.is_served and has_the_yard and served.volume == need.volumes[0]
        return year._replace(plan=served.plan, keeps_reserve=keeps_reserve)
    plan, effort = site.in_service(owned), options.best_effort
    works = site.outlook.can_work(plan) and planner.available.space.allows(plan)
    serviceable = None if year.lacking else (effort and effort.serviceable) or wanted
    return year._replace(plan=plan if works else None, serviceable=serviceable)


def _called_for(options: YearOptions) -> Plan:
    assert options.best_effort, "a year that has a planner has a best effort"
    return options.best_effort.plan


def _with_its_yard(planner: FleetPlanner, plan: Plan) -> Plan:
    """The plan with the yard that storage and trucks need, or as much of that as is available."""
    for side in (IMPORT, EXPORT):
        if plan[side] < planner.question.yard_needs.least(side):
            plan = plan.having(side, max(plan[side], planner.choices.space.counts[side][0]))
    return plan


def _lacking(site: Site, planner: FleetPlanner, plan: Plan, owned: Mapping[str, int]) -> tuple[str, ...]:
    needed = site.to_own(planner, np.array([plan]), owned.get(EXTENSIONS, 0))[0]
    return tuple(asset.name for asset, count in zip(site.assets, needed, strict=True) if count > owned[asset.name])
