"""A fit to a history's stays, as a scenario's quay, as estimates and as records."""

from collections.abc import Sequence
from math import exp, sqrt

import numpy as np

from acterm.berths.call_arrays import usual_length
from acterm.calibration.check.history import HeldOut, straight_line
from acterm.calibration.fit.stays import QuayFigures, StaysFit, StaysFitter
from acterm.calibration.records import Estimate, History, StayRecord
from acterm.calibration.report.estimates import around, estimate
from acterm.planning.fleet_planner import FleetPlanner
from acterm.records.vessel_call import VesselCall
from acterm.scenario import loader
from acterm.scenario.editing import with_value
from acterm.scenario.model import Quay, Scenario
from acterm.simulation.statistics import Z95
from acterm.terminal.plan import Plan

_BASIS = "real stays"


def with_quay(scenario: Scenario, figures: QuayFigures, calls: Sequence[VesselCall]) -> Scenario:
    """Rounded for a file. An arrival spread is the planner's own, and stays."""
    quay = scenario.quay or Quay()
    rounded = QuayFigures(
        round(60 * figures.setup_hours) / 60, figures.sizes, figures.intensities.round(2), round(figures.call_spread, 3)
    )
    own = rounded.applied_to(quay).model_copy(
        update={
            "vessel_length": usual_length(calls, quay),
            "arrival_spread": quay.arrival_spread,
            "setup": float(round(60 * figures.setup_hours)),
        }
    )
    return loader.load(with_value(scenario, "quay", own)).scenario


def estimates(quay: Quay, fit: StaysFit, calls: int) -> dict[str, Estimate]:
    setup_error, *errors = fit.errors.tolist()
    found = {"quay.setup": estimate(quay.setup, "min", "fitted", around(quay.setup, 60 * setup_error), calls, _BASIS)}
    for (boxes, cranes), error in zip(quay.crane_intensity or (), errors, strict=True):
        factor = exp(min(Z95 * error, 2.0))
        ends = (max(cranes / factor, 1.0), cranes * factor)
        found[f"quay.crane_intensity.{boxes}"] = estimate(cranes, "cranes", "fitted", ends, calls, _BASIS)
    ends = around(quay.call_spread, quay.call_spread / sqrt(2 * calls))
    return found | {"quay.call_spread": estimate(quay.call_spread, "share", "fitted", ends, calls, _BASIS)}


def record(
    planner: FleetPlanner, fitter: StaysFitter, fit: StaysFit, test: HeldOut, reasons: list[str | None], speed_from: str
) -> History:
    usable = np.array([reason is None for reason in reasons])
    line = straight_line(fitter.boxes[usable], fitter.real[usable])(fitter.boxes)
    stays = [
        StayRecord(
            vessel=call.vessel,
            arrival=planner.listed.clock.as_listed(call.arrival).isoformat(),
            boxes=call.boxes,
            real_hours=float(fitter.real[index]) if call.departure else None,
            predicted_hours=float(fit.predicted[index]),
            held_out_hours=float(test.fit.predicted[index]) if test.rows[index] else None,
            line_hours=max(float(line[index]), 0.0),
            left_out=reasons[index],
        )
        for index, call in enumerate(planner.calls)
    ]
    plan = Plan(*fitter.plan[0].tolist())
    return History(
        name=planner.listed.label,
        calls=len(stays),
        calls_fitted=int(usable.sum()),
        left_out={reason: reasons.count(reason) for reason in dict.fromkeys(filter(None, reasons))},
        speed_from=speed_from,
        equipment=planner.base.available.counts(plan),
        real_hours=float(fitter.real[usable].mean()),
        predicted_hours=float(fit.predicted[usable].mean()),
        check=test.check,
        stays=stays,
    )
