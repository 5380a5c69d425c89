"""What `calibrate` says and draws of a history of calls."""

from collections.abc import Iterator, Sequence

import numpy as np

from acterm.calibration.records import History
from acterm.output.document import ScatterChart, Series, Table, Text
from acterm.views.catalogue import Key, record_table, stated
from acterm.views.notation import percent
from acterm.views.wording import Wording

_MOST_LISTED = 25
_CALLS_A_POINT = 12  # The fit is drawn through the means of so many calls of like size.
ASSUMPTION = (
    "Past calls are played from their real arrivals on what is owned and in service, or else on the most that is "
    "available. The fit moves only the setup, the cranes on a vessel by its size, and the spread between calls, so "
    "these take up whatever else made a stay long."
)
_PLAYED_ON = {
    "owned": "as owned",
    "partly owned": "as owned where that is given, and else the most available",
    "available": "the most available",
}


def accuracy(say: Wording, history: History) -> str:
    check = history["check"]
    return (
        f"On the last {check['calls']:,} calls, which a fit to the earlier ones did not see, a stay was off by "
        f"{stated(say, check, 'error_hours')} on average, and all of them together by {percent(abs(check['error']), 1)}"
        f". A straight line through boxes was off by {stated(say, check, 'line_error_hours')} and "
        f"{percent(abs(check['line_error']), 1)}."
    )


def answer(say: Wording, history: History) -> Iterator[Text]:
    fitted = f"{history['calls_fitted']:,} of {history['calls']:,} were fitted"
    if left_out := "; ".join(f"{reason}: {count:,}" for reason, count in history["left_out"].items()):
        fitted += f" (left out, for {left_out})"
    yield Text(
        f"{fitted}. They stayed {stated(say, history, 'real_hours')} on average, and "
        f"{stated(say, history, 'predicted_hours')} when played on {say.equipment(history['equipment'])}, "
        f"{_PLAYED_ON[history['equipment_from']]}.",
        label="The calls",
    )
    yield Text(
        f"It cannot tell a crane's speed from the number of cranes: slower cranes and more of them fit alike, and "
        f"would buy more. The speed here is from {history['speed_from']}. Nor does it show the yard, the vehicles, or "
        "waiting at anchor before the listed arrival.",
        label="What a list of calls cannot tell",
    )


def predicted_beside_real(title: str, points: Sequence[Series]) -> ScatterChart:
    ends = [0, max(value for each in points for value in (*each.x, *each.y))]
    return ScatterChart(title, "Real stay (hours)", "Predicted stay (hours)", points, [Series("equal", ends, ends)])


def charts(history: History) -> Iterator[ScatterChart]:
    used = [stay for stay in history["stays"] if not stay["left_out"]]
    boxes, real, predicted, line = (
        np.array([stay[key] for stay in used]) for key in ("boxes", "real_hours", "predicted_hours", "line_hours")
    )
    tested = np.array([stay["held_out_hours"] is not None for stay in used])
    unseen = [stay["held_out_hours"] or 0.0 for stay in used if stay["held_out_hours"] is not None]
    points = [
        Series("fitted", real[~tested].tolist(), predicted[~tested].tolist()),
        Series("held out", real[tested].tolist(), unseen),
    ]
    yield predicted_beside_real("Predicted against real stays", points)
    alike = np.array_split(np.argsort(boxes), min(max(len(boxes) // _CALLS_A_POINT, 2), 20))
    sizes, *curves = ([float(each[rows].mean()) for rows in alike] for each in (boxes, predicted, line))
    lines = [Series(name, sizes, curve) for name, curve in zip(("the fit", "a straight line"), curves, strict=True)]
    yield ScatterChart(
        "Stay against call size", "Boxes", "Stay (hours)", [Series("real", boxes.tolist(), real.tolist())], lines
    )


def tables(say: Wording, history: History) -> Iterator[Table]:
    named: list[Key] = [("vessel", "Vessel"), ("arrival", "Arrived"), "boxes", "real_hours"]
    why = ("left_out", "Left out for")
    if left_out := [stay for stay in history["stays"] if stay["left_out"]]:
        note = f"The first {_MOST_LISTED}; a workbook has all." if len(left_out) > _MOST_LISTED else ""
        title, listed = "Calls that were played, and not fitted", left_out[:_MOST_LISTED]
        yield record_table(say, "Left out", title, [*named, why], listed, note, media=("console", "page"))
    keys = [*named, "predicted_hours", "held_out_hours", "line_hours", why]
    yield record_table(say, "Stays", "Every call", keys, history["stays"], media=["workbook"])
