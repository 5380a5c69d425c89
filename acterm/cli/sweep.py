"""`acterm sweep`."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.invocation import Invocation
from acterm.cli.options import Format, Output, Planning, option
from acterm.scenario import sources
from acterm.studies import sweep as study
from acterm.views import sweep as view
from acterm.views import sweep_choices

_METRICS = "cost, hours, idle (of QCs), waiting (of AGVs) or throughput. Repeatable. Default: cost and hours."


def sweep(
    planning: Planning,
    output: Output,
    metric: Annotated[list[str] | None, option("--metric", "NAME", _METRICS)] = None,
    wide: Annotated[bool, typer.Option("--wide", help="CSV laid out as the tables, not one row a plan.")] = False,
) -> None:
    """Tabulate crane schedules against fleet sizes."""
    run = Invocation(planning, output, sections=["schedules"])
    metrics = sweep_choices.metrics_named(metric or ())
    run.require_csv("--wide", wide)
    most = sweep_choices.MOST_PLANS_SHOWN if run.draws else study.MOST_PLANS
    result = study.sweep(run.scenario, every_schedule=run.has_crane_ranges, most_plans=most, **run.settings)
    if metrics and not (run.draws or wide or output.format is Format.TABLE):
        result.notes.append(sweep_choices.METRIC_UNUSED)
    rows = view.wide_records(result, metrics) if wide else None
    run.deliver(result, lambda: view.blocks(result, metrics), rows=rows, screen=sweep_choices.too_many(result))
    if sources.is_bundled(run.source, "tianjin"):
        streams.tell(sweep_choices.TIANJIN_NOTE)
