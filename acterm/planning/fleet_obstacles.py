"""What is in the way when no plan reaches the service level."""

from collections.abc import Callable, Iterator
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.berths.records import QuayObstacle
from acterm.planning.assessment import Assessment
from acterm.planning.call_records import short_promises
from acterm.planning.fleet_record import service
from acterm.planning.obstacles import Limit, lift, limit_key, limits_on_equipment
from acterm.planning.question import Question
from acterm.planning.search.choices import Choices
from acterm.planning.yard_needs import STORAGE
from acterm.progress import Progress, silent
from acterm.terminal.plan import AGVS, CHARGERS, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.traffic import A_MOMENT

_FAR, _AT_LEAST_MORE = 4, 16  # How far a limit is lifted: so many times what is available, or so many units more.
_FACTORS = (1.25, 1.5, 2, 3, 4)  # By which all limits are raised together.
_METRES_A_STEP = 50  # A quay is not built by the metre.
_FEWER_MISSES, _FEWER_PORT_HOURS = 0.98, 0.9  # What lifting a limit must bring them down to, to be worth naming.


class _Best(NamedTuple):
    """What the best of some plans achieves. `miss` is a multiple of what the service level allows."""

    miss: float
    port_hours: float
    meets: bool
    assessment: Assessment
    plans: Ints


_BestAt = Callable[[int], _Best]
"""The best that can be done with one limit lifted to this value."""


def obstacles(
    assessment: Assessment, choices: Choices, serviceable: Plan, progress: Progress = silent
) -> list[QuayObstacle]:
    """Find the limits that keep the vessels from their service level. `serviceable` is the plan that misses least.

    A limit is in the way if lifting it alone gives better service, and the berths are also if the list overbooks them
    and vessels wait for them. If none helps alone, all are named. Those that are enough to mend on their own come
    first, and then the short promises, if they alone are too many.
    """
    question, before = assessment.question, _best_of(assessment, np.array([serviceable]))
    limits, short_ones, tried = list(_limits(assessment, choices, serviceable)), _promises(question), []
    for done, (limit, best_at) in enumerate(limits):
        progress("Finding what is in the way", done / len(limits))
        tried.append(_tried(limit, best_at, before, hours_count=not short_ones))
    helpful = [(best, record) for best, record, helps in tried if helps]
    ranked = sorted(
        helpful if helpful or short_ones else [each[:2] for each in tried],
        key=lambda each: (
            not each[0].meets,
            each[1]["group"] not in ("berths", "quay"),
            each[0].miss,
            each[0].port_hours,
        ),
    )
    records = [record for _, record in ranked]
    place = sum(best.meets for best, _ in ranked) if question.is_promised_too_much else len(records)
    return [*records[:place], *short_ones, *records[place:]]


def enough_together(assessment: Assessment, choices: Choices) -> dict[str, int] | None:
    """Find values for all the limits on equipment, raised in proportion, with which the service level is reached."""
    work = assessment.question.work
    yard, most = work.yard, (*choices.largest.max(axis=0).tolist(), work.chargers)
    for factor in _FACTORS:
        counts = [min(ceil(factor * count), yard.most(group)) for group, count in enumerate(most)]
        counts = [yard.in_plan(group, yard.in_all(group, count)) for group, count in enumerate(counts)]
        if _best_of(_with_chargers(assessment, counts[CHARGERS]), np.array([counts[:CHARGERS]])).meets:
            return {
                limit_key(yard.name_of(group)): yard.in_all(group, count)
                for group, count in enumerate(counts)
                if count > most[group]
            }
    return None


def _with_chargers(assessment: Assessment, count: int) -> Assessment:
    question = assessment.question
    return assessment if count == question.work.chargers else assessment.asking(question.with_chargers(count))


def _best_of(assessment: Assessment, plans: Ints) -> _Best:
    outcomes = assessment.evaluator.outcomes(plans)
    excess = assessment.question.level.goal().excess(outcomes)
    row = int(np.lexsort((outcomes.port_hours, excess))[0])
    meets = assessment.serves_the_vessels(Plan(*plans[row].tolist()))
    return _Best(1 + float(excess[row]), float(outcomes.port_hours[row]), meets, assessment, plans[[row]])


