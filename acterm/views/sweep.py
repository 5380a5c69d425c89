"""A sweep as the paper's Tables 2 and 3 and its Figures 3 to 6."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Literal, NamedTuple

from acterm.errors import InputError, shown
from acterm.output.document import Block, Cell, Column, Document, LineChart, Mark, Series, Table, Text
from acterm.studies.sweep import SweepResult, cheapest_on_time, rank
from acterm.terminal.plan import Plan
from acterm.terminal.records import PlanRecord, Row
from acterm.version import __version__
from acterm.views import notation, wording
from acterm.views.catalogue import column
from acterm.views.frame import framed
from acterm.views.solve import outcome
from acterm.views.wording import Wording

MOST_PLANS_SHOWN = 10_000
_MOST_LINES = 7


class Metric(NamedTuple):
    sheet: str
    title: str
    axis: str
    key: Literal["cost", "hours", "quay_waiting_share", "wait_minutes", "boxes_per_hour"]


METRICS = {
    "cost": Metric("Cost", "Cost", "Cost", "cost"),
    "hours": Metric("Hours", "Hours", "Time to finish (hours)", "hours"),
    "idle": Metric("QC idle rate", "Quay crane idle rate", "Idle (% of the time)", "quay_waiting_share"),
    "waiting": Metric("AGV waiting", "{vehicle} waiting, minutes a lap", "Waiting (minutes a lap)", "wait_minutes"),
    "throughput": Metric("Throughput", "Boxes an hour", "Throughput (boxes an hour)", "boxes_per_hour"),
}
TABLES = ("cost", "hours")
CHARTS = ("cost", "hours", "idle", "waiting")


def metrics_named(options: Iterable[str]) -> list[str]:
    metrics = list(dict.fromkeys(name.strip().lower() for names in options for name in names.split(",")))
    for unknown in set(metrics) - set(METRICS):
        raise InputError(f"--metric: {shown(unknown)} is not known. Write one of: {', '.join(METRICS)}.")
    return metrics


def document(result: SweepResult, metrics: Sequence[str] = (), wide: bool = False) -> Document:
    """`wide` lays CSV out as the tables are."""
    whole = framed(result, lambda: blocks(result, metrics))
    if wide:
        whole = replace(whole, make_rows=lambda: _wide_rows(result, metrics))
    if len(result.plans) > MOST_PLANS_SHOWN:
        text = f"{len(result.plans):,} plans are too many to show here. A CSV or JSON file has them all."
        whole = replace(whole, in_brief=[Text(text, "lead")])
    return whole


def _rows(result: SweepResult) -> list[list[PlanRecord]]:
    return [list(row) for _, row in groupby(result.plans, key=wording.schedule)]


def _fleets(result: SweepResult) -> list[int]:
    return sorted({plan["agvs"] for plan in result.plans})


def blocks(result: SweepResult, metrics: Sequence[str] = (), recommended: PlanRecord | None = None) -> Iterator[Block]:
    """With no metrics named: tables of cost and hours, and the paper's four charts."""
    say, rows, best = Wording(result.scenario), _rows(result), cheapest_on_time(result.plans)
    if best:
        on_time = " on time" if result.scenario.workload.deadline else ""
        plan = f"{wording.schedule(best)} with {say.counted(best['agvs'], 'agvs')}"
        yield Text(f"The cheapest{on_time} of these plans is {plan}: {outcome(say, best)}.", "lead")
        if recommended and Plan.of(recommended) != Plan.of(best) and best["cost"] < recommended["cost"]:
            share = notation.percent(1 - best["cost"] / recommended["cost"], 2)
            why = "but is not available" if result.seed is None else "in these simulated calls; the search used others"
            yield Text(f"That is {share} less than the recommended plan {why}.")
    else:
        yield Text("None of these plans meets the deadline.", "lead")
    for name in metrics or METRICS:
        table = _table(say, result, rows, name)
        yield table if name in (metrics or TABLES) else table._replace(media=["workbook"])
    for name in metrics or CHARTS:
        yield _chart(say, result, rows, name, best)


def _wide_rows(result: SweepResult, metrics: Sequence[str]) -> list[Row]:
    """A row for each metric and schedule, and a column for each fleet size."""
    return [
        {
            "metric": name,
            "schedule": wording.schedule(row[0]),
            **dict.fromkeys(map(str, _fleets(result))),
            **{str(plan["agvs"]): plan[METRICS[name].key] for plan in row},
            "method": result.method,
            "scenario": result.scenario.name,
            "acterm_version": __version__,
            **({"approximate": True} if result.approximate else {}),
        }
        for name in metrics or TABLES
        for row in _rows(result)
    ]


