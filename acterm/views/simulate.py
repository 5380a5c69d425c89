"""The answer of `simulate`."""

from collections.abc import Iterator, Sequence

from acterm.output.document import Block, Cell, Column, Histogram, Table, Text
from acterm.studies.simulate import SimulateResult
from acterm.terminal.records import figure_of
from acterm.views import common, words

_BAR_WIDTH = 24


def blocks(result: SimulateResult) -> Iterator[Block]:
    plan, deadline = result.plan, result.scenario.workload.deadline
    lead = f"In simulation the plan takes {words.estimate(plan, 'hours', ' h')} on average"
    if deadline and result.on_time_probability is not None:
        chance = words.chance(result.on_time_probability, result.replications)
        lead += f", and meets the {words.duration(deadline)} deadline in {chance}"
    yield Text(f"{lead}.", "lead")
    yield Text(
        f"The plan is {words.equipment(plan)}. Half of the calls end within {words.figure(result.hours_p50)} h, "
        f"and 95% within {words.figure(result.hours_p95)} h ({result.replications:,} replications, seed {result.seed})."
    )
    yield from common.charging_owed(plan, result)
    yield from _comparison(result)
    yield common.station_table(result.stations, "Simulated stations")._replace(title="Stations, simulated")
    yield from common.phase_tables(result.phases)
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


def _comparison(result: SimulateResult) -> Iterator[Table]:
    figures: list[tuple[str, str, int, Sequence[Cell]]] = [
        ("hours", "hours", 1, result.hours_ci95),
        (words.money_title("cost", result.scenario.currency), "cost", 1, result.cost_ci95),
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
    yield Table(
        "Simulation",
        f"Simulated means beside the {formula.lower()} model",
        [*columns, Column("Difference", 1, True, True)],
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
        words.decimals_for([bins[0]["from_hours"]]),
        words.decimals_for([bins[0]["to_hours"] - bins[0]["from_hours"]], 1),
    )
    columns = [Column("From (hours)", decimals), Column("To (hours)", decimals), Column("Calls", 0), Column("")]
    return Table("Finishing times", "Finishing times", columns, rows, media=["console", "workbook"])
