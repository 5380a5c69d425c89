"""Drives, and what other vehicles on the road add to them."""

from acterm.simulation.kernel import Record, chance, rule
from acterm.simulation.kernel.lines import schedule
from acterm.simulation.layout import SETTING_OFF
from acterm.terminal.plan import AGVS, ROAD


@rule
def drive(t: Record, number: int, leaving: float, minutes: float, goal: int, step: int) -> None:
    """Send a vehicle to the group `goal`. Setting off is an event of its own only where something hangs on it."""
    agv = t.agvs[number]
    minutes *= agv.pace * chance.factor(t, AGVS, agv.key, goal, chance.DRIVE)
    t.tally.busy[AGVS] += minutes
    if agv.hands_over or (t.rules.congestion > 0.0 and minutes > 0.0):
        agv.step, agv.then, agv.drive = SETTING_OFF, step, minutes
    else:
        agv.step, leaving = step, leaving + minutes
    schedule(t, number, leaving)


@rule
def set_off(t: Record, number: int, now: float) -> None:
    agv = t.agvs[number]
    delay = agv.drive * t.rules.congestion * t.on_the_road
    t.tally.wait[ROAD] += delay
    agv.step, agv.driving, t.on_the_road = agv.then, 1, t.on_the_road + 1
    schedule(t, number, now + agv.drive + delay)


@rule
def arrive(t: Record, agv: Record) -> None:
    t.on_the_road -= agv.driving
    agv.driving = 0
