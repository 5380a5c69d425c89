"""Crane services a second on one core, against Ciw and SimPy: Tianjin's 3+3+3 with 22 AGVs and steady times."""

import random
import time
from importlib.util import find_spec
from statistics import median

import acterm
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import Plan
from acterm.terminal.work import Work

PLAN = Plan(3, 3, 3, 22)
CALL = Work.of(acterm.load_scenario("tianjin-steady", {"workload.imports": 500_000, "workload.exports": 500_000}))
STOPS = CALL.phases[0].visits
PEER_MINUTES = 8000


def gamma(mean, cv):
    return cv**-2, mean * cv**2


def ours():
    """One replication is one task, so it runs on one core. Returns services, and laps a minute."""
    simulator = Simulator(CALL, seed=1, stream=0)
    simulator.run({PLAN: 1}, lambda share: None)
    return 3 * CALL.laps, CALL.laps / simulator.hours(PLAN, 1)[0] / 60


def with_ciw():
    import ciw

    times = [each for s in STOPS for each in (gamma(s.minutes, 0.3), gamma(s.drive_minutes, 0.2))]
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([1e-9, float("inf")]), *[None] * 5],
        batching_distributions=[ciw.dists.Deterministic(PLAN.agvs), *[ciw.dists.Deterministic(1)] * 5],
        service_distributions=[ciw.dists.Gamma(*each) for each in times],
        number_of_servers=[count for cranes in PLAN.schedule for count in (cranes, float("inf"))],
        routing=[[float(to == (node + 1) % 6) for to in range(6)] for node in range(6)],
    )
    ciw.seed(1)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(PEER_MINUTES)
    services = sum(record.node % 2 for agv in simulation.get_all_individuals() for record in agv.data_records)
    return services, services / 3 / PEER_MINUTES


def with_simpy():
    import simpy

    clock, rng, served = simpy.Environment(), random.Random(1), []
    groups = [simpy.Resource(clock, count) for count in PLAN.schedule]

    def agv():
        while True:
            for stop, group in zip(STOPS, groups, strict=True):
                with group.request() as turn:
                    yield turn
                    yield clock.timeout(rng.gammavariate(*gamma(stop.minutes, 0.3)))
                served.append(stop.group)
                yield clock.timeout(rng.gammavariate(*gamma(stop.drive_minutes, 0.2)))

    for _ in range(PLAN.agvs):
        clock.process(agv())
    clock.run(PEER_MINUTES)
    return len(served), len(served) / 3 / PEER_MINUTES


def speed(simulate):
    runs = []
    for _ in range(5):
        start = time.perf_counter()
        services, laps_a_minute = simulate()
        runs.append(services / (time.perf_counter() - start))
    return median(runs), laps_a_minute


def rows():
    mine, my_laps = speed(ours)
    for name, simulate, least in (("Ciw", with_ciw, 600), ("SimPy", with_simpy, None)):
        label, target = f"crane services a second, against {name}", f"at least {least}x" if least else "none"
        if not find_spec(name.lower()):
            yield label, "peer not installed", target, None
            continue
        theirs, their_laps = speed(simulate)
        figures = (
            f"{mine / 1e6:.1f} million against {theirs:,.0f}; throughputs differ by {abs(their_laps / my_laps - 1):.1%}"
        )
        yield label, f"{mine / theirs:.0f}x faster ({figures})", target, least and mine / theirs >= least
