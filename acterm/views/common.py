"""Tables and framing that several studies share."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, cast

from acterm.output.document import Block, Cell, Column, Document, Framing, Table, Text
from acterm.scenario.rules import leaves
from acterm.studies.common.result import Result
from acterm.terminal.records import PhaseRecord, PlanRecord, Row, StationRecord, figure_of
from acterm.version import __version__
from acterm.views import inputs, vehicles, words
from acterm.views.assumptions import assumptions

_REFITS = ("calibration.fitted.", "calibration.refits.")
METHODS = {
    "buzen": "exact, by Buzen's convolution",
    "mva": "exact, by mean value analysis",
    "published": "the paper's approximate formula",
    "simulation": "simulated",
}


def method_name(method: str, approximate: bool = False) -> str:
    return "approximate, by a formula" if approximate else METHODS[method]


class Field(NamedTuple):
    """A column and the record key that fills it."""

    key: str
    column: Column


QUEUE_FIELDS = (
    Field("agvs_queueing", Column("AGVs queued", 2)),
    Field("wait_minutes", Column("Wait a lap (min)", 2)),
)
OTHER_WAIT = Field("other_wait_minutes", Column("Wait of other moves (min)", 1))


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
    name: str,
    title: str,
    plans: Sequence[PlanRecord],
    currency: str | None,
    extra: Sequence[Field] = (),
    note: str = "",
) -> Table:
    fields = [
        Field("schedule", Column("Cranes")),
        Field("agvs", Column("AGVs", 0)),
        measure("hours", "Hours", plans),
        measure("hours_margin95", "95% margin", plans, like="hours"),
        measure("cost", words.money_title("Cost", currency), plans),
        *extra,
        measure("cost_per_box", words.money_title("Cost a box", currency), plans),
        *([Field("boxes_per_crane_hour", Column("Boxes a crane-hour", 1))] if len(extra) < 2 else []),
    ]
    return record_table(
        name, title, fields, [{**plan, "schedule": words.schedule(plan)} for plan in plans], note, labels=2
    )


def measures_table(plan: PlanRecord, currency: str | None) -> Table:
    fields = [
        measure("cost_per_box", words.money_title("Cost a box", currency), [plan]),
        Field("boxes_per_crane_hour", Column("Boxes a quay crane-hour", 1)),
        Field("agvs_per_quay_crane", Column("AGVs a quay crane", 1)),
        share("quay_waiting_share", "Quay crane time waiting for AGVs"),
        OTHER_WAIT,
    ]
    return record_table("Measures", "The plan's measures", fields, [plan], labels=0)


def station_table(stations: Sequence[StationRecord], name: str = "Stations") -> Table:
    fields = [
        Field("label", Column("Station")),
        Field("count", Column("Count", 0)),
        share("utilization", "Busy"),
        share("idle_rate", "Idle"),
        *([share("stopped_share", "Stopped")] if any(station["stopped_share"] for station in stations) else []),
        share("all_idle_probability", "All idle"),
        Field("agvs_present", Column("AGVs present", 2)),
        *QUEUE_FIELDS,
    ]
    return record_table(name, "Stations", fields, labelled(stations), road_note(stations).strip())


def labelled(stations: Sequence[StationRecord]) -> list[Row]:
    """The road has no count."""
    return [
        {
            **station,
            "label": words.GROUPS[station["station"]],
            **({"count": None} if station["station"] == "road" else {}),
        }
        for station in stations
    ]


def road_note(stations: Sequence[StationRecord]) -> str:
    note = " The road is busy by the share of its capacity in use, and its wait is what congestion adds to the drives."
    return note if stations[-1]["station"] == "road" else ""


def charging_owed(plan: PlanRecord, result: Result) -> Iterator[Text]:
    """Unless a caution has said it."""
    if (hours := plan.get("charging_owed_hours")) and not any("still owed" in each for each in result.cautions):
        yield Text(f"When the call ends, {words.figure(hours, 2)} charger-hours of charging are still owed.")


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


def method_line(result: Result) -> str:
    method = method_name(result.method, result.approximate)
    if result.seed is None:
        return method
    others = "the calls are drawn" if hasattr(result, "measure") else "what is marked so is simulated,"
    in_part = "" if result.method == "simulation" else f"; {others}"
    return f"{method}{in_part} with seed {result.seed}"


def document(result: Result, blocks: Sequence[Block]) -> Document:
    if blocks and isinstance(framing := blocks[0], Framing):
        blocks = blocks[1:]
    else:
        framing = Framing(method_line(result), list(assumptions(result)), ())
    # Cautions follow the first answer.
    place = next((i + 1 for i, b in enumerate(blocks) if isinstance(b, Text) and b.style == "lead"), 0)
    blocks = [*blocks[:place], *(Text(each, "caution") for each in result.cautions), *blocks[place:]]
    notes = [note for note in result.notes if note not in result.cautions]
    facts: list[Sequence[Cell]] = [("acterm version", __version__), ("method", f"{result.method}: {framing.subtitle}")]
    facts += framing.facts
    for key, value in leaves(result.scenario.to_dict()):
        if value not in ([], {}) and key not in ("method", "version") and not key.startswith(_REFITS):
            facts.append([key, ", ".join(map(str, value)) if isinstance(value, list) else _as_typed(key, value)])
    table = Table("Inputs", "The scenario as it was used", [Column("Key"), Column("Value")], facts)
    said = vehicles.Naming(result)
    return Document(result.scenario.name, framing.subtitle, said(blocks), said(notes), table, said(framing.assumptions))


def _as_typed(key: str, value: Cell) -> Cell:
    if key.endswith(".available") and isinstance(value, int) and value > 1:
        return f"1..{value}"
    if isinstance(value, float) and inputs.is_share(key):
        return f"{words.plain(100 * value)}%"
    return int(value) if isinstance(value, float) and value.is_integer() else value
