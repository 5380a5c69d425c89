"""A result that shows itself in a notebook and saves itself."""

import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, ClassVar, Self

from acterm.errors import InputError
from acterm.output import files, formats, page
from acterm.output.document import Block
from acterm.studies.common.result import Result


class Presentable(Result):
    """Mixed into a study's result by the public class of the same name, which names its `_view`."""

    _view: ClassVar[Callable[[Any], Iterable[Block]]]

    @classmethod
    def _of(cls, result: Result) -> Self:
        return cls(**{field.name: getattr(result, field.name) for field in fields(result)})

    def _on_screen(self) -> Iterable[Block]:
        return self._view()

    def _repr_html_(self) -> str:
        return page.fragment(formats.Rendering(self, self._on_screen).document)

    def save(self, path: str | os.PathLike[str], *, decimal_comma: bool = False) -> None:
        """Write a .csv, .json, .xlsx, .html, .png or .svg file, as the option -o does.

        Raises InputError if that cannot be done, and leaves an existing file whole.
        """
        target = files.at_home(path)
        files.check(target)
        formats.check_ending(target)
        if decimal_comma and target.suffix.lower() != ".csv":
            raise InputError(f"{target}: decimal_comma applies to CSV only. Leave it out, or save a .csv file.")
        rendering = formats.Rendering(self, self._view, decimal_comma=decimal_comma)
        files.write_all({target: rendering.file(target)})
        for note in rendering.notes:
            warnings.warn(note, stacklevel=2)
