"""What each next step would buy, with the rest of the plan unchanged."""

from collections.abc import Iterator
from typing import NamedTuple, TypedDict

from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario.editing import LEGS, scaled, value_at, with_value
from acterm.scenario.model import Scenario
from acterm.studies.common.result import difference
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, Plan
from acterm.terminal.records import PlanRecord

_ONE = ("quay crane", "import yard crane", "export yard crane", "AGV", "charger")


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
    """The most hours saved first. Every step keeps the planner's method, so that only the step makes the difference."""
    scenario = with_value(planner.scenario, "method", planner.method)
    rows: list[Addition] = []
    for step in (*_more_equipment(planner, scenario, plan), *_better_work(planner, scenario, plan)):
        varied = replan(planner, step.scenario)
        record = varied.record(step.plan)
        if planner.approximate:
            record["approximate"] = True
        saved, dearer = difference(now["hours"], record["hours"]), difference(record["cost"], now["cost"])
        margin = planner.margin_between(plan, varied, step.plan)
        spread = _SavingMargin() if margin is None else _SavingMargin(hours_saved_margin95=margin)
        rows.append(
            {**record, "name": step.name, "key": step.key, "hours_saved": saved, "cost_change": dearer, **spread}
        )
    return sorted(rows, key=lambda row: (-row["hours_saved"], row["cost_change"]))


def _more_equipment(planner: Planner, scenario: Scenario, plan: Plan) -> Iterator[_Step]:
    for group in (AGVS, *planner.call.cranes):
        if planner.space.allows(more := plan.having(group, plan[group] + 1)):
            yield _Step(f"one more {_ONE[group]}", EQUIPMENT[group], scenario, more)
    if chargers := planner.call.chargers:
        charging = with_value(scenario, "agvs.charging.chargers", chargers + 1)
        yield _Step("one more charger", EQUIPMENT[CHARGERS], charging, plan)


def _better_work(planner: Planner, scenario: Scenario, plan: Plan) -> Iterator[_Step]:
    for group in planner.call.cranes:
        key, cranes, site = EQUIPMENT[group], f"{_ONE[group]}s", _ONE[group].removesuffix(" crane")
        faster = scaled(scenario, 1 / 1.1, f"{key}.time", f"{key}.single_cycle_time")
        yield _Step(f"10% faster {cranes}", f"{key}.time", faster, plan)
        if (handover := value_at(scenario, f"{key}.handover")) is not None:
            slot = with_value(scenario, f"{key}.buffer", (value_at(scenario, f"{key}.buffer") or 0) + 1)
            yield _Step(f"one more {site} buffer slot", f"{key}.buffer", slot, plan)
        if handover:
            shorter = scaled(scenario, 0.9, f"{key}.handover")
            yield _Step(f"10% shorter {site} hand-overs", f"{key}.handover", shorter, plan)
        if value_at(scenario, f"{key}.stops"):
            rarer = scaled(scenario, 1 / 0.9, f"{key}.stops.every")
            yield _Step(f"10% fewer {site} stoppages", f"{key}.stops", rarer, plan)
    if planner.call.has_gangs:
        yield _Step("pooling the gangs", "quay_cranes.queue", with_value(scenario, "quay_cranes.queue", "shared"), plan)
    yield _Step("10% shorter drives", "travel", scaled(scenario, 0.9, *LEGS), plan)
    if planner.call.congestion:
        yield _Step("10% less congestion", "travel.congestion", scaled(scenario, 0.9, "travel.congestion"), plan)
