"""`capacity` against queueing theory, `invest` against trying every path, and `fleet` against real terminals."""

import csv
from statistics import fmean

import acterm
from tests.helpers import ROOT
from tests.investment.every_path import any_terminal, least_present_cost
from tests.investment.theory import PUBLISHED, capacity_error

PATH_SEEDS = range(1000, 1128)  # The method was worked out on others.
# Where the cranes are not twins: one to a stack of OpenTISim's size, serving vehicles and trucks.
SLOTS = {"semi-automated": 1200, "conventional": 900}
KINDS = {"quay_cranes": "quay_cranes", "yard_cranes": "yard_cranes", "vehicles": "agvs"}


def _capacities():
    cases = [(1, busy, busy / (2 * (1 - busy)), "random", 0) for busy in (1 / 6, 0.3, 0.5, 0.7)]
    table = [(*key, ratio, arrivals, 0.707) for arrivals, row in PUBLISHED.items() for key, ratio in row.items()]
    for label, some in (("M/D/1", cases), ("the published table", table)):
        worst = max(abs(capacity_error(*case, seed)) for case in some for seed in (1, 2))
        label = f"capacity against {label}, {len(some)} cases with two seeds"
        yield label, f"{worst:.1%} at worst", "3%", worst <= 0.03


def _paths():
    dearer = []
    for scenario, calls in map(any_terminal, PATH_SEEDS):
        if 0 < (least := least_present_cost(scenario, calls)) < float("inf"):
            dearer.append(acterm.invest(scenario, calls).present_cost / least - 1)
    within = sum(each <= 0.005 for each in dearer)
    measured = f"{fmean(dearer):.2%} dearer on average, {max(dearer):.2%} at worst; {within} within the target"
    yield f"invest against every path, {len(dearer)} small cases", measured, "0.5%", within == len(dearer)


def _terminals():
    """The plain ratio is the mean count a TEU of the other terminals."""
    terminals = list(csv.DictReader((ROOT / "tests" / "reference" / "terminals.csv").read_text("utf-8").splitlines()))
    for real in terminals:
        changes = {"demand.teu": real["capacity_teu"], "quay.length": f"{real['quay_m']} m"}
        if slots := SLOTS.get(real["type"]):
            changes |= {"yard.block.slots": slots, "yard.block.cranes": 1, "yard.block.landside": 0}
        plan, figures = acterm.fleet(acterm.load_scenario("automated-terminal", changes)).plan, []
        for kind, key in KINDS.items():
            others = [each for each in terminals if each is not real and each[kind]]
            by_ratio = fmean(int(each[kind]) / int(each["capacity_teu"]) for each in others) * int(real["capacity_teu"])
            figures.append(f"{kind} {real[kind] or '?'}, {plan[key]}, {by_ratio:.0f}")
        is_near = abs(plan["yard_cranes"] / int(real["yard_cranes"]) - 1) <= 0.25
        yield f"{real['terminal']}: real, fleet, ratio", "; ".join(figures), "yard cranes within 25%", is_near


def rows():
    yield from _capacities()
    yield from _paths()
    yield from _terminals()