def _tried(limit: Limit, best_at: _BestAt, before: _Best, hours_count: bool) -> tuple[_Best, QuayObstacle, bool]:
    """Lift one limit, and say whether that helps. If `hours_count`, far fewer hours in port are a help too."""
    question, evaluator = before.assessment.question, before.assessment.evaluator
    best, enough = lift(limit._replace(values=limit.values[1:]), best_at, lambda best: best.meets)
    record: QuayObstacle = {
        "group": limit.name,
        "key": limit.key,
        "available": limit.values[0],
        "enough_alone": enough,
        "if_lifted": service(question, best.assessment.evaluator.totals(best.plans)),
    }
    nearer = hours_count and best.miss <= before.miss and best.port_hours < before.port_hours * _FEWER_PORT_HOURS
    helps = best.meets or best.miss < before.miss * _FEWER_MISSES or nearer
    if not helps and limit.name == "berths" and (question.as_listed.most_booked or 0) > limit.values[0]:
        helps = bool((evaluator.timetables(best.plans).berthed > evaluator.traffic.arrival + A_MOMENT).any())
    return best, record, helps


def _limits(assessment: Assessment, choices: Choices, serviceable: Plan) -> Iterator[tuple[Limit, _BestAt]]:
    """The limits that can be lifted at all.

    More quay cranes can serve worse, so the largest plan for each number of them is tried where that is quick.
    """
    question = assessment.question
    quay, work = question.quay, question.work
    largest = choices.largest if assessment.evaluator.is_quick else choices.very_largest
    largest = np.unique(np.concatenate([largest, [serviceable]]), axis=0)

    def with_units(group: int, count: int) -> _Best:
        if group == CHARGERS:
            return _best_of(_with_chargers(assessment, count), largest)
        plans, count = largest.copy(), work.yard.in_plan(group, count)
        plans[:, group] = np.minimum(count, plans[:, AGVS]) if group == QUAY and work.has_gangs else count
        return _best_of(assessment, np.unique(plans, axis=0))

    def with_quay(key: str, value: int) -> _Best:
        return _best_of(assessment.asking(question.with_quay(key, value)), largest)

    limits: list[tuple[Limit, _BestAt]] = []
    if quay.berths:
        berths = Limit("berths", "quay.berths", range(quay.berths, question.as_listed.calls + 1))
        limits.append((_not_too_far(berths), partial(with_quay, "berths")))
    if quay.length:
        metres = range(int(quay.length), _FAR * int(quay.length) + _METRES_A_STEP, _METRES_A_STEP)
        limits.append((Limit("quay", "quay.length", metres), partial(with_quay, "length")))
    for group, limit in limits_on_equipment(work, largest.max(axis=0).tolist()):
        limits.append((_not_too_far(limit), partial(with_units, group)))
    if quay.cranes_per_call:
        cranes = range(quay.cranes_per_call, int(largest[:, QUAY].max()) + 1)
        limits.append((Limit("cranes_per_call", "quay.cranes_per_call", cranes), partial(with_quay, "cranes_per_call")))
    return (each for each in limits if len(each[0].values) > 1)


def _not_too_far(limit: Limit) -> Limit:
    first, stop, step = limit.values.start, limit.values.stop, limit.values.step
    return limit._replace(values=range(first, min(stop, max(_FAR * first, first + _AT_LEAST_MORE) + 1), step))


def _promises(question: Question) -> list[QuayObstacle]:
    """The calls that would be late even alone and are not excused, as an obstacle."""
    if not (calls := short_promises(question.calls, question.quay, question.as_listed, question.late_even_alone)):
        return []
    return [
        {"group": "promises", "key": None, "available": None, "enough_alone": None, "if_lifted": None, "calls": calls}
    ]


def of_the_yard(question: Question, plan: Plan) -> list[QuayObstacle]:
    """Find the limits that keep a plan's yard, which is the largest there is, from storing or from serving trucks."""
    needs, yard = question.yard_needs, question.work.yard
    counts = {
        yard.name_of(side): (yard.in_all(side, plan[side]), yard.in_all(side, needs.least(side)))
        for side in (IMPORT, EXPORT)
        if plan[side] < needs.least(side)
    }
    if needs.most_blocks is not None and (needs.blocks or 0) > needs.most_blocks:
        counts["blocks"] = needs.most_blocks, needs.blocks or 0
    return [
        {
            "group": group,
            "key": "yard.block.available" if group == "blocks" else limit_key(group),
            "available": available,
            "enough_alone": enough,
            "if_lifted": None,
            "needed_for": STORAGE if group == "blocks" else needs.sized_by(plan, None),
        }
        for group, (available, enough) in counts.items()
    ]
