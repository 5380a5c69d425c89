"""The berth model straight from its rules, one plan at a time and with none of acterm's code; and made-up traffic."""

import numpy as np

from acterm.berths.traffic import Traffic


def play(arrival, takes, laps, berths, setup, quay_cranes, rate):
    """(berthed, started, left) for each call. `rate(phase, q)` is laps an hour. Cranes are dealt at every event."""
    waiting = sorted(range(len(arrival)), key=lambda call: arrival[call])
    work = [[[phase, count] for phase, count in enumerate(row) if count] for row in laps]
    berthed, started, left, lying, now = {}, {}, {}, [], min(arrival)
    while waiting or lying:
        lying = [call for call in lying if left.get(call, np.inf) > now + 1e-11]
        while waiting and arrival[waiting[0]] <= now + 1e-11 and len(lying) < (berths or np.inf):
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
        total = sum(cranes.values())
        speeds = {call: count / total * rate(work[call][0][0], total) for call, count in cranes.items()}
        moments = [arrival[call] for call in waiting[:1]] + [berthed[call] + setup / 2 for call in lying]
        events = [moment for moment in moments if moment > now + 1e-11] + [left[c] for c in lying if c in left]
        then = min(events + [now + work[call][0][1] / speed for call, speed in speeds.items()], default=now)
        for call, speed in speeds.items():
            work[call][0][1] -= speed * (then - now)
            if work[call][0][1] < 1e-8:
                work[call].pop(0)
                if not work[call]:
                    left[call] = then + setup / 2
        now = then
    return [(berthed[call], started[call], left[call]) for call in range(len(arrival))]


def random_traffic(seed, calls=12, replications=1):
    """With ties, empty calls, and calls that take every crane."""
    rng = np.random.default_rng(seed)
    laps = rng.uniform(20, 300, (calls, 3)) * (rng.random((calls, 3)) < 0.55)
    laps[0, 1] = 100
    takes = rng.choice([1, 2, 3, 4, 100], calls) * laps.any(axis=1)
    arrival = np.sort(rng.integers(0, 4 * calls, calls)).astype(float)[None]
    berths, setup = [None, 1, 2, 3, 4][seed % 5], rng.choice([0, 1.5, 6])
    traffic = Traffic(arrival, rng.uniform(5, 25, calls), takes, laps, berths, setup)
    return traffic.spread(3, replications, seed) if replications > 1 else traffic
