"""The group of options for commands that read tables."""

from typing import Annotated, NamedTuple

import typer

from acterm.cli.options import option
from acterm.tables.options import ReadingArguments, column_options


class Reading(NamedTuple):
    """Which rows and columns of a file to read, and what they mean."""

    column: Annotated[
        list[str] | None,
        option(
            "--column", "NAME=HEADER", "A header that is not recognised, or NAME=none for no such column. Repeatable."
        ),
    ] = None
    sheet: Annotated[str | None, option("--sheet", "NAME", "The workbook's sheet to read.")] = None
    date_format: Annotated[str | None, option("--date-format", "ORDER", "dmy, mdy, ymd or a pattern.")] = None
    first_day: Annotated[str | None, option("--from", "DAY", "The first day to read, such as 2027-01-01.")] = None
    last_day: Annotated[str | None, option("--to", "DAY", "The last day to read; it is included.")] = None
    where: Annotated[list[str] | None, option("--where", "HEADER=VALUE", "Read only these rows. Repeatable.")] = None
    skip_bad_rows: Annotated[bool, typer.Option("--skip-bad-rows", help="Leave out faulty rows, and list them.")] = (
        False
    )
    teu_factor: Annotated[str | None, option("--teu-factor", "N", "TEU a box, for calls that are listed in TEU.")] = (
        None
    )
    times: Annotated[str | None, option("--times", "KIND", "Whether the calls' times are planned or actual.")] = None
    decimal_mark: Annotated[
        str | None, option("--decimal-mark", "MARK", "point or comma, if counts leave it open.")
    ] = None

    @property
    def arguments(self) -> ReadingArguments:
        return ReadingArguments(
            columns=column_options(self.column),
            sheet=self.sheet,
            date_format=self.date_format,
            from_=self.first_day,
            to=self.last_day,
            where=self.where,
            skip_bad_rows=self.skip_bad_rows,
            teu_factor=self.teu_factor,
            times=self.times,
            decimal_mark=self.decimal_mark,
        )
