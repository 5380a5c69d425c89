"""Which of a history's stays say something about crane work."""

from collections.abc import Sequence

import numpy as np

from acterm.records.vessel_call import VesselCall

_SHORTEST_HOURS, _LONGEST_HOURS = 0.5, 14 * 24  # Mooring alone takes half an hour, and no call is worked for weeks.
_TOO_FAR = 3.0  # Times the usual stay for its boxes, or a third of it. At a spread of 20%, chance never gives that.
_FEWEST_FOR_A_TREND, _SIZE_CLASSES = 12, 5


def reasons_to_leave_out(calls: Sequence[VesselCall]) -> list[str | None]:
    """For each call, why its stay is not used; None if it is."""
    reasons = list(map(_on_its_own, calls))
    kept = [index for index, reason in enumerate(reasons) if reason is None]
    if len(kept) >= _FEWEST_FOR_A_TREND:
        boxes, hours = np.array([(calls[index].boxes, hours_of(calls[index])) for index in kept]).T
        classes = np.array_split(np.argsort(boxes, kind="stable"), _SIZE_CLASSES)
        sizes, stays = (np.array([np.median(each[rows]) for rows in classes]) for each in (boxes, hours))
        usual = np.interp(boxes, sizes, stays)
        # Beyond the middle of the outer classes, a stay may be level or in proportion to the boxes.
        scaled = usual * boxes / np.clip(boxes, sizes[0], sizes[-1])
        for index, own, low, high in zip(
            kept, hours, np.minimum(usual, scaled), np.maximum(usual, scaled), strict=True
        ):
            if not low / _TOO_FAR <= own <= high * _TOO_FAR:
                reasons[index] = f"a stay far too {'long' if own > high else 'short'} for its boxes"
    return reasons


def hours_of(call: VesselCall) -> float:
    return np.inf if call.stay is None else call.stay.total_seconds() / 3600


def _on_its_own(call: VesselCall) -> str | None:
    if call.stay is None:
        return "no departure"
    if not call.boxes:
        return "no boxes"
    if not _SHORTEST_HOURS <= hours_of(call) <= _LONGEST_HOURS:
        return "a stay of minutes" if hours_of(call) < _SHORTEST_HOURS else "a stay of weeks"
    return None
