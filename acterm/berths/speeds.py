"""How fast the vessels at work are served, by the scenario's formula.

A vessel that is alone has the long-run rate of its cranes with all the yard and all the AGVs. Side by side, each is a
small terminal of its own: its cranes, AGVs in proportion to them, and of each yard a share in proportion to its use.
Chargers, the road and other moves cannot be divided so. They slow each vessel by as much as they would slow all the
cranes at work.

Like `formula_events`, this runs both as ordinary Python and compiled. No function here has a loop: numba would
then count the references to every table at each call, which takes a third of the time.
"""

from typing import NamedTuple

from acterm.arrays import Floats, Ints
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY


class Speeds(NamedTuple):
    """The tables for some plans, which `Rates.speeds` makes.

    `units` is (plans, equipment): what other moves leave for the vessels. `alone` is laps an hour, and `slowing` what
    is left of a speed side by side; both are (plans, phases, quay cranes at work). `grid` is laps an hour by phase,
    quay cranes, and the nodes of each yard and of the fleet. `yard_places` and `fleet_places` say where between those
    nodes each count lies. `paces` is (phases, groups of cranes): the minutes that a lap takes up of one crane.
    """

    units: Ints
    alone: Floats
    slowing: Floats
    grid: Floats
    yard_places: Floats
    fleet_places: Floats
    paces: Floats
    free_lap_minutes: Floats


def yard_use(tables: Speeds, plan: int, phase: int, cranes: int, at_work: int) -> tuple[float, float]:
    """The import and export yard cranes that a vessel would keep busy if they never kept it waiting."""
    agvs_a_crane = tables.units[plan, AGVS] / at_work
    laps_a_minute = cranes / max(tables.paces[phase, QUAY], tables.free_lap_minutes[phase] / agvs_a_crane)
    return laps_a_minute * tables.paces[phase, IMPORT], laps_a_minute * tables.paces[phase, EXPORT]


def side_by_side(
    tables: Speeds, plan: int, phase: int, cranes: int, at_work: int, use_of_all: tuple[float, float]
) -> float:
    """The laps an hour of a vessel that has these `cranes` of those `at_work`. `use_of_all` sums their `yard_use`."""
    import_use, export_use = yard_use(tables, plan, phase, cranes, at_work)
    imports = tables.units[plan, IMPORT] * (import_use / use_of_all[0]) if import_use else 0.0
    exports = tables.units[plan, EXPORT] * (export_use / use_of_all[1]) if export_use else 0.0
    agvs = tables.units[plan, AGVS] * cranes / at_work
    return float(_interpolated(tables, phase, cranes, imports, exports, agvs) * tables.slowing[plan, phase, at_work])


def _interpolated(tables: Speeds, phase: int, cranes: int, imports: float, exports: float, agvs: float) -> float:
    """The laps an hour with these parts of the yard and the fleet, between the nodes around them."""
    i, import_part = _node(tables.yard_places, imports)
    e, export_part = _node(tables.yard_places, exports)
    a, fleet_part = _node(tables.fleet_places, agvs)
    grid = tables.grid

    def across_fleets(row: int, column: int) -> float:
        fewer = grid[phase, cranes, row, column, a]
        return float(fewer + (grid[phase, cranes, row, column, a + 1] - fewer) * fleet_part)

    def across_exports(row: int) -> float:
        fewer = across_fleets(row, e)
        return fewer + (across_fleets(row, e + 1) - fewer) * export_part if export_part else fewer

    fewer = across_exports(i)
    return fewer + (across_exports(i + 1) - fewer) * import_part if import_part else fewer


def _node(places: Floats, count: float) -> tuple[int, float]:
    """The node below a count that need not be whole, and how far it is towards the next."""
    whole = int(count)
    below = places[whole]
    place = below + (places[whole + 1] - below) * (count - whole)
    node = int(place)
    return node, place - node
