"""A table that has been found, and its columns by type."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Mask
from acterm.errors import InputError, Question, shown
from acterm.tables import counts, date_columns, times_of_day, timestamps
from acterm.tables.columns import TableOptions, WantedColumn
from acterm.tables.date_columns import TimeArray
from acterm.tables.grid import text_of


class CodedColumn(NamedTuple):
    """A column as its distinct values and each row's index into them, so that a value is held and parsed once."""

    values: list[Any]
    codes: NDArray[np.intp]

    @property
    def blank(self) -> Mask:
        return np.array([not text_of(value) for value in self.values], dtype=bool)[self.codes]

    @property
    def texts(self) -> list[str]:
        distinct = [text_of(value) for value in self.values]
        return [distinct[code] for code in self.codes.tolist()]

    def beside(self, clocks: "CodedColumn") -> "CodedColumn":
        """These dates, each with its row's time of day."""
        times = times_of_day.with_numbers_read(clocks.values)
        pairs, codes = np.unique(self.codes * len(times) + clocks.codes, return_inverse=True)
        both = (divmod(pair, len(times)) for pair in pairs.tolist())
        return CodedColumn([times_of_day.joined(self.values[day], times[time]) for day, time in both], codes)


class Dating(NamedTuple):
    """Date columns under one order of day, month and year, on a steady clock that is `offset` seconds ahead of UTC.

    `notes` are for the user, if this is the reading that is taken.
    """

    order: str
    columns: list[TimeArray]
    listed: list[TimeArray]
    offset: int | None
    notes: list[str]


@dataclass(frozen=True)
class InputTable:
    """The data rows of a table. A column that the table lacks reads as blank.

    `rows` holds the file's row numbers; `headers` the file's header of each column found; `skipped` the rows left
    out as no data, by reason; `titles` the text above the header; and `notes` what had to be guessed.
    `overlong` marks rows with more cells than the header. A column has several `parts` if they are to be added up.
    `others` has the columns that nothing was read from, by header, if the caller asked to keep them.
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
    others: dict[str, CodedColumn]
    wanted: dict[str, WantedColumn]
    options: TableOptions
    from_file: bool

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def cells(self) -> dict[str, CodedColumn]:
        return {name: parts[0] for name, parts in self.parts.items()}

    def place(self, index: int) -> str:
        """Where a row is, to start a message: `list.csv:7`, or `list.xlsx, sheet Plan, row 7`."""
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
        return self.cells[name].texts

    def blank(self, name: str) -> NDArray[np.bool_]:
        return self.cells[name].blank

    def counts(self, name: str) -> NDArray[np.float64]:
        """NaN where a cell is blank or no number. Negative and fractional values are the caller's to judge."""
        mark, units = self.options.decimal_mark, self.wanted[name].unit_words
        numbers = np.array(
            [np.array(counts.read_all(values, mark, units))[codes] for values, codes in self.parts[name]]
        )
        blanks = np.array([part.blank for part in self.parts[name]])
        added = np.where(blanks, 0, numbers)
        total = np.where((added < 0).any(axis=0), added.min(axis=0), added.sum(axis=0))
        return np.where(blanks.all(axis=0), np.nan, total)

    def others_with_counts(self) -> list[str]:
        """The headers of the `others` in which at least half of the filled cells are whole numbers."""
        found = []
        for header, (values, codes) in self.others.items():
            filled = np.array([any(map(str.isalnum, text_of(value))) for value in values], dtype=bool)[codes]
            numbers = np.array(counts.read_all(values, self.options.decimal_mark))[codes]
            if filled.any() and 2 * (numbers == numbers.round()).sum() >= filled.sum():
                found.append(header)
        return found

    def times(self, *names: str) -> list[TimeArray]:
        """The columns as datetime64[s], in one date format; NaT where a cell is blank or no date.

        If several orders of day and month fit, the user is asked.
        """
        datings = self.datings(*names)
        if len(datings) > 1:
            raise self.question(names, datings)
        self.notes.extend(datings[0].notes)
        return datings[0].columns

    def datings(self, *names: str) -> list[Dating]:
        """Every reading of the columns that fits, the most usual first."""
        columns = [self.cells[name] for name in names]
        read = date_columns.understood([value for each in columns for value in each.values], self.options.date_format)
        readings = date_columns.candidates(read, self.options.date_format)
        if date_columns.half_converted(read, readings[0].values):
            raise InputError(
                f"{self.label}: some dates are text and the others Excel's own, with day and month swapped. "
                "Excel does this to a file from another region. Use the file as it was exported."
            )
        starts = np.cumsum([0, *(len(each.values) for each in columns)])

        def by_row(values: TimeArray) -> list[TimeArray]:
            return [values[start + each.codes] for start, each in zip(starts, columns, strict=False)]

        datings = [
            Dating(order, by_row(values), by_row(listed), offset, [f"{self.label}: {note}" for note in notes])
            for order, values, listed, offset, notes in readings
        ]
        if all(np.isnat(column).all() for column in datings[0].columns):
            self._refuse_undated(names)
        return datings

    def question(self, names: Sequence[str], datings: Sequence[Dating]) -> InputError:
        """Asks which of several readings is meant."""
        differs = np.array([(a != b) & ~np.isnat(a) for a, b in zip(*(d.columns for d in datings[:2]), strict=True)])
        column, index = (int(each) for each in np.argwhere(differs)[0])
        meanings = " or ".join(date_columns.spell(each.columns[column][index]) for each in datings)
        options = " or ".join(f"--date-format {each.order} ({date_columns.WORDS[each.order]})" for each in datings)
        return Question(
            f"{self.place(index)}: {self.cell(names[column], index)} can be {meanings}, "
            f"and nothing in the table settles it. Add {options}.",
            options=f"--date-format {datings[0].order}",
        )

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
