"""`capacity` against queueing theory, and both it and `invest` against the time to import the five core libraries."""

import tempfile
from pathlib import Path

import acterm
from benchmarks.commands import PROGRAM, STEADY, against_imports, changes, warm_up
from benchmarks.fleet import made_up_calls, write

# Waiting over service with Erlang-2 service, by berths and occupancy (Groenveld 2007, also in PIANC 2014).
PUBLISHED = {
    "erlang2": {(1, 0.5): 0.3904, (2, 0.6): 0.2222, (3, 0.6): 0.1103, (3, 0.7): 0.2275, (4, 0.7): 0.1441},
    "random": {(1, 0.5): 0.75, (2, 0.6): 0.43, (3, 0.6): 0.23, (3, 0.7): 0.42, (4, 0.7): 0.27},
}
SERVICE_HOURS, BOXES = 10, 300


def berths_alone(berths, waiting_ratio, arrivals, call_spread):
    """One crane a vessel, which never waits: a call takes SERVICE_HOURS."""
    return {
        "demand": {"boxes": 100_000, "arrivals": arrivals, "vessels": {"all": {"share": 1, "imports": BOXES}}},
        "quay": {
            "berths": berths,
            "cranes_per_call": 1,
            "waiting_ratio": f"{waiting_ratio:.6%}",
            "call_spread": call_spread,
        },
        "quay_cranes": {"time": "2 min", "cost": 1, "available": berths, "owned": berths},
        "import_yard_cranes": {"time": "1 min", "cost": 1, "available": 20, "owned": 20},
        "agvs": {"cost": 1, "available": 80, "owned": 80},
        "travel": {"quay_to_import": "1 min"},
    }


def capacity_error(berths, occupancy, waiting_ratio, arrivals, call_spread, seed=1):
    found = acterm.capacity(berths_alone(berths, waiting_ratio, arrivals, call_spread), seed=seed).boxes_per_year
    return found / (berths * occupancy * 8760 / SERVICE_HOURS * BOXES) - 1


def _speeds():
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "calls.csv"), made_up_calls(1000))
        sized = changes(
            "demand.teu=none", "quay_cranes.owned=10", "agvs.owned=50", "yard.slots=90000", "quay.on_time=75%"
        )
        sized += changes(*(f"{side}_yard_cranes.owned=9" for side in ("import", "export")))
        mix = changes("demand.teu=1980000", "yard.slots=90000", "quay.length=1500m", "quay_cranes.available=20")
        mix += changes(
            "quay_cranes.owned=11", "agvs.owned=50", *(f"{side}_yard_cranes.owned=9" for side in ("import", "export"))
        )
        for calls, arguments in (("a list", [str(path), *sized]), ("a mix", mix)):
            for method, more, limits in (("formula", [], (100, 300)), ("simulation", STEADY, (200, 600))):
                for command, most in zip(("capacity", "invest"), limits, strict=True):
                    label = f"{command} by {method}, {calls} of 1,000 calls a year"
                    yield (
                        label,
                        *against_imports([PROGRAM, command, "growing-terminal", *arguments, *more], 1, most, 1000),
                    )


def rows():
    yield from _speeds()
    cases = [(1, busy, busy / (2 * (1 - busy)), "random", 0) for busy in (1 / 6, 0.3, 0.5, 0.7)]
    table = [(*key, ratio, arrivals, 0.707) for arrivals, row in PUBLISHED.items() for key, ratio in row.items()]
    for label, some in (("M/D/1", cases), ("the published table", table)):
        worst = max(abs(capacity_error(*case, seed)) for case in some for seed in (1, 2))
        yield (
            f"capacity against {label}, {len(some)} cases with two seeds",
            f"{worst:.1%} at worst",
            "3%",
            worst <= 0.03,
        )
