"""The way into every study: from what a caller gives to a planner, and the notes that go with it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypedDict, TypeVar

from acterm.errors import InputError, shown
from acterm.planning.methods import planner_for
from acterm.planning.planner import Options, Planner
from acterm.progress import Progress
from acterm.scenario import loader, numbers, overrides, ranges, rules
from acterm.scenario.editing import with_value
from acterm.scenario.model import Scenario
from acterm.simulation.sampling import MOST_REPLICATIONS
from acterm.studies.steps import unused
from acterm.studies.steps.notes import notes_for
from acterm.terminal import vessel_cranes
from acterm.terminal.plan import EQUIPMENT
from acterm.terminal.yard import YardLayout

T = TypeVar("T")

_REPLICATIONS = numbers.Number("count", 2, MOST_REPLICATIONS)
_PRECISION = numbers.Number("share", 1e-5, 0.05, "0.2%")


class Settings(TypedDict, total=False):
    """The keyword arguments that every study takes."""

    schedules: Sequence[str] | None
    agvs: int | str | Sequence[int] | None
    seed: int | None
    replications: int | None
    precision: float | str | None
    progress: Progress | None


class StudyInputs(NamedTuple):
    """A scenario, narrowed to any named schedules and fleets; the checked options; and the scenario's warnings."""

    scenario: Scenario
    options: Options
    notes: list[str]


def read_inputs(source: loader.Source, settings: Settings) -> StudyInputs:
    """Load the scenario, check the options, and narrow it to what they name. It needs no workload."""
    for unknown in settings.keys() - Settings.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {unknown!r}; known: {', '.join(Settings.__annotations__)}")
    scenario, notes = (source, list[str]()) if isinstance(source, Scenario) else loader.load(source)
    options = _options(settings)
    if changes := _narrowing(scenario, options.named, settings):
        scenario = loader.load(scenario, changes).scenario
    return StudyInputs(scenario, options, notes)


def prepare(source: loader.Source, settings: Settings, *, simulates: bool = False) -> tuple[Planner, list[str]]:
    """Make the planner for one call, with its notes. `simulates` says that the study always runs a simulation."""
    scenario, options, notes = read_inputs(source, settings)
    if not (scenario.workload.imports or scenario.workload.exports):
        raise InputError(f"workload: {rules.NO_BOXES} Or plan the whole terminal with `acterm fleet`.")
    planner = planner_for(scenario, options)
    notes += notes_for(planner, simulates)
    if not simulates and planner.method != "simulation":
        notes += unused_settings(settings, planner.method)
    return planner, notes


def with_named_quay_cranes(scenario: Scenario, changes: Sequence[overrides.Override]) -> Scenario:
    """The scenario for one call, with its limit on a vessel's cranes raised to any quay cranes that options name.

    A limit that an option gives itself stays.
    """
    changed = {".".join(change.path) for change in changes}
    limit, named = vessel_cranes.most_for_the_call(scenario), scenario.quay_cranes.available[-1]
    if "quay_cranes.available" in changed and "quay.cranes_per_call" not in changed and limit and limit < named:
        return with_value(scenario, "quay.cranes_per_call", named)
    return scenario


def unused_settings(settings: Settings, method: str) -> list[str]:
    """The note for a study that does not simulate."""
    return list(unused.notes(None, settings, unused.Because.NOT_SIMULATED, method=method))


def read_option(option: str, read: Callable[[Any], T], value: object) -> T:
    try:
        return read(value)
    except ValueError as fault:
        raise InputError(f"{option}: {fault}") from None


def _options(settings: Settings) -> Options:
    named = settings.get("schedules") or ()
    rows = [named] if isinstance(named, str) else named
    options = Options(tuple(read_option("--schedule", ranges.schedule, row) for row in rows))
    seed, replications, precision = settings.get("seed"), settings.get("replications"), settings.get("precision")
    if replications is not None and precision is not None:
        raise InputError("--replications: a fixed count cannot be combined with --precision. Keep one.")
    if seed is not None:
        options = options._replace(seed=read_seed(seed))
    if replications is not None:
        options = options._replace(replications=int(read_option("--replications", _REPLICATIONS, replications)))
    if precision is not None:
        options = options._replace(precision=read_option("--precision", _PRECISION, precision))
    return options._replace(progress=settings.get("progress") or options.progress)


def read_seed(value: object) -> int:
    if not str(value).isdecimal() or len(str(value)) > 30:
        raise InputError(f"--seed: {shown(value)} is not a seed. Write a whole number from 0, of up to 30 digits.")
    return int(str(value))


def _narrowing(scenario: Scenario, named: Sequence[ranges.Schedule], settings: Settings) -> list[overrides.Override]:
    """Turn named schedules and fleets into changes to the scenario, so that results state it as it was used."""
    changes, agvs, rows = [], settings.get("agvs"), settings.get("schedules") or ()
    if not scenario.is_pooled and any(map(ranges.is_of_a_pool, [rows] if isinstance(rows, str) else rows)):
        raise InputError(f"--schedule: one count of yard cranes is a pool's. {rules.NOT_POOLED}")
    size = YardLayout.of(scenario).cranes_a_block or 1
    for pool in (sum(row[1:]) for row in named):
        if pool % size:
            raise InputError(f"--schedule: {rules.no_whole_blocks(pool, size)}")
    if agvs is not None:
        fleets = ranges.exactly(str(agvs)) if not isinstance(agvs, list | tuple | range) else agvs
        changes += overrides.override("agvs.available", fleets, "agvs")
    if named:
        changes += overrides.override("schedules", list(map(ranges.spell_schedule, named)), "--schedule")
        for key, counts in zip(EQUIPMENT, zip(*named, strict=True), strict=False):
            if getattr(scenario, key) and all(counts):
                changes += overrides.override(f"{key}.available", sorted(set(counts)), "--schedule")
        if scenario.is_pooled and (pools := sorted({sum(row[1:]) for row in named} - {0})):
            changes += overrides.override("yard.available", pools, "--schedule")
    return changes
