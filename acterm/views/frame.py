"""What every document has around its answer: the method, cautions, notes, inputs and data."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from acterm.output.document import Block, Cell, Column, Document, Table, Text
from acterm.scenario.keys import is_share
from acterm.scenario.sections import leaves
from acterm.studies.steps.result import Result
from acterm.version import __version__
from acterm.views import notation
from acterm.views.assumptions import of_one_call

_REFITS = ("calibration.fitted.", "calibration.refits.")
_METHODS = {
    "buzen": "exact, by Buzen's convolution",
    "mva": "exact, by mean value analysis",
    "published": "the paper's approximate formula",
    "simulation": "simulated",
}


def method_name(method: str, approximate: bool = False) -> str:
    return "approximate, by a formula" if approximate else _METHODS[method]


def method_line(result: Result, by_chance: str = "what is marked so is simulated,") -> str:
    """`by_chance` says what takes a seed where the method is a formula."""
    method = method_name(result.method, result.approximate)
    if result.seed is None:
        return method
    if result.method == "simulation":
        return f"{method} with seed {result.seed}"
    return f"{method}; {by_chance} with seed {result.seed}"


def framed(
    result: Result,
    blocks: Callable[[], Iterable[Block]],
    subtitle: str = "",
    assumptions: Iterable[str] | None = None,
    facts: Iterable[tuple[str, str]] = (),
) -> Document:
    """The defaults are those of a study of one call. `facts` go before the scenario's keys among the inputs."""
    subtitle = subtitle or method_line(result)
    return Document(
        title=result.scenario.name,
        subtitle=subtitle,
        make_blocks=blocks,
        cautions=result.cautions,
        notes=[note for note in result.notes if note not in result.cautions],
        inputs=_inputs(result, subtitle, facts),
        assumptions=list(of_one_call(result) if assumptions is None else assumptions),
        make_data=result.to_dict,
        make_rows=result.records,
        source=result.scenario.to_dict(),
    )


def points(labelled: Iterable[tuple[str, Iterable[str]]]) -> Iterator[Text]:
    """A paragraph for each label that has any sentences."""
    for label, sentences in labelled:
        if text := " ".join(sentences):
            yield Text(text, label=label)


def _inputs(result: Result, subtitle: str, facts: Iterable[tuple[str, str]]) -> Table:
    rows: list[Sequence[Cell]] = [("acterm version", __version__), ("method", f"{result.method}: {subtitle}"), *facts]
    for key, value in leaves(result.scenario.to_dict()):
        if value not in ([], {}) and key not in ("method", "version") and not key.startswith(_REFITS):
            rows.append([key, ", ".join(map(str, value)) if isinstance(value, list | tuple) else _as_typed(key, value)])
    return Table("Inputs", "The scenario as it was used", [Column("Key"), Column("Value")], rows)


def _as_typed(key: str, value: Cell) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if key.endswith(".available") and isinstance(value, int) and value > 1:
        return f"1..{value}"
    if isinstance(value, float) and is_share(key):
        return notation.percent_as_given(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value
