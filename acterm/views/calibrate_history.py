"""What `calibrate` says and draws of a history of calls."""

from collections.abc import Iterator

import numpy as np

from acterm.calibration.records import History
from acterm.output.document import Block, Column, ScatterChart, Series, Table, Text
from acterm.views import words
from acterm.views.common import Field, record_table
from acterm.views.fleet_charts import predicted_beside_real
from acterm.views.fleet_words import clock

_MOST_LISTED = 25
_CALLS_A_POINT = 12  # The fit is drawn through the means of so many calls of like size.
ASSUMPTION = (
    "Past calls are played from their real arrivals on the largest equipment available. The fit moves only the setup, "
    "the cranes on a vessel by its size, and the spread between calls, so these take up whatever else made a stay long."
)


def accuracy(history: History) -> str:
    check = history["check"]
    return (
        f"On the last {check['calls']:,} calls, which a fit to the earlier ones did not see, a stay was off by "
        f"{check['error_hours']:.2f} h on average, and all of them together by {abs(check['error']):.1%}. A straight "
        f"line through boxes was off by {check['line_error_hours']:.2f} h and {abs(check['line_error']):.1%}."
    )


def tiles(history: History) -> list[tuple[str, str]]:
    check = history["check"]
    return [
        (f"{check['error_hours']:.2f} h", "error in a stay not fitted"),
        (f"{check['line_error_hours']:.2f} h", "a straight line's error"),
    ]


def answer(history: History) -> Iterator[Text]:
    left_out = "; ".join(f"{reason}: {count:,}" for reason, count in history["left_out"].items())
    yield Text(
        f"{history['calls_fitted']:,} of {history['calls']:,} were fitted"
        f"{f' (left out, for {left_out})' * bool(left_out)}. "
        f"They stayed {history['real_hours']:.1f} h on average, and {history['predicted_hours']:.1f} h when played on "
        f"{words.equipment(history['equipment'])}.",
        label="The calls",
    )
    yield Text(
        f"It cannot tell a crane's speed from the number of cranes: slower cranes and more of them fit alike, and "
        f"would buy more. The speed here is from {history['speed_from']}. Nor does it show the yard, the vehicles, or "
        "waiting at anchor before the listed arrival.",
        label="What a list of calls cannot tell",
    )


def figures(history: History) -> Iterator[Block]:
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


def tables(history: History) -> Iterator[Table]:
    rows = [{**stay, "arrival": clock(stay["arrival"])} for stay in history["stays"]]
    named = [Field("vessel", Column("Vessel")), Field("arrival", Column("Arrived")), Field("boxes", Column("Boxes", 0))]
    named += [Field("real_hours", Column("Real stay (h)", 1))]
    why = Field("left_out", Column("Left out for"))
    if left_out := [row for row in rows if row["left_out"]]:
        note = f"The first {_MOST_LISTED}; a workbook has all." * (len(left_out) > _MOST_LISTED)
        table = record_table(
            "Left out", "Calls that were played, and not fitted", [*named, why], left_out[:_MOST_LISTED], note
        )
        yield table._replace(media=("console", "page"))
    titles = {"predicted_hours": "Predicted (h)", "held_out_hours": "Held out (h)", "line_hours": "Straight line (h)"}
    fields = [*named, *(Field(key, Column(title, 1)) for key, title in titles.items()), why]
    yield record_table("Stays", "Every call", fields, rows)._replace(media=("workbook",))
