"""The plan that a simulated `solve` picks, against the best that simulating every plan finds."""

from tests.planning.every_plan import excess_cost

SCENARIOS = 60


def rows():
    excesses, late = zip(*map(excess_cost, range(SCENARIOS)), strict=True)
    best = sum(excess <= 0 for excess in excesses)
    figures = f"{max(excesses):.2%} dearer at worst; no dearer in {best}; late on re-checking in {sum(late)}"
    yield f"simulated solve on {SCENARIOS} random scenarios", figures, "within 1%", max(excesses) <= 0.01
