"""Equipment, plans and money in a planner's words, with the scenario's own name for its vehicles and its currency."""

from collections.abc import Mapping, Sequence

from acterm.errors import listed
from acterm.scenario.editing import with_value
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import spell_schedule
from acterm.terminal.plan import Plan
from acterm.terminal.records import Counts
from acterm.views import notation

GROUPS = {
    "quay_cranes": "quay cranes",
    "import_yard_cranes": "import yard cranes",
    "export_yard_cranes": "export yard cranes",
    "yard_cranes": "yard cranes",
    "agvs": "AGVs",
    "chargers": "chargers",
    "blocks": "blocks",
    "quay": "quay extensions",
    "road": "road",
}
_SPELT_WITH_A_VOWEL = "AEFHILMNORSX"  # As in "an RTG".


class Wording:
    """Whatever writes a sentence or a heading is given one of these, as `say`.

    Where vehicles need not be AGVs, as in a move log, `neutral` calls them vehicles unless the scenario names them.
    """

    def __init__(self, scenario: Scenario, neutral: bool = False) -> None:
        self._scenario, self.currency = scenario, scenario.currency
        self.vehicle, self.vehicles = scenario.agvs.singular, scenario.agvs.plural
        if neutral and not scenario.agvs.name:
            self.vehicle, self.vehicles = "vehicle", "vehicles"

    def calling_vehicles(self, name: str) -> "Wording":
        """The same words, for a variant of the scenario that has this name for its vehicles."""
        return self if name == self.vehicles else Wording(with_value(self._scenario, "agvs.name", name))

    @property
    def a_vehicle(self) -> str:
        name = self.vehicle
        is_vowel = name[:1] in _SPELT_WITH_A_VOWEL if name[:2].isupper() else name[:1].lower() in "aeiou"
        return f"{'an' if is_vowel else 'a'} {name}"

    def group(self, key: str) -> str:
        return self.vehicles if key == "agvs" else GROUPS.get(key, key)

    def unit(self, key: str) -> str:
        """One of a group."""
        return self.vehicle if key == "agvs" else self.group(key).removesuffix("s")

    def element(self, key: str) -> str:
        """What can limit a terminal's capacity."""
        return {"quay": "quay", "trucks": "service to trucks"}.get(key) or self.group(key)

    def elements(self, keys: Sequence[str]) -> str:
        return listed([self.element(key) for key in keys])

    def groups(self, keys: Sequence[str]) -> str:
        return listed([self.group(key) for key in keys])

    def counted(self, count: int, key: str) -> str:
        return notation.counted(count, self.unit(key), self.group(key))

    def units(self, counts: Mapping[str, int]) -> str:
        """2 quay cranes and 15 AGVs."""
        return listed([self.counted(count, key) for key, count in counts.items() if count])

    def equipment(self, plan: Counts) -> str:
        parts = []
        for key, count in {**_cranes(plan), "agvs": plan["agvs"]}.items():
            if key == "yard_cranes" and (blocks := plan.get("blocks")):
                parts.append(f"{self.counted(count, key)} in {self.counted(blocks, 'blocks')}")
            elif count:
                parts.append(self.counted(count, key))
        if "yard_cranes" not in plan and (blocks := plan.get("blocks")):
            parts.append(self.counted(blocks, "blocks"))
        return listed(parts)

    def short_plan(self, plan: Counts) -> str:
        return f"{short_schedule(plan)} with {self.counted(plan['agvs'], 'agvs')}"

    def money(self, value: float, digits: int = 4) -> str:
        return self.in_currency(notation.number(value, digits))

    def round_money(self, value: float, digits: int = 3) -> str:
        amount = self.in_currency(notation.rounded(abs(value), digits))
        return f"-{amount}" if value < 0 else amount

    def in_currency(self, amount: str) -> str:
        """EUR 1,200 or $1,200."""
        if not self.currency:
            return amount
        return f"{self.currency} {amount}" if self.currency[-1].isalpha() else f"{self.currency}{amount}"

    def money_title(self, title: str, scale: str = "") -> str:
        """Cost (EUR), or with a scale, Cost (million EUR)."""
        unit = f"{scale} {self.currency or ''}".strip()
        return f"{title} ({unit})" if unit else title


def schedule(plan: Counts) -> str:
    quay, *yards = _cranes(plan).values()
    return " + ".join([f"{quay}QC", *(f"{count}YC" for count in yards)])


def short_schedule(plan: Counts) -> str:
    return spell_schedule(_cranes(plan).values())


def tight_plan(plan: Counts | None) -> str | None:
    """For a table's cell, under a note that says how to read it."""
    return f"{short_schedule(plan)}, {plan['agvs']}" if plan else None


def _cranes(plan: Counts) -> dict[str, int]:
    """A pool is one group."""
    if "yard_cranes" in plan:
        return {"quay_cranes": plan["quay_cranes"], "yard_cranes": plan["yard_cranes"]}
    return dict(zip(Plan._fields, Plan.of(plan).schedule, strict=False))
