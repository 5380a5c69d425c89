"""The answer of `simulate`, and one of its calls as a move log."""

import csv
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from acterm.output.document import Block, Cell, Column, Document, Histogram, Table, Text
from acterm.records.moves import SIMULATED
from acterm.studies.simulate import SimulateResult
from acterm.terminal.records import figure_of
from acterm.views import certainty, notation, plan_tables, solve
from acterm.views.catalogue import stated
from acterm.views.frame import framed
from acterm.views.wording import Wording

_BAR_WIDTH = 24


def document(result: SimulateResult) -> Document:
    return framed(result, lambda: blocks(result))


def blocks(result: SimulateResult) -> Iterator[Block]:
    say, plan, deadline = Wording(result.scenario), result.plan, result.scenario.workload.deadline
    lead = f"In simulation the plan takes {stated(say, plan, 'hours')} on average"
    if deadline and result.on_time_probability is not None:
        chance = certainty.of_simulated_calls(result.on_time_probability, result.replications)
        lead += f", and meets the {notation.duration(deadline)} deadline in {chance}"
    yield Text(f"{lead}.", "lead")
    half, most = notation.number(result.hours_p50), notation.number(result.hours_p95)
    yield Text(
        f"The plan is {say.equipment(plan)}. Half of the calls end within {half} h, and 95% within {most} h "
        f"({result.replications:,} replications, seed {result.seed})."
    )
    yield from solve.charging_owed(plan, result)
    yield _comparison(say, result)
    yield plan_tables.stations(say, "Simulated stations", "Stations, simulated", result.stations)
    yield from plan_tables.phases(say, result.phases)
    yield _histogram(result)
    yield Histogram(
        "Finishing time of simulated calls",
        "Time to finish (hours)",
        "Simulated calls",
        [result.histogram[0]["from_hours"], *(each["to_hours"] for each in result.histogram)],
        [each["calls"] for each in result.histogram],
        {"mean": plan["hours"], "95th percentile": result.hours_p95},
        deadline,
    )


def _comparison(say: Wording, result: SimulateResult) -> Table:
    figures: list[tuple[str, str, int, Sequence[Cell]]] = [
        ("hours", "hours", 1, result.hours_ci95),
        (say.money_title("cost"), "cost", 1, result.cost_ci95),
        ("boxes an hour", "boxes_per_hour", 1, [None, None]),
        ("boxes a quay crane-hour", "boxes_per_crane_hour", 1, [None, None]),
        ("quay cranes busy (%)", "quay_utilization", 100, [None, None]),
        ("wait a lap (min)", "wait_minutes", 1, [None, None]),
    ]
    rows: list[list[Cell]] = []
    for label, key, scale, interval in figures:
        simulated, exact = ((figure_of(record, key) or 0.0) * scale for record in (result.plan, result.exact))
        rows.append([label, simulated, *interval, exact, simulated / exact - 1 if exact else None])
    formula = "Approximate" if result.exact.get("approximate") else "Exact"
    titles = ("Simulated", "95% from", "95% to", formula)
    columns = [Column("Figure"), *(Column(title, 2, fitted=True) for title in titles)]
    note = f"{formula}: the long-run mean with exponential times. A simulated call also starts up and winds down."
    return Table(
        "Simulation",
        f"Simulated means beside the {formula.lower()} model",
        [*columns, Column("Difference", 1, percent=True, signed=True)],
        rows,
        note,
    )


def _histogram(result: SimulateResult) -> Table:
    bins, deadline = result.histogram, result.scenario.workload.deadline
    tallest = max(each["calls"] for each in bins)
    rows: list[list[Cell]] = [
        [b["from_hours"], b["to_hours"], b["calls"], "#" * -(-_BAR_WIDTH * b["calls"] // tallest)] for b in bins
    ]
    if deadline:
        rows.insert(sum(each["to_hours"] <= deadline for each in bins), [deadline, "", "", "-- deadline --"])
    decimals = max(
        notation.decimals_for([bins[0]["from_hours"]]),
        notation.decimals_for([bins[0]["to_hours"] - bins[0]["from_hours"]], 1),
    )
    columns = [Column("From (hours)", decimals), Column("To (hours)", decimals), Column("Calls", 0), Column("")]
    return Table("Finishing times", "Finishing times", columns, rows, media=["console", "workbook"])


def move_log(result: SimulateResult) -> bytes:
    """A CSV file, under a title that says that its moves are simulated."""
    rows, text, plan = result.moves(), io.StringIO(), Wording(result.scenario).short_plan(result.plan)
    title = f"# {SIMULATED}: {result.scenario.name}; {plan}; seed {result.seed}"
    csv.writer(text, lineterminator="\n").writerows([[title], rows[0], *(row.values() for row in rows)])
    return text.getvalue().encode("ascii" if title.isascii() else "utf-8-sig")


def is_a_simulated_log(path: Path) -> bool:
    """Any other file may be a terminal's real log."""
    try:
        with path.open("rb") as file:
            return SIMULATED.encode() in file.read(100)
    except OSError:
        return False
