"""`acterm calibrate`: its speed and limits, and its accuracy on logs from a simulator that is not acterm's."""

import csv
import subprocess
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest.mock import patch

import numpy as np

import acterm
from acterm.tables.grid import MOST_BYTES, MOST_ROWS
from benchmarks.timing import IMPORTS, PROGRAM, against_imports, measure, warm_up
from tests.calibration import other_terminal
from tests.calibration.known_terminals import fit_alone, predicted_rates, random_terminal, true_rates
from tests.calibration.other_terminal import HEADERS, Terminal

BUSY = Terminal(10, 24, 55, quay_queue="gangs", one_yard=True, stops=(90, 10), trucks_an_hour=140, work=(("mixed", 1),))
SHIFT_ROWS, MONTH_ROWS = 2_500, 300_000
DAYS = (*range(1000, 1020), *range(2000, 2020))  # Two sets of 20. The method was worked out on seeds below these.


def write_logs(folder):
    """With the further columns of a real export. Also two files past the limits."""
    import xlsxwriter

    moves = other_terminal.log(BUSY, hours=800, pattern="%d-%b-%y %H%M")[:MONTH_ROWS]
    table = [[*HEADERS, "Unit Nbr", "From Position", "To Position", "Carrier Visit", "Unit Type ISO", "Line Op"]]
    for n, move in enumerate(moves):
        table.append([*move, f"TEST{n:07}", f"V-{n % 9973:06}", f"Y-{n % 19997:06}", f"V{n // 3000}", "45G1", "XXX"])
    for name, count in (("shift", SHIFT_ROWS), ("quarter", MONTH_ROWS // 4), ("month", MONTH_ROWS)):
        with Path(folder, f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(table[: count + 1])
        if name != "quarter":
            with xlsxwriter.Workbook(Path(folder, f"{name}.xlsx"), {"constant_memory": True}) as book:
                sheet = book.add_worksheet()
                for number, row in enumerate(table[: count + 1]):
                    sheet.write_row(number, 0, row)
    Path(folder, "long.csv").write_text(",".join(HEADERS) + "\n" + f"{','.join(moves[0])}\n" * (MOST_ROWS + 5_000))
    with zipfile.ZipFile(Path(folder, "packed.xlsx"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (MOST_BYTES + 1))


def _speeds():
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        with ProcessPoolExecutor(1) as pool:  # A command's peak memory would include that of this process.
            pool.submit(write_logs, folder).result()

        def command(name):
            return [PROGRAM, "calibrate", f"{folder}/{name}", "-o", f"{folder}/scenario.yaml", "--force"]

        for ending in ("csv", "xlsx"):
            yield (
                f"calibrate, a shift of {SHIFT_ROWS:,} rows, .{ending}",
                *against_imports(command(f"shift.{ending}"), 3, 60),
            )
        for ending in ("csv", "xlsx"):
            label = f"calibrate, a month of {MONTH_ROWS:,} rows, .{ending}"
            yield label, *against_imports(command(f"month.{ending}"), 1, 150, 1000)
        seconds, memory = np.divide(measure(command("month.csv")), measure(command("quarter.csv")))
        growth = f"{seconds:.1f}x the time, {memory:.1f}x the memory"
        yield "calibrate, four times the rows", growth, "at most 4x", max(seconds, memory) <= 4
        for label, name in (
            (f"over {MOST_ROWS:,} rows", "long.csv"),
            ("a workbook of over 250 MB unpacked", "packed.xlsx"),
        ):
            start = time.perf_counter()
            run = subprocess.run(command(name), capture_output=True, text=True, check=False)
            ratio = (time.perf_counter() - start) / measure(IMPORTS)[0]
            yield (
                f"calibrate refuses {label}",
                f"{ratio:.2f}x imports",
                "at most 10x",
                "limit" in run.stderr and ratio <= 10,
            )


def _spread(errors):
    return f"{np.abs(errors).mean():.1%} on average, {np.abs(errors).max():.1%} at worst"


def _other_fleets():
    by_formula, observed, covered = [], [], []
    for queue, words in (("shared", "pooled"), ("gangs", "in gangs")):
        errors, baseline = [], []
        for seed in DAYS:
            terminal = random_terminal(f"{seed} {queue}", queue)
            log = other_terminal.records(terminal, 24, seed)
            result = acterm.calibrate(log)
            truth, seen = true_rates(terminal, result), result.observed["boxes_per_crane_hour"]
            errors.append(predicted_rates(terminal, result) / truth - 1)
            baseline.append(seen * terminal.cranes / truth - 1)
            observed.append(seen / (len(log) / 24 / terminal.cranes) - 1)
            single = result.estimates.get("quay_cranes.single_cycle_time")
            own, true = (single, terminal.quay) if single else (result.estimates["quay_cranes.time"], terminal.double)
            covered += [own["low"] <= true <= own["high"]] if own["samples"] else []
            with patch("acterm.extras.is_installed", return_value=False):
                by_formula.append(predicted_rates(terminal, acterm.calibrate(log)) / truth - 1)
        sizes = np.abs(errors)
        measured = (
            f"{_spread(errors)}; {(sizes.max(axis=1) <= 0.08).sum()} days within 8%; baseline {_spread(baseline)}"
        )
        label = f"{len(DAYS)} simulated days, {words}: throughput at 0.6 to 1.6 times the fleet"
        yield label, measured, "4% on average, 8% at worst", sizes.mean() <= 0.04 and sizes.max() <= 0.08
    yield "the same days by formula, without numba", _spread(by_formula), "none", None
    label = "the same days: observed boxes a crane-hour, against those of the cranes' whole time"
    yield label, _spread(observed), "within 4%", np.abs(observed).max() <= 0.04
    yield (
        "the same days: 95% intervals that hold the true quay crane time",
        f"{sum(covered)} of {len(covered)}",
        "none",
        None,
    )


def _third_shifts():
    errors = []
    for seed in DAYS:
        terminal = random_terminal(f"{seed} shifts", ("shared", "gangs")[seed % 2])
        first, second, third = (
            other_terminal.records(terminal.with_fleet(factor), 12, seed + day, day)
            for day, factor in enumerate((1.0, 1.1, 0.8))
        )
        (check,) = acterm.calibrate([first, second], check=third).checks
        errors.append((check["error"], check["baseline_error"]))
    mine, baseline = np.transpose(errors)
    label = f"{len(DAYS)} simulated terminals, fitted to two shifts: a third with a fifth fewer vehicles"
    yield label, f"{_spread(mine)}; baseline {_spread(baseline)}", "within 5%", np.abs(mine).max() <= 0.05


def rows():
    yield from _speeds()
    with fit_alone():
        yield from _other_fleets()
        yield from _third_shifts()
