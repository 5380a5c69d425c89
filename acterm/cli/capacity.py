"""`acterm capacity`."""

from acterm.cli.fleet import Calls, invocation
from acterm.cli.options import Output, Planning
from acterm.cli.reading import Reading


def capacity(planning: Planning, reading: Reading, output: Output, calls: Calls = None) -> None:
    """Find how much the terminal can handle in a year.

    With the equipment that it owns, unless --schedule and --agv name other.
    """
    from acterm.studies import capacity as study
    from acterm.views import capacity as view

    run = invocation(planning._replace(agv=None), output, calls, "demand")
    with run.placed():
        result = study.capacity(run.scenario, calls, **reading.arguments, **run.settings | {"agvs": planning.agv})
    run.deliver(result, lambda: view.blocks(result))
