import itertools
import math
import random
from decimal import Decimal, localcontext

import numpy as np
import pytest

from acterm.queueing import Kind, Station, occupancy, throughput

both = pytest.mark.parametrize("algorithm", ["buzen", "mva"])

# Bolch et al., Queueing Networks and Markov Chains, examples 8.1, 8.3 and 8.4.
TEXTBOOK = [
    (3, [Station(1.25, 2), Station(0.667 / 0.6, 3), Station(0.2 * 2.5)], 0.945),
    (6, [Station(0.02), Station(0.4 * 0.2), Station(0.2 * 0.4), Station(0.1 * 0.6)], 9.920),
    (3, [Station(0.5, 2), Station(0.3), Station(0.4), Station(1, kind=Kind.DELAY)], 1.218),
]


def random_network(seed):
    rng = random.Random(seed)
    spread = rng.choice([0.3, 1, 4])
    stations = [
        Station(10 ** rng.uniform(-spread, spread), rng.choice([1, 2, rng.randint(1, most), most]), kind)
        for most in (100, 250, 250, 20)
        for kind in [rng.choice([Kind.SHARED, Kind.SPLIT])]
    ]
    return [*stations, Station(rng.choice([0, 10 ** rng.uniform(-2, 4)]), kind=Kind.DELAY)]


def decimal_throughput(stations, population):
    """The definition, in arithmetic that cannot overflow."""
    with localcontext(prec=40):
        constants = [Decimal(1)] + [Decimal(0)] * population
        for station in stations:
            demand, m, factors = Decimal(station.demand), station.servers, [Decimal(1)]
            for k in range(1, population + 1):
                share = {Kind.SHARED: min(k, m), Kind.SPLIT: Decimal(m * k) / (k + m - 1), Kind.DELAY: k}
                factors.append(factors[-1] * demand / share[station.kind])
            constants = [sum(factors[j] * constants[k - j] for j in range(k + 1)) for k in range(population + 1)]
        return [float(a / b) for a, b in itertools.pairwise(constants)]


@both
@pytest.mark.parametrize(("population", "stations", "printed"), TEXTBOOK)
def test_textbook_examples(population, stations, printed, algorithm):
    assert throughput(stations, population, algorithm)[-1] == pytest.approx(printed, abs=0.001)


@both
@pytest.mark.parametrize("seed", range(4))
def test_matches_the_definition_in_40_digits(seed, algorithm):
    stations = random_network(seed)
    assert throughput(stations, 330, algorithm) == pytest.approx(decimal_throughput(stations, 330), rel=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_laws_hold_up_to_the_limits(seed):
    stations = random_network(seed)
    fleets = np.arange(1, 1501)
    buzen, mva = (throughput(stations, 1500, algorithm) for algorithm in ("buzen", "mva"))
    assert buzen == pytest.approx(mva, rel=1e-11)
    lap, ceiling = sum(s.demand for s in stations), min(s.servers / s.demand for s in stations[:-1])
    assert np.all(buzen <= np.minimum(fleets / lap, ceiling) * (1 + 1e-12))
    assert np.all(buzen >= fleets / (lap + (fleets - 1) / ceiling) * (1 - 1e-12))
    assert np.all(np.diff(buzen) >= -1e-12 * buzen[1:])
    for i, station in enumerate(stations[:3]):
        larger = [*stations[:i], Station(station.demand, station.servers + 1, station.kind), *stations[i + 1 :]]
        assert np.all(throughput(larger, 1500) >= buzen * (1 - 1e-12))


@pytest.mark.parametrize("seed", range(20))
def test_littles_law(seed):
    stations, population = random_network(seed), random.Random(seed).choice([1, 7, 150, 1500])
    laps = throughput(stations, population)[-1]
    total = 0
    for index, station in enumerate(stations):
        (chance,) = occupancy(stations, index, [population])
        present = chance @ np.arange(population + 1)
        assert present == pytest.approx(chance @ station.queueing(population) + laps * station.demand, rel=1e-9)
        total += present
    assert total == pytest.approx(population, rel=1e-10)


@both
def test_a_batch_equals_its_networks_one_by_one(algorithm):
    quay, yard = np.array([1, 2, 30, 100]), np.array([1, 3, 5, 8, 20, 60, 90, 250])
    road = Station(12, kind=Kind.DELAY)
    batch = throughput([Station(2.4, yard, Kind.SPLIT), Station(2.9, quay[:, None]), road], 900, algorithm)
    for (i, a), (j, b) in itertools.product(enumerate(quay), enumerate(yard)):
        assert batch[i, j] == pytest.approx(throughput([Station(2.9, a), Station(2.4, b, Kind.SPLIT), road], 900))


@both
def test_a_split_station_is_so_many_single_servers(algorithm):
    road = Station(5, kind=Kind.DELAY)
    split = throughput([Station(6, 3, Kind.SPLIT), road], 40, algorithm)
    assert split == pytest.approx(throughput([Station(2), Station(2), Station(2), road], 40, algorithm), rel=1e-12)


@both
def test_occupancy_of_the_machine_repair_model(algorithm):
    (chance,) = occupancy([Station(2), Station(9, kind=Kind.DELAY)], 0, [6], algorithm)
    weights = np.array([math.perm(6, k) * (2 / 9) ** k for k in range(7)])
    assert chance == pytest.approx(weights / weights.sum())


def test_a_lone_station_holds_everyone():
    assert list(next(occupancy([Station(2), Station(0, kind=Kind.DELAY)], 0, [3]))) == [0, 0, 0, 1]
