"""A fit to a history's stays, as a scenario's quay, as estimates and as records."""

from math import exp, sqrt

import numpy as np

from acterm.calibration.history.check import HeldOut, straight_line
from acterm.calibration.history.fit import QuayFigures, StaysFit, StaysFitter
from acterm.calibration.history.replay import Replay
from acterm.calibration.records import EquipmentFrom, Estimate, History, StayRecord
from acterm.calibration.report.estimates import around, estimate
from acterm.scenario import loader
from acterm.scenario.model import Quay, Scenario
from acterm.simulation.statistics import Z95
from acterm.terminal.plan import AGVS

_BASIS = "real stays"


def with_quay(scenario: Scenario, figures: QuayFigures, replay: Replay) -> Scenario:
    """Rounded for a file. All else stays as the user wrote it, so that no default turns into a stated figure."""
    data = scenario.as_written()
    data["quay"] = data.get("quay", {}) | {
        "setup": f"{round(60 * figures.setup_hours)} min",
        "crane_intensity": dict(
            zip(figures.sizes.astype(int).tolist(), figures.intensities.round(2).tolist(), strict=True)
        ),
        "call_spread": f"{figures.call_spread:.1%}",
    }
    data["quay"].pop("boxes_per_crane", None)
    if length := replay.calls.usual_length(replay.quay):
        data["quay"]["vessel_length"] = f"{length:g} m"
    if replay.listed.actual_headers:
        data.setdefault("calibration", {})["actual_headers"] = list(replay.listed.actual_headers)
    return loader.load(data).scenario


def origins(replay: Replay) -> dict[str, str]:
    """Of what `with_quay` sets beside the estimates."""
    found = {}
    if any(call.length for call in replay.listed.calls):
        found["quay.vessel_length"] = "measured: the median of the calls"
    if replay.listed.actual_headers:
        found["calibration.actual_headers"] = "a list with these headers has actual times, as the history had"
    return found


def estimates(quay: Quay, fit: StaysFit, calls: int) -> dict[str, Estimate]:
    setup_error, *errors = fit.errors.tolist()
    found = {"quay.setup": estimate(quay.setup, "min", "fitted", around(quay.setup, 60 * setup_error), calls, _BASIS)}
    for (boxes, cranes), error in zip(quay.crane_intensity or (), errors, strict=True):
        factor = exp(min(Z95 * error, 2.0))
        ends = (max(cranes / factor, 1.0), cranes * factor)
        found[f"quay.crane_intensity.{boxes}"] = estimate(cranes, "cranes", "fitted", ends, calls, _BASIS)
    ends = around(quay.call_spread, quay.call_spread / sqrt(2 * calls))
    return found | {"quay.call_spread": estimate(quay.call_spread, "share", "fitted", ends, calls, _BASIS)}


def _equipment_from(replay: Replay) -> EquipmentFrom:
    if not replay.owned_groups:
        return "available"
    used = [group for group in range(AGVS + 1) if replay.plan[group]]
    return "owned" if replay.owned_groups == used else "partly owned"


def record(fitter: StaysFitter, fit: StaysFit, test: HeldOut, reasons: list[str | None], speed_from: str) -> History:
    replay, usable = fitter.replay, np.array([reason is None for reason in reasons])
    line = straight_line(fitter.boxes[usable], fitter.real[usable])(fitter.boxes)
    stays = [
        StayRecord(
            vessel=call.vessel,
            arrival=replay.listed.clock.as_listed(call.arrival).isoformat(),
            boxes=call.boxes,
            real_hours=float(fitter.real[index]) if call.departure else None,
            predicted_hours=float(fit.predicted[index]),
            held_out_hours=float(test.fit.predicted[index]) if test.rows[index] else None,
            line_hours=max(float(line[index]), 0.0),
            left_out=reasons[index],
        )
        for index, call in enumerate(replay.listed.calls)
    ]
    return History(
        name=replay.listed.label,
        calls=len(stays),
        calls_fitted=int(usable.sum()),
        left_out={reason: reasons.count(reason) for reason in dict.fromkeys(filter(None, reasons))},
        speed_from=speed_from,
        equipment=replay.equipment,
        equipment_from=_equipment_from(replay),
        real_hours=float(fitter.real[usable].mean()),
        predicted_hours=float(fit.predicted[usable].mean()),
        check=test.check,
        stays=stays,
    )
