"""What each next step would buy, with the rest of the plan unchanged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypedDict

from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario.editing import LEGS, scaled, value_at, with_value
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.scenario.spellings import MOST_SLOTS
from acterm.studies.steps.result import difference
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, IMPORT, Plan
from acterm.terminal.records import PlanRecord

_RULES = {"quay_cranes.sequence": "loading in any order", "quay_cranes.look_ahead": "no limit on the look-ahead"}
_HOLDS_BACK = 0.02  # Of the hours: what dropping a rule must save before it is said to hold a plan back.


class _SavingMargin(TypedDict, total=False):
    hours_saved_margin95: float


class Addition(PlanRecord, _SavingMargin):
    """The plan after one step, which changes the scenario's `key`."""

    name: str
    key: str
    hours_saved: float
    cost_change: float


class _Step(NamedTuple):
    name: str
    key: str
    scenario: Scenario
    plan: Plan


def additions(planner: Planner, plan: Plan, now: PlanRecord) -> list[Addition]:
    """Evaluate each next step, the most hours saved first. All keep the planner's method, to compare like with like."""
    scenario = with_value(planner.scenario, "method", planner.method)
    rows: list[Addition] = []
    for step in (*_more_equipment(planner, scenario, plan), *_better_work(planner, scenario, plan)):
        varied = replan(planner, step.scenario)
        record = varied.record(step.plan)
        if planner.approximate:
            record["approximate"] = True
        saved, extra = difference(now["hours"], record["hours"]), difference(record["cost"], now["cost"])
        margin = planner.margin_between(plan, varied, step.plan)
        spread = _SavingMargin() if margin is None else _SavingMargin(hours_saved_margin95=margin)
        rows.append(
            {**record, "name": step.name, "key": step.key, "hours_saved": saved, "cost_change": extra, **spread}
        )
    return sorted(rows, key=lambda row: (-row["hours_saved"], row["cost_change"]))


def limiting_rules(steps: Sequence[Addition], now: PlanRecord) -> list[str]:
    dropped = (step for step in steps if step["name"] == _RULES.get(step["key"]))
    return [
        step["key"]
        for step in dropped
        if step["hours_saved"] > _HOLDS_BACK * now["hours"] + step.get("hours_saved_margin95", 0)
    ]


def _one(planner: Planner, group: int) -> str:
    return "AGV" if group == AGVS else planner.work.name_of(group).replace("_", " ").removesuffix("s")


def _more_equipment(planner: Planner, scenario: Scenario, plan: Plan) -> Iterator[_Step]:
    for group in (AGVS, *planner.work.cranes):
        if more := planner.one_more(plan, group):
            is_block = group == IMPORT and planner.work.yard.cranes_a_block
            unit = "block" if is_block else _one(planner, group)
            yield _Step(f"one more {unit}", planner.work.name_of(group), scenario, more)
    if chargers := planner.work.chargers:
        charging = with_value(scenario, "agvs.charging.chargers", chargers + 1)
        yield _Step("one more charger", EQUIPMENT[CHARGERS], charging, plan)


def _better_work(planner: Planner, scenario: Scenario, plan: Plan) -> Iterator[_Step]:
    for group in planner.work.cranes:
        sections = planner.work.keys_of(group)
        key, site = sections[0], _one(planner, group).removesuffix(" crane")

        def each(*parts: str, sections: Sequence[str] = sections) -> list[str]:
            return [f"{section}.{part}" for section in sections for part in parts]

        faster = scaled(scenario, 1 / 1.1, *each("time", "single_cycle_time"))
        yield _Step(f"10% faster {site} cranes", f"{key}.time", faster, plan)
        handovers = [value_at(scenario, name) for name in each("handover")]
        if None not in handovers:
            slot, slots = scenario, (value_at(scenario, f"{key}.buffer") or 0) + 1
            for name in each("buffer"):
                slot = with_value(slot, name, min(slots, MOST_SLOTS))
            yield _Step(f"one more {site} buffer slot", f"{key}.buffer", slot, plan)
        if any(handovers):
            yield _Step(
                f"10% shorter {site} hand-overs", f"{key}.handover", scaled(scenario, 0.9, *each("handover")), plan
            )
        hindrances = [("stops.every", 1 / 0.9, f"{site} stoppages")]
        if not planner.work.landside_moves:  # Other moves that have cranes of their own hold up no vessel.
            hindrances.append(("other_moves", 0.9, f"other moves at the {site}"))
        for part, factor, what in hindrances:
            if any(value_at(scenario, name) for name in each(part)):
                yield _Step(
                    f"10% fewer {what}", f"{key}.{part.partition('.')[0]}", scaled(scenario, factor, *each(part)), plan
                )
    for key, dropped in _RULES.items():
        if (boxes := value_at(scenario, key)) and (key.endswith("look_ahead") or scenario.workload.exports):
            looser = f"a {key.partition('.')[2].replace('_', '-')} of {boxes + 1}"
            yield _Step(looser, key, with_value(scenario, key, boxes + 1), plan)
            # Vehicles stay bound to their cranes, so that only the rule itself makes the difference.
            yield _Step(dropped, key, with_value(scenario, key, MOST["agvs"]), plan)
    if planner.work.has_gangs:
        yield _Step("pooling the gangs", "quay_cranes.queue", with_value(scenario, "quay_cranes.queue", "shared"), plan)
    yield _Step("10% shorter drives", "travel", scaled(scenario, 0.9, *LEGS), plan)
    if planner.work.congestion:
        yield _Step("10% less congestion", "travel.congestion", scaled(scenario, 0.9, "travel.congestion"), plan)
