"""Which calls of a history can be fitted, and how well a fit predicts those that it has not seen."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.berths import real_stays
from acterm.calibration.history.fit import StaysFit, StaysFitter
from acterm.calibration.records import StayCheck
from acterm.errors import InputError
from acterm.records.calls import CallList

FEWEST_CALLS = 30  # Five figures are fitted, and a third of the calls is held out.
_HELD_OUT_SHARE = 1 / 3
_LARGEST_MISS = 0.05  # Of the total. The fit aims at it, and misses only if a figure is at its limit.
_CUT_OFF = "in port at an end of the period"


class HeldOut(NamedTuple):
    rows: Mask
    fit: StaysFit
    check: StayCheck


def reasons_to_leave_out(listed: CallList) -> list[str | None]:
    """At the start the list lacks the vessels that were there, and at the end those that came. Refuses too few."""
    calls, reasons = listed.calls, real_stays.reasons_to_leave_out(listed.calls)
    stays = sorted(call.stay for call, reason in zip(calls, reasons, strict=True) if call.stay and not reason)
    for index, call in enumerate(calls):
        if call.departure and not reasons[index]:
            is_cut = (
                call.arrival < calls[0].arrival + stays[len(stays) // 2] / 2
                or call.departure > calls[-1].arrival + stays[len(stays) // 2] / 2
            )
            reasons[index] = _CUT_OFF if is_cut else None
    if (usable := reasons.count(None)) < FEWEST_CALLS:
        counted = "; ".join(f"{each}: {reasons.count(each):,}" for each in dict.fromkeys(filter(None, reasons)))
        mend = 'Name the departures with --column "departure=HEADER".' if not stays else "Give a longer history."
        left_out = f" (left out, for {counted})" if counted else ""
        raise InputError(
            f"--calls: {listed.label} has {usable} usable calls, where {FEWEST_CALLS} are the least{left_out}. {mend}"
        )
    return reasons


def held_out(fitter: StaysFitter, usable: Mask, progress: Callable[[float], None]) -> HeldOut:
    """The last calls, predicted by a fit to the earlier ones, beside a straight line through their boxes."""
    fitted = usable & (np.cumsum(usable) <= (1 - _HELD_OUT_SHARE) * usable.sum())
    fit, rows = fitter.fit(fitted, progress), usable & ~fitted
    real, line = fitter.real[rows], straight_line(fitter.boxes[fitted], fitter.real[fitted])(fitter.boxes[rows])
    check = StayCheck(
        calls=int(rows.sum()),
        real_hours=float(real.mean()),
        error_hours=float(np.abs(fit.predicted[rows] - real).mean()),
        line_error_hours=float(np.abs(line - real).mean()),
        error=float(fit.predicted[rows].sum() / real.sum() - 1),
        line_error=float(line.sum() / real.sum() - 1),
    )
    return HeldOut(rows, fit, check)


def straight_line(boxes: Floats, hours: Floats) -> Callable[[Floats], Floats]:
    (start, slope), *_ = np.linalg.lstsq(np.column_stack([np.ones(len(boxes)), boxes]), hours, rcond=None)
    return lambda others: np.asarray(start + slope * others)


def cautions(listed: CallList, fitter: StaysFitter, fit: StaysFit, usable: Mask) -> Iterator[str]:
    if listed.times == "planned":
        yield (
            f"The times in {listed.label} are taken as planned ones. A fit to them repeats the planner's promises, and "
            "not what the terminal did. Use actual arrivals and departures (ATA and ATD)."
        )
    if abs(miss := fit.predicted[usable].sum() / fitter.real[usable].sum() - 1) > _LARGEST_MISS:
        cause = "too few or too slow" if miss > 0 else "too fast"
        yield (
            f"No setup and crane intensity give the real stays: even the fitted calls stay {abs(miss):.0%} too "
            f"{'long' if miss > 0 else 'short'}. The equipment that they were played on is {cause} for this history. "
            "Give --base the terminal's own counts under `owned`, and check quay.berths and quay.cranes_per_call."
        )
