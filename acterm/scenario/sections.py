"""How a key is declared, and how values are found by their dotted keys."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

Path = tuple[str, ...]
Problem = tuple[Path, str]


class Spelling(ABC):
    """A kind of value: how it is read, written back, and described to an editor."""

    @abstractmethod
    def __call__(self, value: object) -> Any:
        """Read text or a Python value. Raises ValueError with the value as it was typed, the cause and a mend."""

    def write(self, value: Any) -> Any:
        return value

    @abstractmethod
    def json_schema(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Key:
    """All that is declared of a key beside its type and its default. One that holds other keys has no `spelling`.

    `example` is offered where a required key is missing. Method `published` refuses what is `beyond_the_paper`.
    """

    spelling: Spelling | None
    description: str
    example: str = ""
    beyond_the_paper: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        if not self.spelling:
            return handler(source)
        writer = core_schema.plain_serializer_function_ser_schema(self.spelling.write)
        schema = core_schema.no_info_plain_validator_function(self.spelling, serialization=writer)
        return core_schema.nullable_schema(schema) if NoneType in get_args(source) else schema

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        own = self.spelling.json_schema() if self.spelling else handler(schema)
        if self.spelling and schema["type"] == "nullable":
            own = {"anyOf": [own, {"type": "null"}]}
        return own | {"description": self.description}


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def states(self, key: str) -> bool:
        """Whether the user wrote this key, even with its default value."""
        return key in self.model_fields_set


@cache
def declarations(section: type[Section]) -> dict[str, Key]:
    fields = section.model_fields
    return {name: each for name, field in fields.items() for each in field.metadata if isinstance(each, Key)}


@cache
def children(section: type[Section]) -> dict[str, type[Section] | None]:
    """A section's keys, each with its own section type if it has one."""

    def subsection(annotation: object) -> type[Section] | None:
        if isinstance(annotation, type) and issubclass(annotation, Section):
            return annotation
        return next(filter(None, map(subsection, get_args(annotation))), None)

    return {name: subsection(field.annotation) for name, field in section.model_fields.items()}


def lookup(data: Mapping[str, Any], key: str) -> Any:
    """The value at a dotted key, or None."""
    value: Any = data
    for part in key.split("."):
        value = value.get(part) if isinstance(value, Mapping) else None
    return value


def leaves(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every value with its dotted key."""
    for key, value in data.items():
        if isinstance(value, Mapping) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
