"""The solver is imported only where it is needed, and Ctrl-C stops it."""

import _thread
import operator
import random
import signal
from threading import Timer

import pytest

from acterm import solver


def test_an_exact_solve_does_not_import_the_solver(process):
    running = process("solve", "tianjin", before="import sys; sys.modules['highspy'] = None")
    running.communicate(timeout=120)
    assert running.returncode == 0


def market_split(most_nodes):
    """A small problem that is known to take very many nodes (Cornuéjols and Dawande, 1999)."""
    rng, model = random.Random(1), solver.new_model(0.0, most_nodes)
    chosen, slacks = [model.addBinary() for _ in range(50)], []
    for _ in range(6):
        weights, over, under = [rng.randint(0, 99) for _ in chosen], model.addVariable(), model.addVariable()
        model.addConstr(model.qsum(map(operator.mul, weights, chosen)) + over - under == sum(weights) // 2)
        slacks += [over, under]
    return model, model.qsum(slacks)


def test_a_solve_that_ends_at_its_nodes_states_its_bound():
    solved = solver.minimize(*market_split(20))
    assert solved.bound < solved.objective == solver.minimize(*market_split(20)).objective


@pytest.fixture
def interruptible():
    """A process that was started in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_stops_a_solve_and_the_next_one_runs(interruptible):
    problem = market_split(100_000)
    Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        solver.minimize(*problem)
    assert solver.minimize(*market_split(1))
