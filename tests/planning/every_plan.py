"""Random scenarios of one call, and the best plan for each that simulating every plan finds."""

import random
from statistics import NormalDist

import numpy as np

import acterm
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import Plan
from acterm.terminal.tariff import Tariff
from acterm.terminal.work import Work

CRANES = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")
LEGS = ("quay_to_import", "import_to_export", "export_to_quay")
# Laps for each plan in each round, and how many standard errors from the best a plan must be to be dropped.
ROUNDS, CLEAR = (10_000, 100_000, 1_000_000, 5_000_000), 4


def random_scenario(seed):
    """Half of them have settings of the terminal as it is worked. Two in three have a deadline that binds."""
    rng = random.Random(seed)
    size, cv = rng.choice([12, 40, 150, 400, 400, 1000, 3000]), rng.choice([0, 0.05, 0.1, 0.3, 0.3, 0.6, 1, 2])
    imports, exports = rng.choice([(1, 1), (1, 1), (1, 0.6), (0.4, 1), (1, 0)])
    scenario = {
        "method": "simulation",
        "workload": {
            "imports": round(size * imports),
            "exports": round(size * exports),
            "double_cycling": rng.choice([1, 1, 0.5, 0]),
        },
        "agvs": {"cost": rng.uniform(0.5, 2.5), "available": rng.randint(10, 24)},
        "travel": {leg: f"{rng.uniform(0.5, 4):.2f} min" for leg in LEGS} | {"cv": min(cv, 1)},
        "berth_cost": rng.choice([0, 3, 15]),
    }
    for group in CRANES:
        scenario[group] = {
            "time": f"{rng.uniform(1.2, 3.2):.2f} min",
            "cost": rng.uniform(0.5, 6),
            "available": rng.randint(2, 5),
            "cv": cv if rng.random() < 0.8 else rng.uniform(0, 2),
            "queue": rng.choice(["shared", "per_crane"]),
        }
    if rng.random() < 0.25:
        scenario["agvs"]["charging"] = {"after_driving": "4 h", "time": "20 min", "chargers": rng.randint(1, 3)}
    if seed % 2:
        add_operations(scenario, rng)
    if seed % 3:
        free = acterm.solve(scenario, seed=99, replications=50)
        fastest = free.fastest["hours"]
        hours = 1.06 * fastest + rng.uniform(0, 0.8) * (free.plan["hours"] - fastest)
        scenario["workload"] |= {"deadline": f"{hours:.3f} h"} | ({"confidence": "90%"} if seed % 3 == 2 else {})
    return scenario


def add_operations(scenario, rng):
    for group in CRANES:
        if rng.random() < 0.6:
            scenario[group] |= {"handover": f"{rng.randint(0, 50)} s", "buffer": rng.choice([0, 0, 1, 3])}
        if rng.random() < 0.3:
            scenario[group]["stops"] = {"every": f"{rng.randint(60, 240)} min", "time": f"{rng.randint(4, 15)} min"}
    if rng.random() < 0.5:
        scenario["quay_cranes"]["queue"] = "gangs"
    scenario["workload"]["twin_lift"] = rng.choice([0, 0, 0.3])
    scenario["travel"]["congestion"] = rng.choice([0, 0, 0.01, 0.04])


class Judge:
    """Simulates plans on random numbers that `solve` has not seen. It shares the simulator with it, and no more."""

    def __init__(self, scenario, rounds):
        self.rounds = rounds
        self.load, call = scenario.workload, Work.of(scenario)
        self.simulator, self.tariff = Simulator(call, seed=7, stream=2), Tariff.of(scenario, call)
        sides = (getattr(scenario, key).available if group in call.groups else [0] for group, key in enumerate(CRANES))
        plans = (
            Plan(*map(int, row)) for row in np.stack(np.meshgrid(*sides, scenario.agvs.available), -1).reshape(-1, 4)
        )
        self.plans = [plan for plan in plans if plan.agvs >= plan.quay_cranes or not call.has_gangs]
        self.is_charged = call.charging_hours <= (self.load.deadline or np.inf)

    def play(self, plans, laps):
        """For each plan, its costs, and by how many standard errors it is late."""
        count = min(max(laps // self.simulator.effort, 6), 40_000)
        self.simulator.run(dict.fromkeys(plans, count))
        runs = {plan: self.simulator.usage(plan, count) for plan in plans}
        return {plan: (self.tariff.cost(each), self.lateness(each.hours)) for plan, each in runs.items()}

    def lateness(self, hours):
        deadline, confidence = self.load.deadline, self.load.confidence
        if deadline is None or not self.is_charged:
            return -np.inf if self.is_charged else np.inf
        if confidence and len(hours) >= 300:
            return (confidence - np.mean(hours <= deadline)) / np.sqrt(confidence * (1 - confidence) / len(hours))
        spread = max(hours.std(ddof=1), 1e-9)
        finish = hours.mean() + (NormalDist().inv_cdf(confidence) * spread if confidence else 0)
        return (finish - deadline) / (spread / np.sqrt(len(hours)) * (2 if confidence else 1))

    def best(self):
        """The cheapest plan that is on time by two standard errors, if any."""
        plans = self.plans
        for laps in self.rounds:
            played = self.play(plans, laps)
            plans = sorted((plan for plan in plans if played[plan][1] < CLEAR), key=lambda plan: played[plan][0].mean())
            if safe := next((plan for plan in plans if played[plan][1] < -CLEAR), None):
                gaps = {plan: played[plan][0] - played[safe][0] for plan in plans}
                plans = [p for p, gap in gaps.items() if gap.mean() <= CLEAR * gap.std(ddof=1) / np.sqrt(len(gap))]
        return next((plan for plan in plans if played[plan][1] < -2), None)


def excess_cost(seed, rounds=ROUNDS):
    """How much dearer the chosen plan is, and whether it is clearly late."""
    scenario = acterm.load_scenario(random_scenario(seed))
    chosen, judge = acterm.solve(scenario).plan, Judge(scenario, rounds)
    best = judge.best()
    if chosen is None:
        return (0.0 if best is None else float("inf")), False
    played = judge.play([Plan.of(chosen), best or Plan.of(chosen)], rounds[-1])
    costs, lateness = played[Plan.of(chosen)]
    return costs.mean() / played[best or Plan.of(chosen)][0].mean() - 1, lateness > 3
