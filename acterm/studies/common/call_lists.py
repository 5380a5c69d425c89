"""The way into a study of the whole terminal: a scenario and its calls, at their own volume or at any other."""

from collections.abc import Iterator
from functools import cached_property
from typing import cast

from acterm.arrays import Floats
from acterm.berths.planner import FleetPlanner
from acterm.berths.terminal import as_reported, check_terminal, with_boxes_of
from acterm.errors import InputError
from acterm.investment.volumes import Volumes
from acterm.investment.yearly_calls import YearlyCalls
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.studies.common import fleet_notes
from acterm.studies.common.preparation import Settings, prepare, read_seed
from acterm.tables.calls import CallList, CallSource, read_calls
from acterm.tables.options import ReadingArguments, read_options


class CallSettings(Settings, ReadingArguments, total=False):
    """The keyword arguments of a study that plans for a list of calls."""


def planner_of(
    scenario: Scenario, listed: CallList, settings: Settings, arrivals: Floats | None = None
) -> tuple[FleetPlanner, list[str]]:
    check_terminal(scenario, listed.calls)
    base, notes = prepare(with_boxes_of(scenario, listed.calls), settings)
    return FleetPlanner(base, listed, arrivals), notes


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
        self._shared_notes: list[str] = []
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
        other = object.__new__(Terminal)
        other.__dict__ = {key: value for key, value in vars(self).items() if key not in ("yearly", "volumes")}
        other.scenario = scenario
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
            count = self.settings.get("replications") or replications
            listed, arrivals = self.yearly.at(growth, count if isinstance(count, int) else None)
            scenario = self.volumes.with_other_moves(growth)
        planner, notes = planner_of(scenario, listed, self.settings if settings is None else settings, arrivals)
        self._shared_notes = self._shared_notes or notes
        return planner

    def notes(self, planner: FleetPlanner) -> Iterator[str]:
        yield from (*self._warnings, *planner.listed.notes)
        yield from (note for note in self._shared_notes if not note.startswith("--"))
        if "volumes" in vars(self):
            yield from self.volumes.notes()
        yield from fleet_notes.unused(self.scenario, planner, self.settings)

    def as_reported(self, planner: FleetPlanner) -> Scenario:
        return as_reported(planner.scenario, planner.calls)
