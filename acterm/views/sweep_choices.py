"""What of a sweep is shown: the metrics that a user names, and nothing where there are too many plans."""

from collections.abc import Iterable

from acterm.errors import InputError, shown
from acterm.output.document import Text
from acterm.studies.sweep import SweepResult
from acterm.views.sweep import METRICS

MOST_PLANS_SHOWN = 10_000
METRIC_UNUSED = "--metric picks tables and charts. Plan records hold every figure; --wide picks from them."
TIANJIN_NOTE = (
    "Note: the paper's Tables 2 and 3 differ because they need other inputs than its Table 1 and a formula that "
    "understates waiting; to reproduce them: acterm sweep tianjin-published --agv 3..16"
)


def metrics_named(options: Iterable[str]) -> list[str]:
    metrics = list(dict.fromkeys(name.strip().lower() for names in options for name in names.split(",")))
    for unknown in set(metrics) - set(METRICS):
        raise InputError(f"--metric: {shown(unknown)} is not known. Write one of: {', '.join(METRICS)}.")
    return metrics


def too_many(result: SweepResult, where: str = "They are all in the file.") -> list[Text]:
    """What a screen shows in place of the tables; nothing if they can be shown."""
    count = len(result.plans)
    return [Text(f"{count:,} plans are too many to show here. {where}", "lead")] if count > MOST_PLANS_SHOWN else []
