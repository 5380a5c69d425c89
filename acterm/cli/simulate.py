"""`acterm simulate`."""

from pathlib import Path
from typing import Annotated

from acterm.cli import streams
from acterm.cli.invocation import Invocation
from acterm.cli.options import Output, Planning, option
from acterm.errors import InputError
from acterm.output import files


def simulate(
    planning: Planning,
    output: Output,
    log: Annotated[str | None, option("--log", "FILE", "Write one simulated call's moves as .csv.")] = None,
) -> None:
    """Simulate the spread of a plan's finishing time.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    from acterm.studies import simulate as study
    from acterm.views import simulate as view
    from acterm.views import simulated_log

    run = Invocation(planning, output)
    path = None if log is None else _log_path(log, run)
    if path and path.exists() and not simulated_log.is_one(path):
        raise InputError(f"{path}: exists already, and is not a simulated log, so it is kept. Choose another name.")
    result = study.simulate(run.scenario, **run.settings)
    logs = {path: simulated_log.render(result)} if path else {}
    run.deliver(result, lambda: view.blocks(result))
    files.write_all(logs)
    if path:
        streams.tell(f"Wrote {path}")


def _log_path(name: str, run: Invocation) -> Path:
    path = files.at_home(name)
    if path.suffix.lower() != ".csv":
        raise InputError(f"--log: {path} does not end in .csv. Give a name such as moves.csv.")
    if any(path.resolve() == other.resolve() for other in run.paths):
        raise InputError(f"--log: {path} is also given to -o. Choose two names.")
    files.check(path, {run.source: "the scenario"})
    return path
