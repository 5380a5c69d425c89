"""`fleet`, `capacity` and `invest`, played against each other on random terminals and lists."""

import random
from datetime import timedelta

import pytest

import acterm
from tests.berths.by_hand import START
from tests.helpers import naming

KINDS = ("history", "history with a level", "plan", "no departures", "mix")


def random_case(seed):
    """A history's stays have nothing to do with the scenario's times: some are far faster, and some far slower."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]

    def asset(price, owned, available, **more):
        return {"price": price, "life": "40 years", "owned": owned, "available": available, **more}

    quay = {"berths": rng.choice([2, 3]), "setup": "1 h", "cranes_per_call": 2, "call_spread": rng.choice([0, 0.15])}
    scenario = {
        "demand": {"first_year": 2028, "growth": f"{rng.randint(15, 25)}%"},
        "finance": {"years": 6, "discount_rate": "8%"},
        "quay": quay,
        "yard": {"pooled": True},
        "quay_cranes": asset(9e6, rng.randint(3, 4), 7, time=f"{rng.randint(100, 130)} s"),
        "import_yard_cranes": asset(2e6, rng.randint(4, 5), 9, time="100 s"),
        "agvs": asset(5e5, rng.randint(12, 18), 40),
        "travel": {"quay_to_import": f"{rng.choice([1, 2])} min"},
    }
    if kind in ("history with a level", "mix"):
        quay |= {"promised_rate": "35/h", "on_time": "85%"}
    if kind == "mix":
        scenario["demand"] |= {"boxes": 200_000, "vessels": {"all": {"share": 1, "imports": rng.randint(300, 600)}}}
        return kind, scenario, None
    rate, calls = rng.uniform(35, 75) if "history" in kind else 35, []
    for index in range(40):
        boxes, arrival = rng.randint(200, 700), START + timedelta(minutes=round(60 * (18 * index + rng.uniform(0, 14))))
        stay = timedelta(minutes=round(60 * (1 + boxes / rate * rng.uniform(0.9, 1.1))))
        times = {"ETA": arrival, "ETD": arrival + stay} if kind == "plan" else {"arrival": arrival}
        if "history" in kind:
            times["departure"] = arrival + stay
        calls.append({**times, "imports": boxes, "exports": 0})
    return kind, scenario, calls


@pytest.mark.parametrize("seed", range(10))
def test_the_three_commands_agree(seed):
    kind, scenario, calls = random_case(seed)
    few = {"replications": 6} if kind == "mix" or scenario["quay"]["call_spread"] else {}
    capacity, invest = acterm.capacity(scenario, calls, **few), acterm.invest(scenario, calls, **few)
    below = acterm.load_scenario(scenario, {"demand.boxes": round(0.98 * capacity.boxes_per_year)})
    fleet = acterm.fleet(below, calls, year=2028, **naming(capacity.equipment), **few)

    readings = [(each.read, each.measure, each.level, each.level_from) for each in (capacity, invest, fleet)]
    assert readings[0] == readings[1] == readings[2]
    assert [each["times"] for each in capacity.read] == {"plan": ["planned"], "no departures": [None], "mix": []}.get(
        kind, ["actual"]
    )
    assert fleet.plan["meets_service_level"]
    assert invest.years[0]["capacity_boxes"] == capacity.boxes_per_year or not capacity.meets_demand

    clear = [year for year in invest.years if not year["within_margin"]]
    first_bought = next((y["year"] for y in clear if any(y["bought"].values()) or y["limited_by"]), None)
    assert first_bought == next((y["year"] for y in clear if y["year"] >= capacity.year), None)
    if kind == "history":
        assert (capacity.level_from, capacity.meets_demand) == ("history", True)
        assert capacity.boxes_per_year >= capacity.demand_boxes
