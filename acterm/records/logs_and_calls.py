"""Move logs and a list of calls, read under one set of options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from acterm.errors import InputError
from acterm.records import call_columns, move_log, moves
from acterm.records.calls import CallList, CallSource, read_calls
from acterm.records.move_log import MoveLog
from acterm.records.options import ReadOptions
from acterm.records.what_was_read import FileRead
from acterm.scenario.model import Scenario


class LogsAndCalls(NamedTuple):
    """`log` joins the logs to fit, and is None if there are none."""

    log: MoveLog | None
    checks: list[MoveLog]
    calls: CallList | None

    @property
    def read(self) -> list[FileRead]:
        logs = [file for log in (self.log, *self.checks) if log for file in log.read]
        return [*logs, self.calls.read] if self.calls and self.calls.read else logs


def read_logs_and_calls(
    logs: Sequence[tuple[str, Any]],
    checks: Sequence[tuple[str, Any]],
    history: CallSource | None,
    options: ReadOptions,
    base: Scenario | None,
) -> LogsAndCalls:
    """`logs` and `checks` hold each log's label and its path or rows. Actual times are preferred in `history`."""
    for_logs = for_calls = options
    if history is not None and (logs or checks):
        of_calls = {column.name for column in call_columns.PLANNED} - {column.name for column in moves.COLUMNS}
        for_logs = replace(
            options, columns={k: v for k, v in options.columns.items() if k not in of_calls}, several=True
        )
        for_calls = replace(options, columns={k: v for k, v in options.columns.items() if k in of_calls}, several=True)
    for option in ("teu_factor", "times", "decimal_mark") if history is None else ():
        if getattr(options, option):
            raise InputError(f"--{option.replace('_', '-')}: applies to a list of calls. Add --calls, or drop it.")
    tables = move_log.read_tables([*logs, *checks], for_logs) if logs or checks else []
    return LogsAndCalls(
        move_log.join(tables[: len(logs)], options) if logs else None,
        [move_log.join([table], options) for table in tables[len(logs) :]],
        None if history is None else read_calls(history, for_calls, scenario=base, prefer="actual"),
    )
