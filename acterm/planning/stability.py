"""For each price, the exact interval in which the best plan stays best.

Every plan's cost is a straight line in the price, and hours do not depend on it, so the cheapest cost is the lower
envelope of those lines. Take any plan that beats the best one somewhere, go to the price at which their lines cross,
and search again there. Either the best plan is still best, and that is the break point, or a closer rival turns up.
"""

from typing import TypedDict

from acterm.planning import branch_and_bound
from acterm.planning.planner import Planner
from acterm.terminal.plan import Plan
from acterm.terminal.records import PlanRecord
from acterm.terminal.tariff import Tariff

_SAME = 1e-10


class StableRange(TypedDict):
    """The prices between which the best plan stays best.

    `low` is None if the plan stays best down to a price of 0, and `high` if at any higher price.
    """

    value: float
    low: float | None
    high: float | None
    plan_below: PlanRecord | None
    plan_above: PlanRecord | None
    method: str
    approximate: bool


def stable_ranges(planner: Planner) -> dict[str, StableRange]:
    """Find the stable range of each price, by its dotted key."""
    if not planner.choice.plans:
        return {}
    ranges: dict[str, StableRange] = {}
    for done, (key, price) in enumerate(planner.tariff.prices.items()):
        planner.options.progress("Finding break points", done / len(planner.tariff.prices))
        low, below = _break_point(planner, key, rising=False)
        high, above = _break_point(planner, key, rising=True)
        ranges[key] = {
            "value": price,
            "low": low,
            "high": high,
            "plan_below": below,
            "plan_above": above,
            "method": planner.method,
            "approximate": planner.approximate,
        }
    return ranges


def _break_point(planner: Planner, key: str, rising: bool) -> tuple[float | None, PlanRecord | None]:
    """The price at which another plan takes over, and that plan at that price."""
    tariff, (best, *alternatives) = planner.tariff, planner.choice.plans

    def line(plan: Plan) -> tuple[float, float]:
        usage = planner.model.usage([plan])
        return float(tariff.at(key, 0.0).cost(usage)[0]), float(tariff.only(key).cost(usage)[0])

    def cheapest(prices: Tariff) -> Plan:
        return branch_and_bound.cheapest(planner.searched, prices, planner.space, planner.deadline)[0]

    rest, quantity = line(best)

    def crossing(plan: Plan) -> float | None:
        """Where the plan's line passes under the best one's on this side, if it does."""
        its_rest, its_quantity = line(plan)
        gains = its_quantity < quantity * (1 - _SAME) if rising else its_rest < rest * (1 - _SAME)
        return (its_rest - rest) / (quantity - its_quantity) if gains and its_quantity != quantity else None

    # A near rival saves searches. Failing one, the plan that wins at the far end is a rival if any plan is.
    rival = next((plan for plan in alternatives if crossing(plan) is not None), None)
    rival = rival or cheapest(tariff.only(key) if rising else tariff.at(key, 0.0))
    price = crossing(rival)
    if price is None:
        return None, None
    while True:
        challenger = cheapest(tariff.at(key, max(price, 0.0)))
        closer = crossing(challenger)
        if closer is None or (closer >= price if rising else closer <= price):
            break
        rival, price = challenger, closer
    price = max(price, tariff.prices[key]) if rising else min(price, tariff.prices[key])
    usage = planner.model.usage([rival])
    return price, planner.priced(usage, tariff.at(key, price))[0]
