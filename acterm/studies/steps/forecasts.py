"""A scenario and its cases as forecasts for `invest`, all checked before any work."""

from collections.abc import Iterator
from typing import Any

from acterm.errors import listed, shown
from acterm.investment.programme import Forecast
from acterm.investment.site import Site
from acterm.investment.stock import Stock
from acterm.planning.outlook import Outlook
from acterm.scenario import loader
from acterm.scenario.editing import value_at
from acterm.scenario.model import Finance, Scenario
from acterm.scenario.overrides import override
from acterm.scenario.sections import Problem
from acterm.studies.steps.call_lists import CallInputs
from acterm.studies.steps.preparation import read_inputs
from acterm.terminal import assets

_OF_THE_VOLUMES = ("growth", "by_year", "reserve")  # The keys of `demand` that do not change what serves a volume.


def of(outlook: Outlook, base: Forecast | None = None) -> Forecast:
    """Check a scenario for `invest`, and evaluate nothing yet. It shares the `base`'s site, if that is the same."""
    scenario, volumes = outlook.scenario, outlook.volumes
    owned = assets.of(scenario, outlook.work, volumes.start)
    mend = "Add `price: 500000` and `life: 12 years`, with your own figures for one unit."
    assets.check(scenario, owned, [counts[-1] for counts in outlook.available.space.counts], "price", mend)
    site, start = Site(outlook, owned), Stock.at_the_start(owned, scenario.finance or Finance(), volumes.start)
    if problems := [*_least_orders(site), *_years(outlook, start)]:
        raise loader.KeyProblems(*problems)
    outlook.at(volumes.opening_boxes, site.extensions)  # It refuses calls that can never be worked.
    return Forecast(base.site if base and _is_the_same_site(base, outlook) else site, volumes, start)


def of_the_cases(inputs: CallInputs, base: Forecast) -> dict[str, Forecast]:
    finance, found = base.start.finance, {}
    first = finance.first_order_year or base.start.first_year
    if finance.commit_until and finance.commit_until < first:
        cause = f"{finance.commit_until} is before {first}, the first year in which anything can be ordered"
        raise loader.KeyProblems((("finance", "commit_until"), f"{cause}. Write {first} or later."))
    for name, changes in inputs.scenario.cases.items():
        scenario = loader.vary(inputs.scenario, changes, f"case {name}").scenario
        found[name] = of(inputs.outlook.under(read_inputs(scenario, inputs.settings).scenario), base)
    return found


def notes(scenario: Scenario) -> Iterator[str]:
    """Say where a case's `by_year` keeps some of the scenario's own years, which may not have been meant."""
    own = [str(year) for year, _ in (scenario.demand.by_year if scenario.demand else None) or ()]
    for name, changes in scenario.cases.items():
        paths = [each.path for key, value in changes.items() for each in override(key, value, name)]
        given = {path[2] for path in paths if path[:2] == ("demand", "by_year") and len(path) > 2}
        if given and (kept := [year for year in own if year not in given]):
            yield (
                f"Case {shown(name)}: demand.by_year keeps the scenario's volume for {listed(kept)}. If that is not "
                "meant, give the case its own."
            )


def differs_only_in_demand(base: Forecast, case: Forecast) -> bool:
    """Whether a case is another forecast for the same terminal and years."""
    own, theirs = (_written(each.site.outlook.given) | {"demand": None} for each in (base, case))
    return own == theirs and base.start.years == case.start.years


def _is_the_same_site(base: Forecast, outlook: Outlook) -> bool:
    own, theirs = (_written(each.given) for each in (base.site.outlook, outlook))
    for written in (own, theirs):
        written["demand"] = {
            key: value for key, value in written.get("demand", {}).items() if key not in _OF_THE_VOLUMES
        }
    starts = {(volumes.start, volumes.opening_boxes) for volumes in (base.volumes, outlook.volumes)}
    return own == theirs and len(starts) == 1


def _written(scenario: Scenario) -> dict[str, Any]:
    return scenario.to_dict() | {"cases": None, "name": None}


def _least_orders(site: Site) -> Iterator[Problem]:
    for asset in (asset for asset in site.assets if asset.least_order > max(site.most[asset.name], 1)):
        key = next(
            key for key in asset.keys if value_at(site.outlook.scenario, f"{key}.least_order") == asset.least_order
        )
        most = site.most[asset.name]
        cause = f"{asset.least_order:,} are more than the {most:,} that can be owned, so none could ever be ordered"
        yield (*key.split("."), "least_order"), f"{cause}. Write {most:,} or less, or make more `available`."


def _years(outlook: Outlook, start: Stock) -> Iterator[Problem]:
    if not any(map(outlook.volumes.boxes_in, start.years)):
        yield ("finance", "years"), "has no year with any demand. Plan for more years."
