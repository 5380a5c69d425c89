"""How many boxes each year of a programme handles, and what running it costs."""

import numpy as np

from acterm.investment import running_costs
from acterm.investment.money import Operation
from acterm.investment.programme import Forecast, Programme
from acterm.investment.staircase import Staircase
from acterm.investment.year import Year
from acterm.terminal.assets import EXTENSIONS


def of(forecast: Forecast, staircase: Staircase, programme: Programme) -> list[Operation]:
    """A year that is not served turns away what its equipment cannot handle."""
    found = []
    for year in programme.years:
        handled = year.boxes
        if not year.is_served:
            handled = min(handled, staircase.most_handled(year.owned, year.matched, forecast.volumes.opening_boxes)[0])
        found.append(handling(forecast, year, handled, is_confirmed=programme.is_confirmed and year.is_served))
    return found


def handling(forecast: Forecast, year: Year, boxes: float, *, is_confirmed: bool = False) -> Operation:
    """Run a year's plan on so many of its boxes. Unless that `is_confirmed`, the costs are estimates."""
    if not (boxes and year.plan):
        return Operation(year.year, turned_away=year.boxes)
    extensions = year.owned.get(EXTENSIONS, 0)
    planner = year.planner if is_confirmed and year.planner else forecast.site.outlook.at(boxes, extensions, year.plan)
    evaluator = planner.ordinary.evaluator if is_confirmed else planner.ordinary.formula(year.matched.pace)
    costs = running_costs.for_a_year(planner, evaluator, np.array([year.plan]))
    return Operation(year.year, boxes, year.boxes - boxes, **{part: cost.item() for part, cost in costs.items()})
