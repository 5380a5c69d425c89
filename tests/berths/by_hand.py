"""The berth model straight from its rules, one plan at a time and with none of acterm's code; and made-up calls."""

import random
from datetime import datetime, timedelta

import numpy as np

from acterm.terminal.traffic import Traffic
from tests.helpers import CRANES, LEGS, random_scenario

START = datetime(2027, 3, 1)


def play(arrival, takes, laps, berths, setup, quay_cranes, speeds, metres=None, quay_metres=np.inf):
    """(berthed, started, left) for each call. Cranes are dealt at every event.

    `speeds` takes the cranes and the phase of each vessel at work, and gives their laps an hour.
    """
    waiting = sorted(range(len(arrival)), key=lambda call: arrival[call])
    work = [[[phase, count] for phase, count in enumerate(row) if count] for row in laps]
    berthed, started, left, lying, now = {}, {}, {}, [], min(arrival)

    def fits(call):
        return len(lying) < (berths or np.inf) and (metres is None or metres[[*lying, call]].sum() <= quay_metres)

    while waiting or lying:
        lying = [call for call in lying if left.get(call, np.inf) > now + 1e-11]
        while waiting and arrival[waiting[0]] <= now + 1e-11 and fits(waiting[0]):
            lying.append(call := waiting.pop(0))
            berthed[call] = now
            if not work[call]:
                started[call], left[call] = now + setup / 2, now + setup
        cranes = {}
        for call in lying:
            spare = quay_cranes - sum(cranes.values())
            if work[call] and berthed[call] + setup / 2 <= now + 1e-11 and spare:
                cranes[call] = min(takes[call], spare)
                started.setdefault(call, now)
        phases = [work[call][0][0] for call in cranes]
        pace = dict(zip(cranes, speeds(list(cranes.values()), phases) if cranes else (), strict=True))
        moments = [arrival[call] for call in waiting[:1]] + [berthed[call] + setup / 2 for call in lying]
        events = [moment for moment in moments if moment > now + 1e-11] + [left[c] for c in lying if c in left]
        then = min(events + [now + work[call][0][1] / speed for call, speed in pace.items()], default=now)
        for call, speed in pace.items():
            work[call][0][1] -= speed * (then - now)
            if work[call][0][1] < 1e-8:
                work[call].pop(0)
                if not work[call]:
                    left[call] = then + setup / 2
        now = then
    return [(berthed[call], started[call], left[call]) for call in range(len(arrival))]


def random_traffic(seed, calls=12, replications=1):
    """With ties, empty calls, and calls that take every crane. Every other quay is short."""
    rng = np.random.default_rng(seed)
    laps = rng.uniform(20, 300, (calls, 3)) * (rng.random((calls, 3)) < 0.55)
    laps[0, 1] = 100
    takes = rng.choice([1.0, 2, 3, 4, 100], calls) * laps.any(axis=1)
    arrival = np.sort(rng.integers(0, 4 * calls, calls)).astype(float)[None]
    quay = rng.uniform(100, 400, calls), [np.inf, 700][seed // 5 % 2], [None, 1, 2, 3, 4][seed % 5]
    traffic = Traffic(
        arrival, np.ones((1, calls)), rng.uniform(5, 25, calls), takes, laps, *quay, rng.choice([0, 1.5, 6])
    )
    return traffic.replicated(replications, 3, 0, seed) if replications > 1 else traffic


def call(hours, imports=0, exports=0, stay=None, **more):
    """A row of a call list, arriving so many hours after START."""
    arrival = START + timedelta(hours=hours)
    departure = None if stay is None else arrival + timedelta(hours=stay)
    return {"arrival": arrival, "departure": departure, "imports": imports, "exports": exports, **more}


def hours_after_start(moment):
    return (datetime.fromisoformat(moment) - START).total_seconds() / 3600


def small_case(seed):
    """A scenario of 320 plans, and eight calls that crowd it. Every third has no departures."""
    scenario, rng = random_scenario(seed), random.Random(seed)
    scenario.pop("energy", None)
    scenario["workload"] = {"imports": 1, "exports": 1, "double_cycling": rng.choice([1, 0.5])}
    scenario["agvs"]["available"] = 10
    scenario["travel"] = {leg: f"{rng.choice([0.5, 1, 2])} min" for leg in LEGS}
    for group, available in zip(CRANES, ([1, 2, 3, 4], [1, 2, 3, 4], [1, 3]), strict=True):
        scenario[group]["available"] = available
    quay = {"setup": f"{rng.choice([0, 1])} h", "cranes_per_call": rng.choice([2, 3]), "on_time": 0.75}
    scenario["quay"] = quay | ({"berths": berths} if (berths := rng.choice([None, 2, 2, 3])) else {})
    boxes = [(rng.randint(20, 200), rng.choice([0, rng.randint(20, 200)])) for _ in range(8)]
    calls = [call(10 * i + rng.randint(-9, 9), *each, stay=rng.randint(7, 20)) for i, each in enumerate(boxes)]
    calls[0]["exports"] = 90
    return scenario, [each | ({} if seed % 3 else {"departure": None}) for each in calls]


def never_waiting(method="buzen", **quay):
    """A quay crane moves 30 boxes an hour, and all else is so quick and plentiful that it never waits."""
    scenario = {group: {"time": "0.001 s", "cost": 1, "available": 20} for group in CRANES}
    scenario["quay_cranes"] = {"time": "2 min", "cost": 1, "available": 6} | ({"cv": 0} if method != "buzen" else {})
    scenario |= {"agvs": {"cost": 1, "available": 60}, "travel": dict.fromkeys(LEGS, "0 s"), "method": method}
    return scenario | {"workload": {"imports": 1, "exports": 1, "double_cycling": 0}, "quay": quay}
