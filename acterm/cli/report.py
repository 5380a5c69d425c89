"""`acterm report`."""

from acterm.cli.invocation import Invocation
from acterm.cli.options import Output, Planning


def report(planning: Planning, output: Output) -> None:
    """Put all the studies in one file, to hand on.

    Without -o, shows them here.
    """
    from acterm.studies import report as study
    from acterm.views import report as view
    from acterm.views import summary

    run = Invocation(planning, output, sections=["schedules", "cases"])
    result = study.report(run.scenario, **run.settings)
    run.deliver(result, lambda: view.blocks(result), screen=summary.blocks(result) if run.paths else None)
