"""The way into a study of the whole terminal: a scenario and its calls, at their own volume or at any other."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import cast

from acterm.arrays import Floats
from acterm.berths.terminal import as_reported, check_terminal, with_boxes_of
from acterm.errors import InputError
from acterm.investment.volumes import Volumes
from acterm.investment.yearly_calls import MIX_REPLICATIONS, YearlyCalls
from acterm.planning.fleet_planner import FleetPlanner
from acterm.records.calls import CallList, CallSource, read_calls
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST, spell_schedule
from acterm.studies.common import fleet_notes
from acterm.studies.common.preparation import Settings, prepare, read_seed
from acterm.studies.common.result import Heading
from acterm.tables.options import ReadingArguments, read_options
from acterm.terminal.plan import Plan


class CallSettings(Settings, ReadingArguments, total=False):
    """The keyword arguments of a study that plans for a list of calls."""


def planner_of(
    scenario: Scenario,
    listed: CallList,
    settings: Settings,
    arrivals: Floats | None = None,
    like: FleetPlanner | None = None,
) -> tuple[FleetPlanner, list[str]]:
    check_terminal(scenario, listed.calls)
    base, notes = prepare(with_boxes_of(scenario, listed.calls), settings)
    return FleetPlanner(base, listed, arrivals, like), notes


def naming(settings: Settings, plan: Plan | None) -> Settings:
    """The settings for this one plan, or for all that is available. They report no progress."""
    pool = plan and plan.import_yard_cranes > MOST["import_yard_cranes"]
    schedules = plan and [spell_schedule(plan.schedule[: 2 if pool else 3])]
    return settings | {"schedules": schedules or None, "agvs": plan.agvs if plan else None, "progress": None}


class Terminal:
    """`calls` is None where the scenario's `demand` makes them up."""

    def __init__(self, scenario: loader.Source, calls: CallSource | None, arguments: CallSettings) -> None:
        reading = {key: value for key, value in arguments.items() if key in (*ReadingArguments.__annotations__, "from")}
        self.settings = cast("Settings", {key: value for key, value in arguments.items() if key not in reading})
        options = read_options(cast("ReadingArguments", reading), self.settings.get("progress"))
        self.scenario, self._warnings = (
            (scenario, list[str]()) if isinstance(scenario, Scenario) else loader.load(scenario)
        )
        self.listed = None if calls is None else read_calls(calls, options)
        self.read = [self.listed.read] if self.listed and self.listed.read else []
        self.progress, self._shared_notes = options.progress, list[str]()
        self._last: FleetPlanner | None = None
        if self.listed is None and not (self.scenario.demand and self.scenario.demand.vessels):
            raise InputError(
                "The calls are missing. Give a list after the scenario, as in `acterm fleet my-terminal.yaml "
                "calls.xlsx`, or give the scenario `demand.vessels`. To try it: acterm fleet berth-plan sample-calls"
            )
        for key in (key for key, value in reading.items() if value and self.listed is None):
            raise InputError(
                f"--{key.rstrip('_').replace('_', '-')}: applies to a list of calls. Give one, or drop it."
            )

    def under(self, scenario: Scenario) -> "Terminal":
        """The same calls, read once, at a changed terminal."""
        other = copy(self)
        other.scenario = scenario
        for name in ("yearly", "volumes"):
            vars(other).pop(name, None)
        return other

    @cached_property
    def yearly(self) -> YearlyCalls:
        seed = self.settings.get("seed")
        return YearlyCalls(self.scenario, self.listed, 1 if seed is None else read_seed(seed))

    @cached_property
    def volumes(self) -> Volumes:
        return Volumes(self.scenario, self.yearly)

    def planner(
        self, growth: float | None = None, settings: Settings | None = None, replications: int | None = None
    ) -> FleetPlanner:
        """At `growth` times the calls' own volume. With None, the list and the scenario are as they are given."""
        if growth is None and self.listed:
            scenario, listed, arrivals = self.scenario, self.listed, None
        else:
            growth = 1.0 if growth is None else growth
            scenario, count = self.volumes.with_other_moves(growth), self.settings.get("replications") or replications
            listed, arrivals = self.yearly.at(
                growth, count if isinstance(count, int) and count > 1 else MIX_REPLICATIONS
            )
        planner, notes = planner_of(
            scenario, listed, self.settings if settings is None else settings, arrivals, self._last
        )
        self._last = planner
        self._shared_notes = notes
        return planner

    def notes(self, planner: FleetPlanner) -> Iterator[str]:
        yield from (*self._warnings, *planner.listed.notes)
        yield from (note for note in self._shared_notes if not note.startswith("--"))
        if "volumes" in vars(self):
            yield from self.volumes.notes()
        yield from fleet_notes.unused(self.scenario, planner, self.settings)
        yield from fleet_notes.taken_as_promises(self.listed) if self.listed else ()

    def as_reported(self, planner: FleetPlanner) -> Scenario:
        return as_reported(planner.scenario, planner.calls)


def heading(
    planner: FleetPlanner, scenario: Scenario, notes: list[str], cautions: list[str], approximate: bool
) -> Heading:
    """The arguments that all results for a list of calls share."""
    return {
        "method": planner.method,
        "scenario": scenario,
        "seed": planner.options.seed if planner.is_random else None,
        "notes": list(dict.fromkeys([*notes, *cautions])),
        "cautions": cautions,
        "approximate": approximate,
    }