def _title(say: Wording, name: str) -> str:
    return notation.capitalized(METRICS[name].title.format(vehicle=say.vehicle))


def _table(say: Wording, result: SweepResult, rows: list[list[PlanRecord]], name: str) -> Table:
    metric, deadline, fleets = METRICS[name], result.scenario.workload.deadline, _fleets(result)
    like = column(say, metric.key, result.plans)
    if name == "hours":  # Many stand side by side, and the paper prints whole hours.
        digits = 2 if result.method == "published" else 3
        like = like._replace(decimals=notation.decimals_for((plan["hours"] for plan in result.plans), digits))
    cells: list[list[Cell]] = []
    marks: dict[tuple[int, int], list[Mark]] = {}
    for r, row in enumerate(rows):
        first = 1 + len(fleets) - len(row)  # With gangs, the smallest fleets may be ruled out.
        cells.append([wording.schedule(row[0]), *[None] * (first - 1), *(plan[metric.key] for plan in row)])
        marks[r, first + row.index(min(row, key=rank))] = [Mark.CHEAPEST]
        for c, plan in enumerate(row, start=first):
            if not plan["meets_deadline"]:
                marks.setdefault((r, c), []).append(Mark.LATE)
            if plan.get("extrapolated"):
                marks.setdefault((r, c), []).append(Mark.BEYOND_THE_LOG)
    note = f"{Mark.CHEAPEST.value}: the row's cheapest"
    note += f"; {Mark.LATE.value}: misses the {notation.duration(deadline)} deadline." if deadline else "."
    if "extrapolated" in rows[0][0]:
        beyond = f"outside the move log's range of {Wording(result.scenario, neutral=True).vehicles} a quay crane"
        note += f" {Mark.BEYOND_THE_LOG.value}: {beyond}, so an extrapolation."
    if any(len(row) < len(fleets) for row in rows):
        note += f" -: fewer {say.vehicles} than gangs."
    if result.method == "simulation":
        widest = max(plan["hours_margin95"] / plan["hours"] for plan in result.plans)
        note += f" Simulated: hours are good to +/- {notation.percent(widest, 2)} at 95% confidence."
    title = f"{like.title if name == 'cost' else _title(say, name)}, by number of {say.vehicles}"
    columns = [Column("Cranes"), *(like._replace(title=str(fleet)) for fleet in fleets)]
    return Table(metric.sheet, title, columns, cells, note, marks=marks)


def _chart(
    say: Wording, result: SweepResult, rows: list[list[PlanRecord]], name: str, best: PlanRecord | None
) -> LineChart:
    metric, title, scale = METRICS[name], _title(say, name), 100 if name == "idle" else 1
    if len(rows) > _MOST_LINES:
        title += f" ({_MOST_LINES} of {len(rows)} schedules)"
        picks = [round(i * (len(rows) - 1) / (_MOST_LINES - 1)) for i in range(_MOST_LINES)]
        if best:
            own = [wording.schedule(row[0]) for row in rows].index(wording.schedule(best))
            picks[picks.index(min(picks, key=lambda pick: abs(pick - own)))] = own
        rows = [rows[pick] for pick in picks]

    def series(label: str, plans: Sequence[PlanRecord]) -> Series:
        return Series(label, [p["agvs"] for p in plans], [scale * p[metric.key] for p in plans])

    lines = [series(wording.schedule(row[0]), row) for row in rows]
    deadline = result.scenario.workload.deadline if name == "hours" else None
    # The smallest fleets are many times worse than the rest, and would flatten the part that matters.
    highest_minimum = max(min(line.y) for line in lines)
    top = {"cost": 1.6 * highest_minimum, "hours": 2 * highest_minimum}.get(name)
    late = [plan for row in rows for plan in row[:: max(1, len(row) // 16)] if not plan["meets_deadline"]]
    return LineChart(
        title,
        f"Fleet size ({say.vehicles})",
        say.money_title(metric.axis) if name == "cost" else metric.axis,
        lines,
        best=series("cheapest on time" if result.scenario.workload.deadline else "cheapest", [best] if best else []),
        late=series("misses deadline", late if name != "hours" else []),
        deadline=("y", deadline) if deadline else None,
        y_top=top,
    )
