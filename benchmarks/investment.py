"""`capacity` against queueing theory, `invest` against trying every path, and `fleet` against real terminals."""

from statistics import fmean, median

import acterm
from tests.investment.every_path import any_terminal, least_present_cost
from tests.investment.theory import PUBLISHED, capacity_error
from tests.studies.real_terminals import KINDS, TERMINALS, concept_of, to_own

PATH_SEEDS = range(1000, 1128)  # The method was worked out on others.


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
    """The plain ratio is the mean count a TEU of the other terminals; for vehicles, of those with the same concept."""
    errors = {kind: ([], []) for kind in KINDS}
    for real in TERMINALS:
        planned, figures = to_own(real), []
        for kind, (own, plain) in errors.items():
            others = [each for each in TERMINALS if each is not real and each[kind]]
            alike = [each for each in others if kind == "vehicles" and concept_of(each) == concept_of(real)] or others
            by_ratio = fmean(int(each[kind]) / int(each["capacity_teu"]) for each in alike) * int(real["capacity_teu"])
            figures.append(f"{real[kind] or '?'}, {planned[kind]}, {by_ratio:.0f}")
            if real[kind]:
                own.append(abs(planned[kind] / int(real[kind]) - 1))
                plain.append(abs(by_ratio / int(real[kind]) - 1))
        yield f"{real['terminal']}: real, fleet, ratio", "; ".join(figures), "none", True
    for kind, (own, plain) in errors.items():
        measured = f"{median(own):.0%}, at worst {max(own):.0%}; the ratio's {median(plain):.0%} and {max(plain):.0%}"
        yield f"median error in {kind.replace('_', ' ')}", measured, "20%", median(own) <= 0.2


def rows():
    yield from _capacities()
    yield from _paths()
    yield from _terminals()
