"""How fast the vessels at work are served, by the scenario's formula.

A vessel that is alone has the long-run rate of its cranes with all the yard and all the AGVs. Side by side, each is a
small terminal of its own: its cranes, AGVs in proportion to them, and of each yard a share in proportion to its use.
Chargers, the road and other moves cannot be divided so. They slow each vessel by as much as they would slow all the
cranes at work.

Like `formula_events`, this runs both as ordinary Python and compiled.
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


def side_by_side(
    tables: Speeds, plan: int, vessels: int, cranes: list[int], phases: list[int], speeds: list[float]
) -> None:
    """Put in `speeds` the laps an hour of so many vessels, given the cranes and the phase of each."""
    at_work, paces = 0, tables.paces
    for vessel in range(vessels):
        at_work += cranes[vessel]
    agvs_a_crane = tables.units[plan, AGVS] / at_work
    import_use = export_use = 0.0
    for vessel in range(vessels):
        # For now, the laps a minute that its cranes and AGVs would do if the yard never kept them waiting.
        phase = phases[vessel]
        speeds[vessel] = cranes[vessel] / max(paces[phase, QUAY], tables.free_lap_minutes[phase] / agvs_a_crane)
        import_use += speeds[vessel] * paces[phase, IMPORT]
        export_use += speeds[vessel] * paces[phase, EXPORT]
    imports_a_use = tables.units[plan, IMPORT] / import_use if import_use else 0.0
    exports_a_use = tables.units[plan, EXPORT] / export_use if export_use else 0.0
    for vessel in range(vessels):
        phase, own = phases[vessel], cranes[vessel]
        imports = speeds[vessel] * paces[phase, IMPORT] * imports_a_use
        exports = speeds[vessel] * paces[phase, EXPORT] * exports_a_use
        undisturbed = _interpolated(tables, phase, own, imports, exports, own * agvs_a_crane)
        speeds[vessel] = undisturbed * tables.slowing[plan, phase, at_work]


def _interpolated(tables: Speeds, phase: int, cranes: int, imports: float, exports: float, agvs: float) -> float:
    """The laps an hour with these parts of the yard and the fleet, between the nodes around them."""
    grid = tables.grid
    i, import_part = _node(tables.yard_places, imports)
    e, export_part = _node(tables.yard_places, exports)
    a, fleet_part = _node(tables.fleet_places, agvs)
    speed = 0.0
    for row in range(i, i + 2 if import_part else i + 1):
        row_weight = import_part if row > i else 1 - import_part
        for column in range(e, e + 2 if export_part else e + 1):
            weight = row_weight * (export_part if column > e else 1 - export_part)
            fewer, more = grid[phase, cranes, row, column, a], grid[phase, cranes, row, column, a + 1]
            speed += weight * (fewer + (more - fewer) * fleet_part)
    return speed


def _node(places: Floats, count: float) -> tuple[int, float]:
    """The node below a count that need not be whole, and how far it is towards the next."""
    whole = int(count)
    below = places[whole]
    place = below + (places[whole + 1] - below) * (count - whole)
    node = int(place)
    return node, place - node
