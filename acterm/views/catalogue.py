"""Each figure's label, unit and format, under the name that it has in JSON and CSV. Tables and sentences draw on it."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from acterm.output.document import EVERY_MEDIUM, Cell, Column, Medium, Table, fixed
from acterm.views import notation
from acterm.views.wording import Wording

Record = Mapping[str, Any]
Key = str | tuple[str, str]
"""A record's key, alone or with a heading in place of its label. One that is not catalogued holds text."""


class Figure(NamedTuple):
    """`label` may name the `{vehicles}`. Without fixed `decimals`, the smallest figure is shown to so many `digits`.

    A difference has the decimals of the figure that it is `like`.
    """

    label: str
    kind: Literal["number", "share", "money", "time"] = "number"
    unit: str = ""
    decimals: int | None = None
    digits: int = 4
    like: str = ""
    signed: bool = False


def _count(label: str) -> Figure:
    return Figure(label, decimals=0)


def _share(label: str, decimals: int = 1, signed: bool = False) -> Figure:
    return Figure(label, "share", decimals=decimals, signed=signed)


def _hours(label: str, decimals: int | None = None, like: str = "") -> Figure:
    return Figure(label, unit="h", decimals=decimals, like=like)


def _more_cost(label: str, signed: bool = True) -> Figure:
    return Figure(label, "money", digits=5, like="cost", signed=signed)


FIGURES = {
    # Plans.
    "agvs": _count("{vehicles}"),
    "blocks": _count("Blocks"),
    "count": _count("Count"),
    "boxes": _count("Boxes"),
    "teu": _count("TEU"),
    "hours": _hours("Hours"),
    "hours_margin95": Figure("95% margin", like="hours"),
    "cost": Figure("Cost", "money"),
    "cost_per_box": Figure("Cost a box", "money"),
    "kwh": Figure("kWh"),
    "share": _share("Share"),
    "boxes_per_hour": Figure("Boxes an hour", digits=3),
    "boxes_per_crane_hour": Figure("Boxes a quay crane-hour", decimals=1),
    "agvs_per_quay_crane": Figure("{vehicles} a quay crane", decimals=1),
    "quay_waiting_share": _share("Quay crane time waiting for {vehicles}"),
    "other_wait_minutes": Figure("Wait of other moves", unit="min", decimals=1),
    "truck_wait_minutes": Figure("A truck's wait at the peak", unit="min", digits=2),
    "empty_driving_hours": _hours("Hours driven empty"),
    "empty_driving_share": _share("Share of driving"),
    # Differences between plans.
    "extra_cost": _more_cost("Extra cost"),
    "cost_change": _more_cost("Change in cost"),
    "loss_if_kept": _more_cost("Loss if kept", signed=False),
    "hours_sooner": _hours("Hours sooner", like="hours"),
    "hours_saved": _hours("Hours saved", like="hours"),
    "hours_saved_margin95": Figure("95% margin", digits=5, like="hours"),
    # Stations and limits.
    "utilization": _share("Busy"),
    "utilization_limit": _share("Busy at most"),
    "idle_rate": _share("Idle"),
    "stopped_share": _share("Stopped"),
    "all_idle_probability": _share("All idle"),
    "agvs_present": Figure("{vehicles} present", decimals=2),
    "agvs_queueing": Figure("{vehicles} queued", decimals=2),
    "wait_minutes": Figure("Wait a lap", unit="min", decimals=2),
    "capacity_laps_per_hour": Figure("Laps an hour at most", decimals=1),
    "available": _count("Available"),
    "at_least": _count("Needed at least"),
    "enough_alone": _count("Enough alone"),
    "hours_if_lifted": _hours("Hours if lifted"),
    # Service at the quay.
    "on_time_share": _share("On time"),
    "waiting_ratio": _share("Waiting over service"),
    "mean_stay_hours": _hours("Mean stay", 1),
    "berth_productivity": Figure("Berth productivity", decimals=1),
    "crane_intensity": Figure("Crane intensity", decimals=1),
    "berth_occupancy": _share("Berth occupancy"),
    "quay_occupancy": _share("Quay occupancy"),
    # Calls.
    "arrival": Figure("Arrives", "time"),
    "berthed": Figure("Berths", "time"),
    "left": Figure("Leaves", "time"),
    "departure": Figure("Due", "time"),
    "imports": _count("Imports"),
    "exports": _count("Exports"),
    "wait_hours": _hours("Hours waiting", 1),
    "served_hours": _hours("Hours served", 1),
    "late_hours": _hours("Hours late", 2),
    "spare_hours": _hours("Hours to spare", 2),
    "promised_hours": _hours("Hours promised", 1),
    "least_hours": _hours("Hours needed alone", 1),
    "real_hours": _hours("Real stay", 1),
    "predicted_hours": _hours("Predicted", 1),
    "held_out_hours": _hours("Held out", 1),
    "line_hours": _hours("Straight line", 1),
    "error_hours": _hours("Error", 2),
    "line_error_hours": _hours("A straight line's error", 2),
    # Move logs.
    "start": Figure("Hour from", "time"),
    "clock_hours": _count("Hours"),
    "crane_hours": Figure("Crane-hours", decimals=1),
    "vehicle_hours": Figure("{vehicle}-hours", decimals=1),
    "net_boxes_per_crane_hour": Figure("Net rate", decimals=1),
    "visits_with_a_vehicle_waiting": _count("Visits with {a_vehicle} surely waiting"),
    "observed_boxes": _count("Observed"),
    "predicted_boxes": _count("Predicted"),
    "baseline_boxes": _count("Baseline"),
    "error": _share("Error", signed=True),
    "baseline_error": _share("Baseline's error", signed=True),
    # Investment.
    "capacity": _count("Capacity"),
    "capex": Figure("Purchases", "money", decimals=0),
    "opex": Figure("Operating costs", "money", decimals=0),
    "revenue": Figure("Revenue", "money", decimals=0),
    "present_cost": Figure("Present cost", "money", decimals=0),
    "discount_factor": Figure("Discount factor", decimals=4),
}


