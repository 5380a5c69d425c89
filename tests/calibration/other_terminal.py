"""A second simulator, which shares nothing with acterm's, for logs and true throughputs to calibrate against.

It keeps real queues and an event list, and can draw lognormal times, which acterm's model does not have.
"""

import heapq
import math
import random
from collections import deque
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import count

HEADERS = ["Move Kind", "Time of Fetch", "Time Completed", "Fetch CHE Name", "Carry CHE Name", "Put CHE Name"]


@dataclass(frozen=True)
class Terminal:
    """Times are in minutes. `work` gives the share of the time spent on each kind of lap, in turn.

    In the kind `mixed`, every other vehicle loads. Trucks need a yard crane of the import side.
    """

    cranes: int = 4
    yard_cranes: int = 8
    vehicles: int = 20
    quay: float = 1.8
    double: float = 3.0
    yard: float = 2.0
    drive: float = 2.5
    across: float = 1.2
    quay_cv: float = 0.3
    yard_cv: float = 0.5
    drive_cv: float = 0.2
    quay_queue: str = "shared"
    yard_queue: str = "per_crane"
    picks: str = "longest idle"
    one_yard: bool = False
    stops: tuple[float, float] | None = None
    handover: float | None = None
    trucks_an_hour: float = 0.0
    lognormal: bool = False
    work: tuple[tuple[str, float], ...] = (("discharge", 1.0),)

    def with_fleet(self, factor):
        return replace(self, vehicles=max(self.cranes, round(self.vehicles * factor)))


class _Day:
    def __init__(self, terminal, minutes, seed):
        self.terminal, self.minutes, self.random = terminal, minutes, random.Random(seed)
        self.events, self.ticket, self.now, self.moves = [], count(), 0.0, []
        self.waiting, self.idle = {}, {}

    def later(self, minutes, action):
        heapq.heappush(self.events, (self.now + minutes, next(self.ticket), action))

    def draw(self, mean, cv):
        if not cv:
            return mean
        if self.terminal.lognormal:
            variance = math.log(1 + cv**2)
            return self.random.lognormvariate(math.log(mean) - variance / 2, variance**0.5)
        return self.random.gammavariate(cv**-2, mean * cv**2)

    def resume(self, vehicle, answer=None):
        """A vehicle yields minutes to drive, or a crane visit, to which the answer is the crane's name."""
        wish = vehicle.send(answer)
        if isinstance(wish, float):
            return self.later(wish, lambda: self.resume(vehicle))
        cranes = wish[0]
        self.waiting.setdefault(cranes, deque()).append((vehicle, wish))
        return self.serve(cranes)

    def serve(self, cranes):
        idle, waiting = self.idle.setdefault(cranes, list(cranes)), self.waiting[cranes]
        if not (idle and waiting):
            return
        crane, (vehicle, (_, mean, cv, stops)) = idle.pop(self.pick(idle)), waiting.popleft()
        work = self.draw(mean, cv)
        standing = work * min(1, (self.terminal.handover or mean) / mean)
        stop = self.random.expovariate(1 / stops[1]) if stops and self.random.random() < mean / stops[0] else 0
        self.later(standing, lambda: self.resume(vehicle, crane))
        self.later(work + stop, lambda: (idle.append(crane), self.serve(cranes)))

    def pick(self, idle):
        rules = {"longest idle": 0, "lowest number": idle.index(min(idle)), "any": self.random.randrange(len(idle))}
        return rules[self.terminal.picks]

    def visit(self, prefix, number, queue, vehicle, *timing):
        cranes = tuple(f"{prefix}{each + 1:02}" for each in range(number))
        own = {"gangs": (cranes[vehicle % number],), "per_crane": (self.random.choice(cranes),)}
        return (own.get(queue, cranes), *timing)

    def kind(self):
        left = self.now / self.minutes
        for kind, share in self.terminal.work:
            if (left := left - share) < 0:
                return kind
        return kind

    def yard(self, prefix):
        t = self.terminal
        return self.visit("RTG" if t.one_yard else prefix, t.yard_cranes, t.yard_queue, 0, t.yard, t.yard_cv, None)

    def truck(self):
        yield self.random.expovariate(self.terminal.trucks_an_hour / 60)
        self.resume(self.truck())
        crane = yield self.yard("IYC")
        self.moves.append(("Delivery", self.now, self.now, crane, "", ""))
        yield math.inf

    def vehicle(self, number):
        t, name = self.terminal, f"TT{number + 1:02}"

        yield self.random.uniform(0, t.drive)
        was_at_quay = False
        while True:
            kind = self.kind().replace("mixed", ("discharge", "load")[number % 2])
            if kind != "discharge":
                yield self.draw(t.drive if was_at_quay else t.across, t.drive_cv)
                fetched_by, fetched = (yield self.yard("EYC")), self.now
            yield self.draw(t.drive, t.drive_cv)
            minutes = t.double if kind == "double" else t.quay
            crane = yield self.visit("QC", t.cranes, t.quay_queue, number, minutes, t.quay_cv, t.stops)
            left, was_at_quay = self.now, kind == "load"
            if kind != "discharge":
                self.moves.append(("Load", fetched, left, fetched_by, name, crane))
            if kind != "load":
                yield self.draw(t.drive, t.drive_cv)
                put_by = yield self.yard("IYC")
                self.moves.append(("Discharge", left, self.now, crane, name, put_by))

    def play(self):
        for number in range(self.terminal.vehicles):
            self.resume(self.vehicle(number))
        if self.terminal.trucks_an_hour:
            self.resume(self.truck())
        while self.events[0][0] < self.minutes:
            self.now, _, action = heapq.heappop(self.events)
            action()
        return self.moves


def log(terminal, hours=24, seed=1, day=0, pattern="%Y-%m-%d %H:%M"):
    """The rows of a move log, in whole minutes unless `pattern` has seconds."""

    def stamp(minutes):
        return (datetime(2027, 3, 15, 6) + timedelta(days=day, minutes=minutes)).strftime(pattern)

    moves = _Day(terminal, hours * 60, seed).play()
    return [[kind, stamp(fetched), stamp(completed), *names] for kind, fetched, completed, *names in moves]


def records(*arguments, **keywords):
    return [dict(zip(HEADERS, row, strict=True)) for row in log(*arguments, **keywords)]


def boxes_an_hour(terminal, kind, hours=150, seed=2):
    """The long-run throughput in one kind of lap."""
    moves = _Day(replace(terminal, work=((kind, 1.0),)), (hours + 2) * 60, seed).play()
    return sum(move[0] != "Delivery" and move[2] > 120 for move in moves) / hours
