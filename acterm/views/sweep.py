"""A sweep as the paper's Tables 2 and 3 and its Figures 3 to 6."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from acterm.output.document import Block, Column, LineChart, Mark, Series, Table, Text
from acterm.studies.sweep import SweepResult, cheapest_on_time, rank
from acterm.terminal.plan import Plan
from acterm.terminal.records import PlanRecord, Row
from acterm.version import __version__
from acterm.views import words

_MOST_LINES = 7


class Metric(NamedTuple):
    sheet: str
    title: str
    axis: str
    value: Callable[[PlanRecord], float]


METRICS = {
    "cost": Metric("Cost", "Cost", "Cost", itemgetter("cost")),
    "hours": Metric("Hours", "Hours", "Time to finish (hours)", itemgetter("hours")),
    "idle": Metric("QC idle rate", "Quay crane idle rate", "Idle (% of the time)", itemgetter("quay_waiting_share")),
    "waiting": Metric(
        "AGV waiting", "AGV waiting, minutes a lap", "Waiting (minutes a lap)", itemgetter("wait_minutes")
    ),
    "throughput": Metric("Throughput", "Boxes an hour", "Throughput (boxes an hour)", itemgetter("boxes_per_hour")),
}
TABLES = ("cost", "hours")
CHARTS = ("cost", "hours", "idle", "waiting")


def _rows(result: SweepResult) -> list[list[PlanRecord]]:
    return [list(row) for _, row in groupby(result.plans, key=words.schedule)]


def _fleets(result: SweepResult) -> list[int]:
    return sorted({plan["agvs"] for plan in result.plans})


def blocks(result: SweepResult, metrics: Sequence[str] = (), recommended: PlanRecord | None = None) -> Iterator[Block]:
    """With no metrics named: tables of cost and hours, and the paper's four charts."""
    rows, best = _rows(result), cheapest_on_time(result.plans)
    if best:
        on_time = " on time" if result.scenario.workload.deadline else ""
        plan = f"{words.schedule(best)} with {words.counted(best['agvs'], 'agvs')}"
        outcome = words.outcome(best, result.scenario.currency)
        yield Text(f"The cheapest{on_time} of these plans is {plan}: {outcome}.", "lead")
        if recommended and Plan.of(recommended) != Plan.of(best) and best["cost"] < recommended["cost"]:
            share = 1 - best["cost"] / recommended["cost"]
            why = (
                "in these simulated calls; the search used others"
                if result.seed is not None
                else "but is not available"
            )
            yield Text(f"That is {share:.2%} less than the recommended plan {why}.")
    else:
        yield Text("None of these plans meets the deadline.", "lead")
    for name in metrics or METRICS:
        table = _table(result, rows, name)
        yield table if name in (metrics or TABLES) else table._replace(media=["workbook"])
    for name in metrics or CHARTS:
        yield _chart(result, rows, name, best)


def wide_records(result: SweepResult, metrics: Sequence[str] = ()) -> list[Row]:
    """The tables' own layout for CSV: a row for each metric and schedule, a column for each fleet size."""
    return [
        {
            "metric": name,
            "schedule": words.schedule(row[0]),
            **dict.fromkeys(map(str, _fleets(result))),
            **{str(plan["agvs"]): METRICS[name].value(plan) for plan in row},
            "method": result.method,
            "scenario": result.scenario.name,
            "acterm_version": __version__,
            **({"approximate": True} if result.approximate else {}),
        }
        for name in metrics or TABLES
        for row in _rows(result)
    ]


def _table(result: SweepResult, rows: list[list[PlanRecord]], name: str) -> Table:
    metric, deadline = METRICS[name], result.scenario.workload.deadline
    fleets, values = _fleets(result), [[metric.value(plan) for plan in row] for row in rows]
    # The paper prints whole hours.
    digits = 4 if name == "cost" else 2 if (name, result.method) == ("hours", "published") else 3
    decimals = {"idle": 1, "waiting": 2}.get(name, words.decimals_for(map(min, values), digits))
    marks: dict[tuple[int, int], list[Mark]] = {}
    for r, row in enumerate(rows):
        first = 1 + len(fleets) - len(row)  # With gangs, the smallest fleets may be ruled out.
        marks[r, first + row.index(min(row, key=rank))] = [Mark.CHEAPEST]
        for c, plan in enumerate(row, start=first):
            if not plan["meets_deadline"]:
                marks.setdefault((r, c), []).append(Mark.LATE)
            if plan.get("extrapolated"):
                marks.setdefault((r, c), []).append(Mark.BEYOND_THE_LOG)
    note = f"{Mark.CHEAPEST.value}: the row's cheapest"
    note += f"; {Mark.LATE.value}: misses the {words.duration(deadline)} deadline." if deadline else "."
    if "extrapolated" in rows[0][0]:
        note += (
            f" {Mark.BEYOND_THE_LOG.value}: outside the move log's range of vehicles a quay crane, so an extrapolation."
        )
    note += " -: fewer AGVs than gangs." * any(len(row) < len(fleets) for row in rows)
    if result.method == "simulation":
        widest = max(plan["hours_margin95"] / plan["hours"] for plan in result.plans)
        note += f" Simulated: hours are good to +/- {widest:.2%} at 95% confidence."
    return Table(
        metric.sheet,
        f"{words.money_title(metric.title, result.scenario.currency if name == 'cost' else None)}, by number of AGVs",
        [Column("Cranes"), *(Column(str(fleet), decimals, percent=name == "idle") for fleet in fleets)],
        [
            [words.schedule(row[0]), *[None] * (len(fleets) - len(row)), *cells]
            for row, cells in zip(rows, values, strict=True)
        ],
        note,
        marks=marks,
    )


def _chart(result: SweepResult, rows: list[list[PlanRecord]], name: str, best: PlanRecord | None) -> LineChart:
    metric, title = METRICS[name], METRICS[name].title
    if len(rows) > _MOST_LINES:
        title += f" ({_MOST_LINES} of {len(rows)} schedules)"
        picks = [round(i * (len(rows) - 1) / (_MOST_LINES - 1)) for i in range(_MOST_LINES)]
        if best:
            own = [words.schedule(row[0]) for row in rows].index(words.schedule(best))
            picks[picks.index(min(picks, key=lambda pick: abs(pick - own)))] = own
        rows = [rows[pick] for pick in picks]

    def series(label: str, plans: Sequence[PlanRecord]) -> Series:
        return Series(
            label, [p["agvs"] for p in plans], [metric.value(p) * (100 if name == "idle" else 1) for p in plans]
        )

    lines = [series(words.schedule(row[0]), row) for row in rows]
    deadline = result.scenario.workload.deadline if name == "hours" else None
    # The smallest fleets are many times worse than the rest, and would flatten the part that matters.
    highest_minimum = max(min(line.y) for line in lines)
    top = {"cost": 1.6 * highest_minimum, "hours": 2 * highest_minimum}.get(name)
    late = [plan for row in rows for plan in row[:: max(1, len(row) // 16)] if not plan["meets_deadline"]]
    return LineChart(
        title,
        "Fleet size (AGVs)",
        words.money_title(metric.axis, result.scenario.currency if name == "cost" else None),
        lines,
        best=series("cheapest on time" if result.scenario.workload.deadline else "cheapest", [best] if best else []),
        late=series("misses deadline", late if name != "hours" else []),
        deadline=("y", deadline) if deadline else None,
        y_top=top,
    )
