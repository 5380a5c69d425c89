"""Tables and framing that several studies share."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, cast

from acterm.output.document import Block, Cell, Column, Document, Table
from acterm.output.views import words
from acterm.scenario.rules import leaves
from acterm.studies.result import Result
from acterm.terminal.records import PhaseRecord, PlanRecord, Row, StationRecord, figure_of
from acterm.version import __version__

METHODS = {
    "buzen": "exact, by Buzen's convolution",
    "mva": "exact, by mean value analysis",
    "published": "the paper's approximate formula",
    "simulation": "simulated",
}


class Field(NamedTuple):
    """A column and the record key that fills it."""

    key: str
    column: Column


def share(key: str, title: str) -> Field:
    return Field(key, Column(title, 1, percent=True))


def measure(
    key: str,
    title: str,
    records: Sequence[Mapping[str, object] | None],
    *,
    finer: int = 0,
    signed: bool = False,
    like: str = "",
) -> Field:
    """A column with enough decimals for the figures under `key`, or under `like` if it holds differences of those."""
    decimals = words.decimals_for(figure_of(record, like or key) for record in records if record)
    return Field(key, Column(title, decimals + finer, signed=signed))


def record_table(
    name: str,
    title: str,
    fields: Sequence[Field],
    records: Sequence[Mapping[str, object]],
    note: str = "",
    labels: int = 1,
) -> Table:
    """The columns that no record fills are left out."""
    kept = [field for field in fields if any(record.get(field.key) is not None for record in records)]
    rows = [[cast("Cell", record.get(field.key)) for field in kept] for record in records]
    return Table(name, title, [field.column for field in kept], rows, note, labels)


def plan_table(
    name: str, title: str, plans: Sequence[PlanRecord], extra: Sequence[Field] = (), note: str = ""
) -> Table:
    fields = [
        Field("schedule", Column("Cranes")),
        Field("agvs", Column("AGVs", 0)),
        measure("hours", "Hours", plans),
        measure("hours_margin95", "+/- 95%", plans, like="hours", finer=1),
        measure("cost", "Cost", plans),
        *extra,
    ]
    return record_table(
        name, title, fields, [{**plan, "schedule": words.schedule(plan)} for plan in plans], note, labels=2
    )


def station_table(stations: Sequence[StationRecord], name: str = "Stations") -> Table:
    fields = [
        Field("label", Column("Station")),
        Field("count", Column("Count", 0)),
        share("utilization", "Busy"),
        share("idle_rate", "Idle"),
        share("all_idle_probability", "All idle"),
        Field("agvs_present", Column("AGVs present", 2)),
        Field("agvs_queueing", Column("AGVs queued", 2)),
        Field("wait_minutes", Column("Wait, min/lap", 2)),
    ]
    return record_table(name, "Stations", fields, labelled(stations))


def labelled(stations: Sequence[StationRecord]) -> list[Row]:
    return [{**station, "label": words.GROUPS[station["station"]]} for station in stations]


def phase_tables(phases: Sequence[PhaseRecord]) -> Iterator[Table]:
    """Nothing for a call of one phase."""
    if len(phases) > 1:
        rows = [{**p, "now": words.groups(p["limited_by"]), "end": words.groups(p["bottlenecks"])} for p in phases]
        fields = [
            Field("phase", Column("Phase")),
            Field("boxes", Column("Boxes", 0)),
            Field("hours", Column("Hours", words.decimals_for([sum(phase["hours"] for phase in phases)]))),
            Field("now", Column("Held back by")),
            Field("end", Column("Bottleneck")),
        ]
        yield record_table(
            "Phases", "Phases", fields, rows, "The bottleneck is what would hold a phase back with any fleet."
        )


def document(result: Result, blocks: Sequence[Block]) -> Document:
    method = METHODS[result.method] + ("" if result.seed is None else f" with seed {result.seed}")
    facts: list[list[Cell]] = [["acterm version", __version__], ["method", f"{result.method}: {method}"]]
    for key, value in leaves(result.scenario.to_dict()):
        if value not in ([], {}) and key not in ("method", "version"):
            facts.append([key, ", ".join(map(str, value)) if isinstance(value, list) else _as_typed(key, value)])
    inputs = Table("Inputs", "The scenario as it was used", [Column("Key"), Column("Value")], facts)
    return Document(result.scenario.name, method, blocks, result.notes, inputs, list(_assumptions(result)))


def _as_typed(key: str, value: Cell) -> Cell:
    if key.endswith(".available") and isinstance(value, int) and value > 1:
        return f"1..{value}"
    if isinstance(value, float) and key.endswith(("double_cycling", "confidence")):
        return f"{words.plain(100 * value)}%"
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _assumptions(result: Result) -> Iterator[str]:
    yield (
        "A fixed fleet of AGVs circles between the quay cranes and the yard cranes. An AGV waits under a crane until "
        "it is served, in order of arrival. Roads do not congest, and there are no breakdowns, breaks or hatch moves."
    )
    yield (
        "The call discharges, then double cycles, then loads. A yard side is paid only in the phases in which it "
        "works; everything else is paid throughout."
    )
    yield (
        "With a shared queue an AGV takes the first free crane, which is the best that dispatching can do. With a "
        "queue for each crane it is sent to one at random, which is cautious. A real terminal lies between."
    )
    if result.method == "simulation":
        yield (
            "Times vary at random with the stated cv (gamma distributed). A simulated call runs from all AGVs at the "
            "quay to the end of the last lap. Figures are means over many calls; +/- is a 95% confidence interval."
        )
    else:
        yield (
            "Crane times vary at random by as much as they are long (exponential times); steadier cranes need fewer "
            "AGVs. Hours are long-run means: a single call can be earlier or later, and starting up adds a little."
        )
    if result.scenario.agvs.charging:
        yield "After each lap an AGV may go to charge, at random and as often as its driving requires on average."
    yield "Costs are in the currency of the scenario's prices."
    yield "The model is that of Zhang, Li and Wu (2022), Sustainability 14, 16869, corrected and extended."