def column(say: Wording, key: Key, records: Sequence[Record] = ()) -> Column:
    """With the decimals that these records need."""
    name, heading = (key, "") if isinstance(key, str) else key
    figure = FIGURES.get(name)
    if figure is None:
        return Column(heading)
    if not heading:
        heading = figure.label.format(vehicles=say.vehicles, vehicle=say.vehicle, a_vehicle=say.a_vehicle)
    heading = notation.capitalized(heading) if heading.startswith((say.vehicle, say.vehicles)) else heading
    if figure.kind == "money":
        heading = say.money_title(heading)
    elif figure.unit and not heading.startswith("Hours"):
        heading = f"{heading} ({figure.unit})"
    sizes = [record.get(figure.like or name) for record in records]
    return Column(heading, _decimals(figure, sizes), figure.kind == "share", figure.signed)


def record_table(
    say: Wording,
    name: str,
    title: str,
    keys: Sequence[Key],
    records: Sequence[Record],
    note: str = "",
    *,
    labels: int = 1,
    media: Sequence[Medium] = EVERY_MEDIUM,
    sized_by: Sequence[Record] = (),
) -> Table:
    """A row for each record. The columns that no record fills are left out.

    Parts of a whole are `sized_by` it: they have its decimals, however small one of them is.
    """
    kept = [key for key in keys if any(record.get(_name(key)) is not None for record in records)]
    rows = [[_cell(record, _name(key)) for key in kept] for record in records]
    columns = [column(say, key, sized_by or records) for key in kept]
    return Table(name, title, columns, rows, note, labels, media=media)


def stated(say: Wording, record: Record, key: str, with_margin: bool = True) -> str:
    """For a sentence: the figure with its unit, and with its 95% margin if it has one."""
    figure, value = FIGURES[key], record[key]
    margin = record.get(f"{key}_margin95") or 0.0
    has_margin = with_margin and margin > 1e-9 * abs(value)  # Less is rounding: nothing varied.
    if figure.kind == "share":
        return f"{notation.chance(value)} +/- {notation.chance(margin)}" if has_margin else notation.chance(value)
    decimals = _decimals(figure, [value])
    text = fixed(value, decimals)
    if has_margin and figure.decimals is None:
        text += f" +/- {fixed(margin, max(decimals, notation.decimals_for([margin], 1)))}"
    elif has_margin:  # It is never finer than the figure itself.
        text += f" +/- {fixed(max(margin, 10.0**-decimals), decimals)}"
    return say.in_currency(text) if figure.kind == "money" else f"{text} {figure.unit}".strip()


def _decimals(figure: Figure, values: Sequence[object]) -> int:
    if figure.decimals is not None:
        return figure.decimals
    return notation.decimals_for([each for each in values if isinstance(each, int | float)], figure.digits)


def _name(key: Key) -> str:
    return key if isinstance(key, str) else key[0]


def _cell(record: Record, name: str) -> Cell:
    value: Cell = record.get(name)
    if isinstance(value, str) and name in FIGURES and FIGURES[name].kind == "time":
        return notation.moment(value)
    return value
