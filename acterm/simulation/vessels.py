"""A list of calls under any plans, box by box."""

from collections.abc import Callable
from itertools import product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.errors import InputError
from acterm.simulation import layout, playing, threads
from acterm.simulation.layout import Records
from acterm.simulation.rules import rules_of
from acterm.terminal.traffic import ROUNDING_METRES, Timetable, Traffic
from acterm.terminal.work import Work

_MOST_LAPS = 300_000_000  # In one replication: twenty years of a large terminal, and about two minutes.
_TIMES = ("berthed", "started", "eased", "left")


def simulate(work: Work, traffic: Traffic, plans: Ints, seed: int, progress: Callable[[float], None]) -> Timetable:
    """`work` has the phases of the traffic's laps. Every plan sees the same random numbers."""
    if (laps := traffic.laps.sum()) > _MOST_LAPS or laps * traffic.replications * len(plans) > playing.MOST_LAPS_IN_ALL:
        raise InputError(
            f"Simulation: {traffic.replications:,} replication(s) of {laps:,.0f} laps are past its limit. "
            "Use fewer calls or --replications, or --method buzen."
        )
    order, origin = np.argsort(traffic.arrival, axis=1, kind="stable"), traffic.arrival.min()
    playing.refuse_endless_other_moves(work, 60 * float(np.ptp(traffic.arrival)) + work.slowest_minutes(plans))
    rules, calls = rules_of(work), np.take_along_axis(_calls(work, traffic, origin), order, axis=1)
    rules["half_setup"], rules["quay_metres"] = 30 * traffic.setup, traffic.quay_metres + ROUNDING_METRES
    rules["berths"] = traffic.berths or traffic.calls
    units = np.column_stack([plans, np.full(len(plans), work.chargers)])
    parts = threads.divided(range(traffic.replications), int(playing.LAPS_A_TASK // max(laps, traffic.calls)))
    shares = list(product(range(len(plans)), parts))
    tasks = [
        playing.Task(calls[runs.start : runs.stop], units[[plan]], runs, keeps_stays=True) for plan, runs in shares
    ]
    results = playing.Player(rules, seed, stream=0).play(tasks, progress)

    times = np.empty((len(_TIMES), len(plans), *order.shape))
    other_wait, other_moves = np.empty((2, len(plans), traffic.replications))
    for (plan, runs), result in zip(shares, results, strict=True):
        rows = np.array(runs)
        for index, field in enumerate(_TIMES):
            times[index, plan, rows[:, None], order[rows]] = result.stays[field][0] / 60 + origin
        other_wait[plan, rows], other_moves[plan, rows] = result.tallies["other_wait"][0], result.tallies["others"][0]
    berthed, started, eased, left = times
    waits: Floats = other_wait.sum(axis=1) / np.maximum(other_moves.sum(axis=1), 1)
    return Timetable(berthed, started, eased, left, waits)


def _calls(work: Work, traffic: Traffic, origin: float) -> Records:
    calls = np.zeros(traffic.arrival.shape, layout.CALL)
    laps = playing.whole_laps(traffic.laps, [phase.is_double for phase in work.phases])
    calls["laps"][..., : laps.shape[1]] = laps
    calls["number"], calls["cranes"], calls["metres"] = np.arange(traffic.calls), traffic.takes, traffic.metres
    calls["arrival"], calls["pace"] = 60 * (traffic.arrival - origin), traffic.pace
    calls["earliest_departure"] = calls["arrival"] + 60 * traffic.idle_stay
    share = traffic.share_before_easing
    calls["ease_after"] = np.where(share < 1, np.maximum(np.rint(share * laps.sum(axis=1)), 1), layout.NONE)
    return calls
