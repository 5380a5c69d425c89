"""What every study's result has."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Protocol, Self, TypedDict

from acterm.planning.planner import Planner
from acterm.scenario.model import Scenario
from acterm.studies.steps.notes import cautions, precision_notes
from acterm.terminal.records import PlanRecord, Row
from acterm.version import __version__

# A program may read a CSV's columns by their place. So those that came with later releases stand last, in the order
# in which they came: these, then a result's own `_last_columns`, those of the yard, and those of a year's work.
_LAST = (
    "cost_per_box",
    "boxes_per_crane_hour",
    "agvs_per_quay_crane",
    "quay_waiting_share",
    "charging_owed_hours",
    "approximate",
    "approximate_hours",
    "approximate_cost",
    "scenario",
    "acterm_version",
    "yard_cranes",
    "other_wait_minutes",
    "extrapolated",
    "real_hours",
)
_OF_THE_YARD = (
    "blocks",
    "landside_cranes",
    "cost_blocks",
    "yard_sized_by",
    "truck_wait_minutes",
    "truck_wait_approximate",
)
_OF_A_YEARS_WORK = (
    "handled_boxes",
    "keeps_reserve",
    "manned_hours",
    *(f"opex_{part}" for part in ("upkeep", "running", "crew", "energy", "berth", "fixed")),
)


class Presenter(Protocol):
    """Shows and saves a result. The Python API gives each result one, since studies know nothing of their views."""

    def as_html(self, result: "Result") -> str: ...

    def save(self, result: "Result", path: str | os.PathLike[str], decimal_comma: bool, force: bool) -> None: ...


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """A study's answer. Its attributes are the keys of its JSON, and hold plain dicts, lists and numbers.

    `cautions` are those of the notes that belong in the answer itself. `approximate` says that a formula stood in for
    a simulation.
    """

    method: str
    scenario: Scenario
    seed: int | None
    notes: list[str]
    cautions: Sequence[str] = ()
    approximate: bool = False
    _presenter: Presenter | None = None

    def _rows(self) -> Iterable[Row]:
        raise NotImplementedError

    def _last_columns(self) -> Sequence[str]:
        return ()

    def records(self) -> list[Row]:
        """The flat rows of the study's CSV, ready for `pandas.DataFrame`."""
        rows = [row | {"scenario": self.scenario.name, "acterm_version": __version__} for row in self._rows()]
        keys = dict.fromkeys(key for keys in dict.fromkeys(map(tuple, rows)) for key in keys)
        places = {
            key: place for place, key in enumerate([*_LAST, *self._last_columns(), *_OF_THE_YARD, *_OF_A_YEARS_WORK])
        }
        blank: Row = dict.fromkeys(sorted(keys, key=lambda key: places.get(key, -1)))
        return [blank | row for row in rows]

    def to_dict(self) -> dict[str, Any]:
        """The study's JSON object."""
        values = {name: getattr(self, name) for name in self._keys()}
        return {"acterm_version": __version__, **values, "scenario": self.scenario.to_dict()}

    def save(self, path: str | os.PathLike[str], *, decimal_comma: bool = False, force: bool = False) -> None:
        """Write a .csv, .json, .xlsx, .html, .png or .svg file, as the option -o does; of a calibration, also .yaml.

        Raises InputError if that cannot be done, and leaves an existing file whole. Only `force` replaces a .yaml
        file, and nothing replaces one that the result was made from.
        """
        assert self._presenter, "results come from the functions of acterm"
        self._presenter.save(self, path, decimal_comma, force)

    def handed_out(self, presenter: Presenter, files: Mapping[Path, str]) -> Self:
        """The same result, and any results in it, with a presenter and a scenario that remembers its input files."""
        parts: dict[str, Any] = {
            name: part.handed_out(presenter, files) for name, part in vars(self).items() if isinstance(part, Result)
        }
        return replace(self, scenario=self.scenario.made_from(files), _presenter=presenter, **parts)

    def _keys(self) -> list[str]:
        return [field.name for field in fields(self) if not field.name.startswith("_")]

    def _repr_html_(self) -> str | None:
        return self._presenter.as_html(self) if self._presenter else None

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {self.scenario.name!r}: {', '.join(self._keys())}>"


class Heading(TypedDict):
    method: str
    scenario: Scenario
    seed: int | None
    notes: list[str]
    cautions: list[str]
    approximate: bool


def heading(planner: Planner, notes: Iterable[str], plan: PlanRecord | None = None) -> Heading:
    """The arguments that all results share, for an answer about this plan."""
    warned = list(cautions(planner, plan))
    return {
        "method": planner.method,
        "scenario": planner.scenario,
        "seed": planner.options.seed if planner.method == "simulation" else None,
        "notes": list(dict.fromkeys([*notes, *precision_notes(planner, [plan] if plan else []), *warned])),
        "cautions": warned,
        "approximate": planner.approximate,
    }


def difference(after: float, before: float) -> float:
    """Subtract `before` from `after`, and give exactly 0 where only rounding separates them."""
    return after - before if abs(after - before) > 1e-11 * abs(before) else 0.0


def subject_notes(planner: Planner) -> list[str]:
    if planner.space.size == 1 or planner.choice.plans:
        return []
    return ["No plan meets the deadline, so this is the fastest plan. `acterm solve` says what is in the way."]
