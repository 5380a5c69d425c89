"""`acterm simulate`."""

from acterm.cli.invocation import Invocation
from acterm.cli.options import Output, Planning
from acterm.output.views import simulate as view
from acterm.studies import simulate as study


def simulate(planning: Planning, output: Output) -> None:
    """Simulate the spread of a plan's finishing time.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    run = Invocation(planning, output)
    result = study.simulate(run.scenario, **run.settings)
    run.deliver(result, lambda: view.blocks(result))
