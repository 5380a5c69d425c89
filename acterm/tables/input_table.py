"""A table that has been found, and its columns by type."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Mask
from acterm.errors import InputError, Question, shown
from acterm.tables import counts, date_order, timestamps, zones
from acterm.tables.cells import text_of
from acterm.tables.date_order import Times
from acterm.tables.options import ReadOptions


class CodedColumn(NamedTuple):
    """A column as its distinct values and each row's index into them, so that a value is held and parsed once."""

    values: list[Any]
    codes: NDArray[np.intp]


class Dating(NamedTuple):
    """Date columns under one order of day, month and year, on a steady clock that is `offset` seconds ahead of UTC."""

    order: str
    columns: list[Times]
    listed: list[Times]
    offset: int | None


@dataclass(frozen=True)
class InputTable:
    """The data rows of a table. A column that the table lacks reads as blank.

    `rows` holds the file's row numbers; `headers` the file's header of each column found; `skipped` the rows left
    out as no data, by reason; `titles` the text above the header; and `notes` what had to be guessed.
    `overlong` marks rows with more cells than the header. A column has several `parts` if they are to be added up.
    """

    label: str
    sheet: str | None
    rows: NDArray[np.int64]
    headers: dict[str, str]
    all_headers: list[str]
    skipped: Counter[str]
    overlong: Mask
    titles: str
    notes: list[str]
    parts: dict[str, list[CodedColumn]]
    options: ReadOptions
    from_file: bool

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def cells(self) -> dict[str, CodedColumn]:
        return {name: parts[0] for name, parts in self.parts.items()}

    def place(self, index: int) -> str:
        """Where a row is, to start a message: `calls.csv:7`, or `calls.xlsx, sheet Plan, row 7`."""
        if self.from_file and self.sheet is None:
            return f"{self.label}:{self.rows[index]}"
        return f"{self.label}, {f'sheet {shown(self.sheet)}, ' if self.sheet else ''}row {self.rows[index]}"

    def cell(self, name: str, index: int) -> str:
        """One cell as text, to quote in a message."""
        return shown(" + ".join(filter(None, (text_of(values[codes[index]]) for values, codes in self.parts[name]))))

    def distinct(self, name: str) -> list[str]:
        """The text of each of `cells[name].values`."""
        return [text_of(value) for value in self.cells[name].values]

    def texts(self, name: str) -> list[str]:
        values = self.distinct(name)
        return [values[code] for code in self.cells[name].codes.tolist()]

    def blank(self, name: str) -> NDArray[np.bool_]:
        return np.array([not text for text in self.distinct(name)], dtype=bool)[self.cells[name].codes]

    def counts(self, name: str) -> NDArray[np.float64]:
        """NaN where a cell is blank or no number. Negative and fractional values are the caller's to judge."""
        read = [
            np.array([counts.read_all(values, self.options.decimal_mark), [not text_of(each) for each in values]])[
                :, codes
            ]
            for values, codes in self.parts[name]
        ]
        numbers, blanks = np.array(read).swapaxes(0, 1)
        added = np.where(blanks > 0, 0, numbers)
        total = np.where((added < 0).any(axis=0), added.min(axis=0), added.sum(axis=0))
        return np.where(blanks.all(axis=0), np.nan, total)

    def times(self, *names: str, fits: Callable[[list[Times]], bool] | None = None) -> list[Times]:
        """The columns as datetime64[s], in one date format; NaT where a cell is blank or no date.

        If several orders of day and month fit, `fits` may rule some out. If several still do, the user is asked.
        """
        datings = self.datings(*names)
        if fits and len(datings) > 1:
            datings = [each for each in datings if fits(each.columns)] or datings
        if len(datings) > 1:
            raise self.question(names, datings)
        return datings[0].columns

    def datings(self, *names: str) -> list[Dating]:
        """Every reading of the columns that fits, the most usual first."""
        columns = [self.cells[name] for name in names]
        read = date_order.understood([value for each in columns for value in each.values], self.options.date_format)
        readings = date_order.candidates(read, self.options.date_format)
        self.notes.extend(note for note in self._clock_notes(read) if note not in self.notes)
        if date_order.half_converted(read, readings[0].values):
            raise InputError(
                f"{self.label}: some dates are text and the others Excel's own, with day and month swapped. "
                "Excel does this to a file from another region. Use the file as it was exported."
            )
        starts = np.cumsum([0, *(len(each.values) for each in columns)])
        ahead, offset = date_order.ahead(read), min(date_order.offsets(read), default=None)

        def by_row(values: Times) -> list[Times]:
            return [values[start + each.codes] for start, each in zip(starts, columns, strict=False)]

        datings = [Dating(order, by_row(values), by_row(values + ahead), offset) for order, values in readings]
        if all(np.isnat(column).all() for column in datings[0].columns):
            self._refuse_undated(names)
        return datings

    def question(self, names: Sequence[str], datings: Sequence[Dating]) -> InputError:
        """Asks which of several readings is meant."""
        differs = np.array([(a != b) & ~np.isnat(a) for a, b in zip(*(d.columns for d in datings[:2]), strict=True)])
        column, index = (int(each) for each in np.argwhere(differs)[0])
        meanings = " or ".join(date_order.spell(each.columns[column][index]) for each in datings)
        options = " or ".join(f"--date-format {each.order} ({date_order.WORDS[each.order]})" for each in datings)
        return Question(
            f"{self.place(index)}: {self.cell(names[column], index)} can be {meanings}, "
            f"and nothing in the table settles it. Add {options}.",
            options=f"--date-format {datings[0].order}",
        )

    def _clock_notes(self, read: Sequence[timestamps.Timestamp | None]) -> Iterator[str]:
        offsets = [zones.spell(each) for each in date_order.offsets(read)]
        if len(offsets) > 1:
            yield f"{self.label}: times are in {' and '.join(offsets)}. Hours between them are kept true."
        if offsets and any(each and each.offset is None for each in read):
            yield f"{self.label}: some times name no zone, and are taken to be in {offsets[0]}, like others."
        if any(each and each.window for each in read):
            yield f"{self.label}: times such as 06:00-08:00 are taken as windows, and each is read as its start."

    def _refuse_undated(self, names: Sequence[str]) -> None:
        for name in names:
            for index in np.flatnonzero(~self.blank(name))[:1].tolist():
                start = f"{self.place(index)}: {shown(self.headers[name])}: {self.cell(name, index)}"
                if cause := timestamps.why_unread(self.cell(name, index)):
                    raise InputError(f"{start} {cause}")
                if pattern := self.options.date_format:
                    raise InputError(f"{start} does not fit --date-format {shown(pattern)}. Mend or drop it.")
                raise InputError(
                    f"{start} is not a date. Write it as 2027-04-03 17:59, "
                    'or give its pattern, as in --date-format "%d/%m/%Y %H:%M".'
                )
