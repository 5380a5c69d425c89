"""Plans and figures in a planner's words. Digits are grouped with commas."""

from collections.abc import Iterable, Sequence
from math import floor, log10
from typing import Any, Literal

from acterm.scenario.ranges import spell_schedule
from acterm.terminal.plan import Plan
from acterm.terminal.records import Costed, Counts, PlanRecord, figure_of

GROUPS = {
    "quay_cranes": "quay cranes",
    "import_yard_cranes": "import yard cranes",
    "export_yard_cranes": "export yard cranes",
    "yard_cranes": "yard cranes",
    "agvs": "AGVs",
    "chargers": "chargers",
    "road": "road",
}


def decimals_for(values: Iterable[float | None], digits: int = 4) -> int:
    """Decimals that show the smallest figure to this many digits, and at most 6."""
    smallest = min((abs(value) for value in values if value), default=1.0)
    return min(6, max(0, digits - 1 - floor(log10(smallest))))


def figure(value: float, digits: int = 4) -> str:
    return f"{value:,.{decimals_for([value], digits)}f}"


def to_digits(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def scale_for(value: float) -> tuple[float, str]:
    """What to divide large figures by, and the word that then goes before their unit."""
    return next(
        ((scale, word) for scale, word in ((1e9, "billion "), (1e6, "million ")) if abs(value) >= scale), (1, "")
    )


def rounded(value: float, digits: int = 3) -> str:
    """No more digits than these: 1.24 million, or 870,000."""
    scale, word = scale_for(value := to_digits(value, digits))
    return f"{figure(value / scale, digits) if word else plain(value)} {word}".strip()


def money(value: float, currency: str | None, digits: int = 4) -> str:
    return in_currency(figure(value, digits), currency)


def in_currency(amount: str, currency: str | None) -> str:
    """EUR 1,200 or $1,200."""
    return f"{currency}{' ' * currency[-1].isalpha()}{amount}" if currency else amount


def money_title(title: str, currency: str | None) -> str:
    return f"{title} ({currency})" if currency else title


def plain(value: float, digits: int = 6) -> str:
    """A figure that the user gave, without padding zeros."""
    text = f"{value:,.{max(digits - 1 - floor(log10(abs(value) or 1)), 0)}f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def duration(hours: float) -> str:
    """A time that the user gave: 120 h, 10.2 h, 45 min or 13 h 20 min."""
    minutes = round(hours * 60, 6)
    if hours < 1:
        return f"{plain(minutes, 4)} min"
    if round(hours * 100, 6) % 1 and not minutes % 1:
        return f"{minutes // 60:,.0f} h {minutes % 60:.0f} min"
    return f"{plain(hours)} h"


def saving(hours: float) -> str:
    return f"{figure(hours * 60, 2)} min" if hours < 1 else f"{figure(hours, 2)} h"


def counted(count: int, group: str) -> str:
    return f"{count:,} {GROUPS[group].removesuffix('s') if count == 1 else GROUPS[group]}"


def listed(items: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def groups(keys: Sequence[str]) -> str:
    return listed([GROUPS[key] for key in keys])


def schedule(plan: Counts) -> str:
    quay, *yards = _cranes(plan).values()
    return " + ".join([f"{quay}QC", *(f"{count}YC" for count in yards)])


def _cranes(plan: Counts) -> dict[str, int]:
    """A pool is one group."""
    if "yard_cranes" in plan:
        return {"quay_cranes": plan["quay_cranes"], "yard_cranes": plan["yard_cranes"]}
    return dict(zip(Plan._fields, Plan.of(plan).schedule, strict=False))


def counts(plan: Counts) -> dict[str, int]:
    return {group: count for group, count in (_cranes(plan) | {"agvs": plan["agvs"]}).items() if count}


def short_schedule(plan: Counts) -> str:
    return spell_schedule(_cranes(plan).values())


def as_one_pool(plan: Costed) -> dict[str, Any]:
    """A record to show: a pool's cost, energy and utilization stand under `yard_cranes`, in place of its sides'."""
    if "yard_cranes" not in plan:
        return dict(plan)
    shown: dict[str, Any] = {}
    for key, value in plan.items():
        pooled = key.replace("import_yard", "yard").replace("export_yard", "yard")
        shown[pooled] = shown.get(pooled, 0) + value if key.startswith(("cost_", "kwh_")) else value
    return shown | {"yard_cranes": plan["yard_cranes"]}


def short_plan(plan: Counts) -> str:
    return f"{short_schedule(plan)} with {counted(plan['agvs'], 'agvs')}"


def tight_plan(plan: Counts | None) -> str | None:
    """For a table's cell, under a note that says how to read it."""
    return f"{short_schedule(plan)}, {plan['agvs']}" if plan else None


def equipment(plan: Counts) -> str:
    return listed([counted(count, key) for key, count in counts(plan).items()])


def estimate(plan: PlanRecord, key: Literal["hours", "cost"], unit: str = "") -> str:
    """A plan's hours or cost, with its 95% margin if it was simulated."""
    value: float = plan[key]
    decimals, margin = decimals_for([value]), figure_of(plan, f"{key}_margin95")
    spread = "" if margin is None else f" +/- {margin:,.{max(decimals, decimals_for([margin], 1))}f}"
    return f"{value:,.{decimals}f}{spread}{unit}"


def outcome(plan: PlanRecord, currency: str | None) -> str:
    about = "approximately " if plan.get("approximate") else ""
    return f"{about}{estimate(plan, 'hours', ' h')} at a cost of {in_currency(estimate(plan, 'cost'), currency)}"


def chance(share: float, calls: int) -> str:
    """A share of simulated calls, never rounded to a certainty."""
    if share in (0, 1):
        return f"{'all' if share else 'none'} of {calls:,} simulated calls"
    return f"{min(max(share, 0.001), 0.999):.1%} of {calls:,} simulated calls"
