"""The views speak of AGVs. This puts the scenario's own name for them in their place, in all that is shown."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar, cast

from acterm.studies.common.result import Result

_Shown = TypeVar("_Shown")
_TERM = r"(?P<article>\b[Aa]n? )?\b(?P<term>AGV|[Vv]ehicle)(?P<plural>s?)\b"
_SPELT_WITH_A_VOWEL = "AEFHILMNORSX"  # As in "an RTG".


class Naming:
    """Names that the user gave, of cases, vessels and files, stay as they are."""

    def __init__(self, result: Result) -> None:
        self.plural = result.scenario.agvs.name
        if self.plural:
            own = [
                result.scenario.name,
                *result.scenario.cases,
                *(call["vessel"] for call in getattr(result, "calls", None) or ()),
            ]
            own += [text for file in getattr(result, "read", ()) for text in (file["name"], *file["columns"].values())]
            kept = sorted({text for text in own if re.search(_TERM, text)}, key=len, reverse=True)
            self.pattern = re.compile("|".join([*map(re.escape, kept), _TERM]))

    def __call__(self, shown: _Shown) -> _Shown:
        return cast("_Shown", self._within(shown)) if self.plural else shown

    def _within(self, value: Any) -> Any:
        if isinstance(value, str):
            return self.pattern.sub(self._named, value)
        if isinstance(value, Mapping):
            return {self._within(key): self._within(each) for key, each in value.items()}
        if hasattr(value, "_make"):  # A table's name is a sheet's, which programs look for.
            parts = zip(value._fields, value, strict=True)
            return value._make(
                each if name == "name" and hasattr(value, "rows") else self._within(each) for name, each in parts
            )
        return type(value)(map(self._within, value)) if isinstance(value, list | tuple) else value

    def _named(self, found: re.Match[str]) -> str:
        if not found["term"] or not self.plural:
            return found[0]
        word = self.plural if found["plural"] else re.sub(r"ies$", "y", self.plural).removesuffix("s")
        if article := found["article"]:
            is_vowel = word[0] in _SPELT_WITH_A_VOWEL if word[:2].isupper() else word[0].lower() in "aeiou"
            return f"{article[0]}{'n' * is_vowel} {word}"
        before = found.string[: found.start()]
        starts = (
            found["term"] == "Vehicle"
            or before.endswith(". ")
            or (not before and bool(found["plural"]) and " " in found.string)
        )
        return word[0].upper() + word[1:] if starts else word
