"""Options side by side: which is the cheapest that gives the service, and what would change that."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose
from pathlib import Path
from typing import Any, Self, Unpack, cast, get_args

from acterm.errors import InputError, listed, shown
from acterm.planning.available import CannotKeepUp
from acterm.progress import silent
from acterm.records.calls import CallSource
from acterm.records.options import options_given
from acterm.scenario import loader
from acterm.scenario.editing import value_at
from acterm.studies.comparison import fairness, planning, ranking
from acterm.studies.comparison.gathering import Candidate, Gathered, Vary, gather
from acterm.studies.comparison.planning import Planned, Prepared
from acterm.studies.comparison.records import BreakEven, By, Difference, OptionRecord
from acterm.studies.steps import unused
from acterm.studies.steps.call_lists import CallSettings, CallsResult, split_arguments
from acterm.studies.steps.result import Presenter, Result
from acterm.terminal.records import Row

_MEASURES = {"on_time": "its share of calls on time", "waiting_ratio": "its waiting", "mean_stay": "its mean stay"}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CompareResult(Result):
    """The `options`, each planned `by` one command, and the name of the `best`; None if none meets the service level.

    They are `ranked_by` their `cost`, or their `cost_per_box` where their volumes differ. They differ in their
    `compared` cases, scenarios, values or calls, and `differences` has the keys. `scenario` is the first option's.
    """

    by: By
    options: list[OptionRecord]
    best: str | None
    too_close_to_call: list[str]
    break_even: list[BreakEven]
    ranked_by: str
    compared: str
    differences: list[Difference]
    _answers: Sequence[Result | None]

    @property
    def answers(self) -> Sequence[Result | None]:
        """Each option's own result, as its command's function gives it."""
        return self._answers

    def handed_out(self, presenter: Presenter, files: Mapping[Path, str]) -> Self:
        answers = [each and each.handed_out(presenter, files) for each in self._answers]
        return replace(super().handed_out(presenter, files), _answers=answers)

    def _rows(self) -> Iterator[Row]:
        """One row for each option."""
        prefixes = {
            "equipment": "",
            "equipment_at_the_end": "at_the_end_",
            "cost_by": "cost_",
            "more_boxes": "more_",
            "delay_to_others": "delay_",
        }
        for option in self.options:
            own = cast("dict[str, Any]", option)
            row: Row = {"name": option["name"], "by": self.by, "best": option["name"] == self.best}
            row |= {key: value for key, value in own.items() if key not in (*prefixes, "result")}
            row |= {
                prefix + key: value for part, prefix in prefixes.items() for key, value in own.get(part, {}).items()
            }
            for each in (each for each in self.break_even if each["option"] == option["name"]):
                row[f"break_even_{each['key'].replace('.', '_')}"] = each["value"]
            yield row | ({"method": option["result"]["method"]} if option["result"] else {})


def compare(
    scenario: loader.Source | Sequence[loader.Source],
    *more_scenarios: loader.Source,
    calls: CallSource | Sequence[CallSource] | None = None,
    vary: Vary | None = None,
    by: str | None = None,
    year: int | None = None,
    **arguments: Unpack[CallSettings],
) -> CompareResult:
    """Plan several options for the same service, and put them side by side.

    The options are several scenarios; or one scenario's cases, the values of the one key in `vary`, or several lists of
    `calls`. `by` is invest, fleet or solve: without it, the first of those that every option can answer.
    """
    sources = [*scenario, *more_scenarios] if isinstance(scenario, list | tuple) else [scenario, *more_scenarios]
    if not sources:
        raise InputError("compare: there is no scenario. Give one with `cases`, or several.")
    gathered = gather(cast("list[loader.Source]", sources), calls, vary or {})
    notes = list(gathered.notes)
    question, candidates, ready = _prepared(gathered, by, year, arguments, notes)
    planned = [_planned(each) for each in ready]
    _check_the_measures(candidates, planned)
    options = [_record(*each) for each in zip(candidates, planned, ready, strict=True)]
    volumes = [each.volume for each in planned if each.volume]
    by_the_box = any(len(each) != len(volumes[0]) or not all(map(isclose, each, volumes[0])) for each in volumes)
    best = ranking.best_of(options, by_the_box=by_the_box)
    if reference := best or next((each for each in options if each["cost"] is not None), None):
        ranking.add_extra_costs(options, reference)
    revenue = value_at(candidates[0].scenario, "finance.revenue_per_box")
    for option, own in zip(options[1:], planned[1:], strict=True):
        if by_the_box and (more := ranking.more_boxes(own, planned[0], revenue)):
            option["more_boxes"] = more
        if gathered.kind == "calls" and (delay := ranking.delay_to_others(own.calls, planned[0].calls)):
            option["delay_to_others"] = delay
    break_even = [
        each
        for option, candidate in zip(options, candidates, strict=True)
        if best and option is not best and option["meets_service_level"]
        for each in ranking.break_even(
            option, candidate.scenario, best, by_the_box=by_the_box, by_prices=question == "invest"
        )
    ]
    results = [each.result for each in planned if each.result]
    if not results:
        raise InputError(*(f'"{shown(each["name"])}": {each["why_not"]}' for each in options))
    cautions = list(_said_of_them(candidates, [own.result.cautions if own.result else None for own in planned]))
    notes += [*_notes(gathered, question, planned, by_the_box), *cautions]
    return CompareResult(
        method=results[0].method,
        scenario=candidates[0].scenario,
        seed=next((each.seed for each in results if each.seed is not None), None),
        notes=list(dict.fromkeys(notes)),
        cautions=cautions,
        approximate=any(each.approximate for each in results),
        by=question,
        options=options,
        best=best["name"] if best else None,
        too_close_to_call=ranking.too_close_to_call(options, best, by_the_box=by_the_box) if best else [],
        break_even=break_even,
        ranked_by="cost_per_box" if by_the_box else "cost",
        compared=gathered.kind,
        differences=fairness.differences(candidates),
        _answers=[each.result for each in planned],
    )


def _questions(gathered: Gathered, by: str | None, year: int | None, arguments: CallSettings) -> list[By]:
    """The commands that could answer for every option, in the order in which they are tried."""
    has_a_list = gathered.candidates[0].calls is not None
    has_calls = all(
        has_a_list or (each.scenario.demand and each.scenario.demand.vessels) for each in gathered.candidates
    )
    if by is not None and (by := str(by).strip().casefold()) not in get_args(By):
        raise InputError(f"--by: {shown(by)} is not a question to compare by. Write invest, fleet or solve.")
    if by == "invest" and arguments.get("schedules"):
        raise InputError("--schedule: invest chooses the cranes. Compare on named equipment with --by fleet.")
    if by == "solve" or (by is None and not has_calls and year is None):
        reading = options_given(split_arguments(arguments)[1])
        if given := [*(["--calls"] if has_a_list else []), *reading]:
            raise InputError(f"{given[0]}: applies to a list of calls, and these options are compared by one call.")
    if year is not None and by not in (None, "fleet"):
        raise InputError("--year: applies to a comparison by fleet. Leave it out, or write --by fleet.")
    if by:
        return [cast("By", by)]
    if year is not None or (has_calls and arguments.get("schedules")):
        return ["fleet"]
    return ["invest", "fleet"] if has_calls else ["solve"]


def _prepared(
    gathered: Gathered, by: str | None, year: int | None, arguments: CallSettings, notes: list[str]
) -> tuple[By, list[Candidate], list[Prepared | str]]:
    """Choose the command to compare by, and check every option's inputs for it before any is planned.

    For an option whose equipment cannot keep up at all, the last list holds a sentence that says why.
    """
    *earlier, last = _questions(gathered, by, year, arguments)
    for question in earlier:
        try:
            return question, *_prepared_for(gathered, question, year, arguments, notes)
        except _Unanswerable as error:
            notes.append(f"The options are compared by {last}, since {question} needs more. {error.problems[0]}")
    return last, *_prepared_for(gathered, last, year, arguments, notes)


class _Unanswerable(InputError):
    """An option lacks what one command needs."""


def _prepared_for(
    gathered: Gathered, by: By, year: int | None, arguments: CallSettings, notes: list[str]
) -> tuple[list[Candidate], list[Prepared | str]]:
    candidates, levelled = fairness.at_one_level(gathered, by)
    progress, ready = arguments.get("progress") or silent, list[Prepared | str]()
    level_is_varied = gathered.varied in fairness.LEVEL_OF_MANY_CALLS
    for place, each in enumerate(candidates):

        def own_progress(label: str, share: float, place: int = place, name: str = each.name) -> None:
            progress(f"{name} ({place + 1} of {len(candidates)}): {label}", share)

        first = ready[0].outlook if ready and isinstance(ready[0], Prepared) and not level_is_varied else None
        try:
            ready.append(planning.prepared(each, by, year, {**arguments, "progress": own_progress}, first))
        except CannotKeepUp as error:
            ready.append(str(error))
        except InputError as error:
            raise _Unanswerable(*(f'"{shown(each.name)}": {problem}' for problem in error.problems)) from None
    fairness.check_the_money(gathered, by)
    notes += levelled
    return candidates, ready


def _planned(ready: Prepared | str) -> Planned:
    return Planned(None) if isinstance(ready, str) else ready.plan()


def _check_the_measures(candidates: Sequence[Candidate], planned: Sequence[Planned]) -> None:
    measures = {
        own.result.measure: each.name
        for each, own in zip(candidates, planned, strict=True)
        if isinstance(own.result, CallsResult)
    }
    if len(measures) > 1:
        found = listed([f'"{shown(name)}" by {_MEASURES[measure]}' for measure, name in measures.items()])
        raise InputError(
            f"compare: the options' service would be judged differently: {found}. Give lists of one kind, all with "
            "departures or all without, or set quay.promised_rate."
        )


def _record(candidate: Candidate, planned: Planned, ready: Prepared | str) -> OptionRecord:
    why_not = ready if isinstance(ready, str) else None if planned.meets_service_level else planned.why_not
    record = {
        "name": candidate.name,
        "meets_service_level": planned.meets_service_level,
        **planned.figures,
        "extra_cost": None,
        "extra_cost_margin95": None,
        "vehicles": candidate.scenario.agvs.plural,
        "why_not": why_not,
        "result": planned.result.to_dict() if planned.result else None,
    }
    return cast("OptionRecord", record)


def _notes(gathered: Gathered, by: By, planned: Sequence[Planned], by_the_box: bool) -> Iterator[str]:
    """The options' own notes, but for any about their cases, and what a reader should know of the comparison."""
    yield from _said_of_them(gathered.candidates, [_own_notes(own.result) if own.result else None for own in planned])
    if gathered.kind != "cases" and any(each.scenario.cases for each in gathered.candidates):
        yield "cases: not used, because the options are given another way. --case picks one of them."
    if gathered.varied and (note := unused.for_other_commands(by, gathered.varied)):
        yield note.replace("--set", "--vary")
    if len({own.result.method for own in planned if own.result}) > 1:
        yield (
            "Some options are simulated and some come from a formula, so a difference between them also holds the "
            "difference between the methods. Add --method simulation to compare like with like."
        )
    if gathered.kind == "calls" and by == "invest":
        yield "Add --by fleet to plan the lists as they are, and to see how much the other calls are delayed."
        if not by_the_box:
            yield "The scenario's demand sets the volume, so each list is scaled to the same number of boxes."


def _own_notes(result: Result) -> list[str]:
    about_cases = tuple(unused.notes(result.scenario, {}, unused.Because.CASES_NOT_ASKED_FOR, unused.Because.NO_CASES))
    return [note for note in result.notes if note not in (*result.cautions, *about_cases)]


def _said_of_them(candidates: Sequence[Candidate], said: Sequence[Sequence[str] | None]) -> Iterator[str]:
    """Each sentence once. One that does not hold for all the options names those that it is about."""
    for sentence in dict.fromkeys(each for own in said for each in own or ()):
        names = [each.name for each, own in zip(candidates, said, strict=True) if sentence in (own or ())]
        is_for_all = len(names) == sum(own is not None for own in said)
        yield sentence if is_for_all else f"{listed(names)}: {sentence}"
