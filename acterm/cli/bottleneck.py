"""`acterm bottleneck`."""

from acterm.cli.invocation import Invocation
from acterm.cli.options import Output, Planning
from acterm.studies import bottleneck as study
from acterm.views import bottleneck as view


def bottleneck(planning: Planning, output: Output) -> None:
    """Say what holds a plan back, and what more buys.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    run = Invocation(planning, output)
    result = study.bottleneck(run.scenario, **run.settings)
    run.deliver(result, lambda: view.blocks(result))
