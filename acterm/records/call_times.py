"""Whether a list's times are planned or actual. Every command decides it here, so that all read a file alike."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from acterm.errors import shown
from acterm.records import call_columns
from acterm.records.options import TimesAre
from acterm.records.vessel_call import VesselCall
from acterm.tables.header_words import bare_key, key

# People plan to five minutes at the finest. A clock falls between those four times in five, so a fifth of the calls is
# far more than slips of typing give, and far fewer than a record does.
_FINEST_PLAN, _SHARE_OFF_THE_PLAN = timedelta(minutes=5), 0.2
# A record that is kept to five or ten minutes shows only in the mass: most plans keep to the quarter of an hour.
_USUAL_PLAN, _SHARE_OFF_THE_USUAL = timedelta(minutes=15), 0.5
_CALLS_TO_TELL = 10  # A shorter list is as likely typed or worked out by hand, whatever its minutes.

_ALIASES: dict[TimesAre, dict[str, set[str]]] = {
    "planned": {name: set(map(key, aliases)) for name, aliases in call_columns.PLANNED_TIMES.items()},
    "actual": {name: set(map(key, aliases)) for name, aliases in call_columns.ACTUAL_TIMES.items()},
}
_WORDS: dict[TimesAre, str] = {
    "planned": r"plan|schedul|estimat|expect|promis|예정|계획|预计|計劃|计划|預計|予定",
    "actual": r"actual|실제|실적|实际|實際|実績",
}
_OTHER: dict[TimesAre, TimesAre] = {"planned": "actual", "actual": "planned"}
_MEANING = {"planned": "each stay is a promise", "actual": "the stays are what happened, and no promises"}


class KindOfTimes(NamedTuple):
    """`why` goes after "as". `is_stated` if an option or a header of the times says it, and nothing was inferred."""

    kind: TimesAre
    why: str
    is_stated: bool


def kind_of(
    used: Sequence[str],
    headers: Sequence[str],
    calls: Sequence[VesselCall],
    asked: TimesAre | None,
    actual_headers: Sequence[str],
) -> KindOfTimes:
    """`used` has the headers of the departure and the arrival, and `headers` all of the file's.

    `actual_headers` are those of a history that was read as actual. A later export of it may be too short to tell.
    """
    if asked:
        return KindOfTimes(asked, "--times says so", True)
    for header in used:
        if kind := said_by(header):
            return KindOfTimes(kind, f"the header {shown(header)} says so", True)
    unused = {kind: header for header in headers if (kind := _of_an_alias(header, "departure"))}
    if len(unused) == 1:
        ((kind, header),) = unused.items()
        return KindOfTimes(_OTHER[kind], f"the {kind} ones are under {shown(header)}", False)
    if actual_headers and set(map(key, actual_headers)) <= set(map(key, headers)):
        return KindOfTimes("actual", "it has the headers of the history that the scenario was fitted to", False)
    return _by_the_minutes(calls)


def notes(label: str, times: KindOfTimes, used: Sequence[str], headers: Sequence[str], has_stays: bool) -> list[str]:
    """What was inferred, and the columns of the other kind, which are not read."""
    found = []
    if has_stays and not times.is_stated:
        found.append(
            f"{label}: its headers do not say whether the times are planned or actual. They are taken as {times.kind}, "
            f"as {times.why}: {_MEANING[times.kind]}. If that is wrong, add --times {_OTHER[times.kind]}."
        )
    unused = [each for each in headers if each not in used and _of_an_alias(each, "arrival", "departure")]
    if unused:
        found.append(
            f"{label}: {' and '.join(map(shown, unused))} {'are' if unused[1:] else 'is'} not used, as the "
            f"{times.kind} times are {' and '.join(map(shown, reversed(used)))}. --times chooses the others."
        )
    return found


def _of_an_alias(header: str, *names: str) -> TimesAre | None:
    for kind, aliases in _ALIASES.items():
        if any(aliases[name] & {key(header), bare_key(header)} for name in names):
            return kind
    return None


def said_by(header: str) -> TimesAre | None:
    """A header with words of both kinds says neither."""
    kinds = [kind for kind, words in _WORDS.items() if re.search(words, header.casefold())]
    if kinds:
        return kinds[0] if len(kinds) == 1 else None
    return _of_an_alias(header, "arrival", "departure")


def _by_the_minutes(calls: Sequence[VesselCall]) -> KindOfTimes:
    stays = [(call.arrival, call.departure) for call in calls if call.departure]

    def calls_off(step: timedelta) -> int:
        return sum(any((time - datetime.min) % step for time in times) for times in stays)

    odd = calls_off(_FINEST_PLAN)
    if odd < _SHARE_OFF_THE_PLAN * len(stays):
        odd = calls_off(_USUAL_PLAN)
        if odd <= _SHARE_OFF_THE_USUAL * len(stays):
            odd = 0
    if not odd:
        return KindOfTimes("planned", "they are round, like those of a plan", False)
    if len(stays) < _CALLS_TO_TELL:
        return KindOfTimes("planned", "there are too few calls to tell from their minutes", False)
    if not any((end - start) % _USUAL_PLAN for start, end in stays):
        return KindOfTimes("planned", "every stay is of a round length, like a promise", False)
    return KindOfTimes("actual", f"the minutes of {odd:,} of {len(stays):,} calls are not round", False)
