"""How many quay cranes work on one vessel: as a rule, and at the most."""

import numpy as np

from acterm.arrays import Floats
from acterm.scenario.model import Quay, Scenario
from acterm.scenario.ranges import MOST


def intensities(quay: Quay, boxes: Floats, stated: Floats) -> Floats:
    """The mean cranes on each vessel. A `stated` number above 0 replaces the quay's usual one, within its limits."""
    usual = np.interp(boxes, *np.transpose(quay.crane_intensity or [(0, MOST["quay_cranes"])]))
    cranes = np.minimum(np.where(stated > 0, stated, usual), quay.cranes_per_call or MOST["quay_cranes"])
    if quay.boxes_per_crane:
        cranes = np.minimum(cranes, np.ceil(boxes / quay.boxes_per_crane))
    return np.where(boxes > 0, cranes, 0.0)


def most_cranes(quay: Quay, boxes: float) -> int | None:
    """The most cranes that a vessel with so many boxes can take; None if the quay says nothing of that.

    It is `cranes_per_call`. Without that, it is one more than the usual number, which is a mean and no limit.
    """
    if quay.cranes_per_call or not (quay.crane_intensity or quay.boxes_per_crane):
        return quay.cranes_per_call
    return int(np.ceil(intensities(quay, np.array([boxes]), np.zeros(1))[0] - 1e-9)) + 1


def most_for_the_call(scenario: Scenario) -> int | None:
    """The same for the scenario's own call."""
    return most_cranes(scenario.quay or Quay(), scenario.workload.imports + scenario.workload.exports)
