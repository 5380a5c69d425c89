import threading

import numpy as np
import pytest

from acterm.simulation import layout, playing, threads
from acterm.simulation.rules import rules_of
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import Plan
from acterm.terminal.work import Work
from tests.helpers import fixed_times


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 2)


@pytest.mark.parametrize(
    ("count", "most", "sizes"),
    [(0, 4, []), (4, 4, [4]), (5, 4, [2, 3]), (9, 4, [2, 2, 2, 3]), (3, 0, [1, 1, 1])],
)
def test_work_is_divided_whole_and_evenly(count, most, sizes):
    parts = threads.divided(range(7, 7 + count), most)
    assert [len(part) for part in parts] == sizes
    assert [item for part in parts for item in part] == list(range(7, 7 + count))


def test_tasks_run_side_by_side_and_come_back_in_order():
    meeting, shares = threading.Barrier(2, timeout=60), []

    def work(task):
        meeting.wait()
        return -task

    assert threads.on_all_cores(work, range(4), shares.append) == [0, -1, -2, -3]
    assert shares == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("wanted", [{Plan(1, 1, 0, 2): 2}, {Plan(1, 1, 0, 2): 1, Plan(1, 1, 0, 3): 1}])
def test_two_replications_of_a_long_call_are_a_task_for_each_core(wanted):
    shares = []
    Simulator(Work.of(fixed_times(30_000, 0)), 1, 0).run(wanted, shares.append)
    assert shares == [0.5, 1]


@pytest.mark.parametrize("is_nested", [False, True])
def test_an_interruption_ends_a_replication_that_would_last_for_days(is_nested):
    work, before = Work.of(fixed_times(1, 0)), set(threading.enumerate())

    def task(laps):
        vessel = np.zeros((1, 1), layout.CALL)
        vessel["cranes"], vessel["pace"], vessel["ease_after"], vessel["laps"][..., 0] = 1, 1.0, layout.NONE, laps
        return playing.Task(vessel, work.units([Plan(1, 1, 0, 2)]), range(1))

    def interrupt(share):
        raise KeyboardInterrupt

    stage, tasks = playing.Player(rules_of(work), 1, 0), [task(100_000), task(10**12)]
    with pytest.raises(KeyboardInterrupt):
        if is_nested:
            threads.on_all_cores(lambda one: stage.play([one]), tasks, interrupt)
        else:
            stage.play(tasks, interrupt)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
