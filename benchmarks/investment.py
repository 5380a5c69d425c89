"""`capacity` against queueing theory."""

from tests.investment.theory import PUBLISHED, capacity_error


def rows():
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
