"""From a list of calls and the scenario's quay to the arrays that are played."""

from collections.abc import Iterator, Sequence
from math import ceil
from statistics import median

import numpy as np

from acterm.arrays import Floats
from acterm.berths import real_stays
from acterm.errors import InputError, shown
from acterm.records.calls import CallList
from acterm.records.vessel_call import VesselCall
from acterm.scenario.model import Quay, Scenario
from acterm.scenario.ranges import MOST
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Work, phases_of

_CALLS_TO_TELL, _ON_THE_HOUR = 10, 0.9
_ORDER = ("discharge only", "double cycling", "load only")


def work_of(scenario: Scenario, calls: Sequence[VesselCall]) -> tuple[Work, Floats]:
    """All the calls' phases as one call, and each call's laps in each of them."""
    by_size = {size: phases_of(scenario, *size) for size in {(call.imports, call.exports) for call in calls}}
    kinds = {phase.name: phase for phases in by_size.values() for phase in phases}
    names = [name for name in _ORDER if name in kinds]
    rows = {size: {phase.name: phase.laps for phase in phases} for size, phases in by_size.items()}
    laps = np.array([[rows[call.imports, call.exports].get(name, 0.0) for name in names] for call in calls])
    totals = tuple(
        kinds[name]._replace(laps=total) for name, total in zip(names, laps.sum(axis=0).tolist(), strict=True)
    )
    return Work.of(scenario)._replace(phases=totals, boxes=sum(call.boxes for call in calls)), laps


def traffic_of(listed: CallList, quay: Quay, laps: Floats) -> Traffic:
    """One replication, in which all arrive as listed and work at the usual pace."""
    calls, stays = listed.calls, _stays(listed, quay)
    return Traffic(
        arrival=np.array([[(call.arrival - calls[0].arrival).total_seconds() / 3600 for call in calls]]),
        pace=np.ones((1, len(calls))),
        stay=stays,
        intensity=intensities(calls, quay),
        laps=laps,
        metres=_metres(calls, quay),
        quay_metres=quay.length + quay.gap if quay.length else np.inf,
        berths=quay.berths,
        setup=quay.setup / 60,
        stays_are_real=has_real_stays(listed),
    )


def has_real_stays(listed: CallList) -> bool:
    return listed.times == "actual" and any(call.departure for call in listed.calls)


def intensities(calls: Sequence[VesselCall], quay: Quay) -> Floats:
    """A call's own `cranes` replace the quay's intensity, and stay within its other limits."""
    boxes = np.array([call.boxes for call in calls])
    usual = np.interp(boxes, *np.transpose(quay.crane_intensity or [(0, MOST["quay_cranes"])]))
    own = [call.cranes or each for call, each in zip(calls, usual.tolist(), strict=True)]
    for_boxes = [ceil(each / quay.boxes_per_crane) if quay.boxes_per_crane else np.inf for each in boxes.tolist()]
    return np.asarray(np.minimum(np.minimum(own, for_boxes), quay.cranes_per_call or MOST["quay_cranes"]) * (boxes > 0))


def _stays(listed: CallList, quay: Quay) -> Floats:
    hours = np.array([real_stays.hours_of(call) for call in listed.calls])
    if has_real_stays(listed):
        return np.where([reason is None for reason in real_stays.reasons_to_leave_out(listed.calls)], hours, np.inf)
    if not quay.promised_rate:
        return hours
    promised = (quay.setup + np.array([call.boxes for call in listed.calls]) / quay.promised_rate) / 60
    return np.where(np.isfinite(hours), hours, promised)


def usual_length(calls: Sequence[VesselCall], quay: Quay) -> float | None:
    known = [call.length for call in calls if call.length]
    return median(known) if known else quay.vessel_length


def _metres(calls: Sequence[VesselCall], quay: Quay) -> Floats:
    if not quay.length:
        return np.zeros(len(calls))
    if not (usual := usual_length(calls, quay)):
        raise InputError(
            "quay.length: is given, but no call has a length. Give the calls a column LOA, in metres, or give a usual "
            "one, as in --set quay.vessel_length=280m."
        )
    for call in calls:
        if (call.length or 0) > quay.length:
            raise InputError(
                f"{call.place}: {shown(call.vessel)} is {call.length:g} m long, and quay.length is {quay.length:g} m. "
                "Mend one of the two."
            )
    return np.array([(call.length or usual) + quay.gap for call in calls])


def notes(listed: CallList, quay: Quay) -> Iterator[str]:
    calls, known = listed.calls, [call.length for call in listed.calls if call.length]
    if quay.length and len(known) < len(calls):
        usual = f"{usual_length(calls, quay):.0f} m long: {'the median' if known else 'quay.vessel_length'}"
        yield f"Calls with no length ({len(calls) - len(known):,}) are taken to be {usual}."
    if has_real_stays(listed) and (reasons := list(filter(None, real_stays.reasons_to_leave_out(calls)))):
        counted = "; ".join(f"{reason}: {reasons.count(reason):,}" for reason in dict.fromkeys(reasons))
        yield f"Some calls are served, but left out of the mean stay ({counted})."


def look_actual(calls: Sequence[VesselCall]) -> bool | None:
    """Planned times are mostly on the hour or the half hour, and actual ones are not. None if there are too few."""
    minutes = [call.departure.minute for call in calls if call.departure]
    return (
        None if len(minutes) < _CALLS_TO_TELL else sum(each % 30 == 0 for each in minutes) < _ON_THE_HOUR * len(minutes)
    )
