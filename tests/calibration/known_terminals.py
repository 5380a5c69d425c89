"""Terminals of the second simulator at random, their true throughputs, and those that a fit predicts."""

import random
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

import acterm
from tests.calibration import other_terminal
from tests.calibration.other_terminal import Terminal

FLEETS = (0.6, 0.8, 1.3, 1.6)
WORK = (
    *[(("discharge", 1.0),), (("discharge", 0.5), ("load", 0.5))] * 2,
    (("double", 1.0),),
    (("discharge", 0.3), ("double", 0.4), ("load", 0.3)),
)


@contextmanager
def without_refits():
    with patch("acterm.studies.calibrate.refits", return_value={}):
        yield


@contextmanager
def fit_alone():
    """Without the refits and the fits to held-out hours, which take nine tenths of the time. Also a decorator."""
    with without_refits(), patch("acterm.calibration.check.forecasts.held_out", return_value=[]):
        yield


def random_terminal(seed, queue):
    """From short of vehicles to flooded with them. Half have stoppages or lognormal times, and a quarter hand-overs."""
    rng = random.Random(seed)
    cranes, quay, yard, drive = rng.randint(2, 6), rng.uniform(1.5, 2.3), rng.uniform(1.5, 3), rng.uniform(1.5, 5)
    work, handover = rng.choice(WORK), rng.choice([None, None, None, 1 / 3])
    just_enough = (2 * drive + (1 if handover else quay + yard)) / quay
    return Terminal(
        cranes=cranes,
        yard_cranes=max(2, round(cranes * yard / quay * rng.uniform(1.2, 2.2))),
        vehicles=max(2 * cranes, round(cranes * just_enough * rng.uniform(0.8, 1.5))),
        quay=quay,
        double=1.6 * quay,
        yard=yard,
        drive=drive,
        across=drive * rng.uniform(0.3, 0.8),
        quay_cv=rng.uniform(0.15, 0.6),
        yard_cv=rng.uniform(0.2, 0.7),
        drive_cv=rng.uniform(0.1, 0.4),
        quay_queue=queue,
        yard_queue=rng.choice(["shared", "per_crane", "per_crane"]),
        picks=rng.choice(["longest idle", "lowest number", "any"]),
        one_yard="double" not in dict(work) and rng.random() < 0.5,
        stops=rng.choice([None, (90, 10)]),
        handover=handover,
        lognormal=rng.random() < 0.5,
        work=work,
    )


def true_rates(terminal, result, factors=FLEETS, hours=100):
    """Boxes an hour with each fleet, for the log's mix of work."""
    doubled, moves = result.moves["double_cycles"], result.moves
    boxes = {"discharge": moves["discharges"] - doubled, "double": 2 * doubled, "load": moves["loads"] - doubled}
    boxes = {kind: boxes[kind] for kind, _ in terminal.work}
    rates = [[other_terminal.boxes_an_hour(terminal.with_fleet(f), kind, hours) for kind in boxes] for f in factors]
    return sum(boxes.values()) / (np.array(list(boxes.values())) / rates).sum(axis=1)


def schedule_of(terminal, scenario):
    sides = [1] if scenario.is_pooled else [bool(scenario.workload.imports), bool(scenario.workload.exports)]
    return "+".join(map(str, (terminal.cranes, *(terminal.yard_cranes * each for each in sides))))


def predicted_rates(terminal, result, factors=FLEETS):
    """As a user would ask for them: a sweep of the scenario, for a call so long that its start and end do not count."""
    work = result.scenario.workload
    imports, exports = 10 * work.imports, 10 * work.exports
    scenario = acterm.load_scenario(result.scenario, {"workload.imports": imports, "workload.exports": exports})
    schedule = schedule_of(terminal, scenario)
    fleets = [terminal.with_fleet(factor).vehicles for factor in factors]
    plans = acterm.sweep(scenario, schedules=[schedule], agvs=fleets, replications=2).plans
    hours = {plan["agvs"]: plan["hours"] for plan in plans}
    return np.array([(imports + exports) / hours[fleet] for fleet in fleets])
