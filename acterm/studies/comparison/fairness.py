"""What makes a comparison fair: one service level, and money that means the same. And what differs all the same."""

from collections.abc import Iterator, Sequence
from typing import Any

from acterm.errors import InputError, listed, shown
from acterm.scenario import loader
from acterm.scenario.editing import value_at
from acterm.scenario.model import Finance, Scenario
from acterm.scenario.overrides import Override
from acterm.scenario.sections import leaves, lookup
from acterm.studies.comparison.gathering import Candidate, Gathered
from acterm.studies.comparison.records import By, Difference

_LEVEL_OF_ONE_CALL = ("workload.deadline", "workload.confidence")
LEVEL_OF_MANY_CALLS = ("quay.on_time", "quay.waiting_ratio", "quay.promised_rate")
_NO_INPUTS = ("name", "version", "cases", "calibration", "schedules")


def at_one_level(gathered: Gathered, by: By) -> tuple[list[Candidate], list[str]]:
    """Give every option the first one's service level, unless that is what is varied. The notes say where it did."""
    keys = [*(_LEVEL_OF_ONE_CALL if by == "solve" else LEVEL_OF_MANY_CALLS), "yard.truck_wait"]
    first, *others = gathered.candidates
    found, notes, wanted = [first], [], first.scenario.as_written()
    for each in others:
        own = each.scenario.as_written()
        differing = [key for key in keys if key != gathered.varied and lookup(own, key) != lookup(wanted, key)]
        if differing:
            place = f'the service level of "{shown(first.name)}", for "{shown(each.name)}"'
            changes = [Override(tuple(key.split(".")), lookup(wanted, key), place) for key in differing]
            each = each._replace(scenario=loader.load(each.scenario, changes).scenario)
            notes.append(
                f'"{each.name}" is planned with the {listed(differing)} of "{first.name}", so that both give the same '
                "service. To compare service levels, use --vary."
            )
        found.append(each)
    return found, notes


def check_the_money(gathered: Gathered, by: By) -> None:
    """Raises InputError if the options differ in their currency or in how they count money over the years."""
    for key in _money_keys(gathered, by):
        stated = {each.name: value for each in gathered.candidates if (value := _term(each.scenario, key)) is not None}
        if key != gathered.varied and len(set(stated.values())) > 1:
            one, other = next((a, b) for a in stated for b in stated if stated[a] != stated[b])
            mend = (
                "Convert one's prices."
                if key == "currency"
                else "Give both the same, or compare its values with --vary."
            )
            raise InputError(
                f'compare: {key} is {stated[one]} in "{shown(one)}" and {stated[other]} in "{shown(other)}", so their '
                f"costs cannot be compared. {mend}"
            )


def _money_keys(gathered: Gathered, by: By) -> Iterator[str]:
    yield "currency"
    if any(each.scenario.finance for each in gathered.candidates):
        yield from ("finance.discount_rate", "finance.inflation")
    if by == "invest":
        yield from ("finance.years", "demand.first_year")


def _term(scenario: Scenario, key: str) -> object:
    finance = scenario.finance or Finance()
    if key in ("finance.discount_rate", "finance.inflation"):
        return f"{100 * (getattr(finance, key.removeprefix('finance.')) or 0.0):g}%"
    return finance.years if key == "finance.years" else value_at(scenario, key)


def differences(candidates: Sequence[Candidate]) -> list[Difference]:
    """The keys whose values are not the same in all the options, as a file spells them."""
    written: list[dict[str, Any]] = [dict(leaves(each.scenario.to_dict())) for each in candidates]
    keys = dict.fromkeys(key for each in written for key in each if key.split(".")[0] not in _NO_INPUTS)
    rows = (Difference(key=key, values=[each.get(key) for each in written]) for key in keys)
    return [row for row in rows if any(value != row["values"][0] for value in row["values"])]
