"""What `invest --cases` opens with: what to order now, what can wait, and what that could cost in hindsight."""

from collections.abc import Iterator

from acterm.errors import listed
from acterm.investment.records import Commitment
from acterm.output.document import Block, Cell, Column, Table, Text, Tiles
from acterm.studies.invest import InvestResult
from acterm.views import invest_orders, notation
from acterm.views.frame import points
from acterm.views.wording import Wording

_NAMED_AS_WAITING = 3  # The table of orders has the rest.


def blocks(say: Wording, result: InvestResult) -> Iterator[Block]:
    (chosen,) = (each for each in result.commitments if each["name"] == result.commit_to)
    yield Text(" ".join([*_lead(say, result, chosen), _hindsight(say, result, chosen)]), "lead")
    yield Tiles(
        [
            (say.round_money(invest_orders.capex(chosen["orders"])), f"to commit to, up to {result.commit_until}"),
            (say.round_money(invest_orders.capex(chosen["later_orders"])), "can wait, if the base forecast holds"),
            (say.round_money(chosen["worst_regret"]), "the most that this could cost in hindsight"),
        ]
    )
    yield from points(
        [("What can wait", _waiting(say, result, chosen)), ("What is at risk", _at_risk(say, result, chosen))]
    )
    yield _regret(say, result)
    if chosen is not result.commitments[0]:
        title = "The orders with this commitment, if the base forecast comes true"
        orders = [*chosen["orders"], *chosen["later_orders"]]
        yield invest_orders.in_brief(say, result, orders, "Orders as committed", title)
    yield Text("If the base forecast were certain", "heading")


def _lead(say: Wording, result: InvestResult, chosen: Commitment) -> Iterator[str]:
    orders, until = chosen["orders"], result.commit_until
    at_once = [each for each in orders if each["order_year"] <= invest_orders.now(result)]
    soon = [each for each in orders if each not in at_once]
    if at_once:
        yield f"Order now: {invest_orders.priced(say, at_once)}."
    elif soon:
        yield "Nothing needs to be ordered now."
    if soon:
        years = notation.span(str(soon[0]["order_year"]), str(soon[-1]["order_year"]))
        yield f"Commit to ordering {invest_orders.priced(say, soon)}, in {years}."
    elif not at_once:
        yield f"Order nothing up to {until}."


def _hindsight(say: Wording, result: InvestResult, chosen: Commitment) -> str:
    forecasts = f"Whichever of the {len(result.commitments)} forecasts comes true"
    if not chosen["worst_regret"]:
        return f"{forecasts}, no other first orders would have done better."
    worst = max(chosen["outcomes"], key=lambda each: each["regret"])
    return (
        f"{forecasts}, that costs at most {say.round_money(worst['regret'])} more than the best orders in hindsight. "
        f"It would cost that much under {_called(result, worst['case'])}."
    )


def _called(result: InvestResult, name: str) -> str:
    return "the base forecast" if name == result.commitments[0]["name"] else f'"{name}"'


def _waiting(say: Wording, result: InvestResult, chosen: Commitment) -> Iterator[str]:
    if not (lots := invest_orders.lots(result, chosen["later_orders"])):
        yield f"If the base forecast holds, nothing more is needed up to {result.years[-1]['year']}."
        return
    yield "Everything else. If the base forecast holds, these come next."
    yield from (invest_orders.waiting(say, result, lot) for lot in lots[:_NAMED_AS_WAITING])
    if quay := next((lot for lot in lots[_NAMED_AS_WAITING:] if lot.group == "quay"), None):
        yield invest_orders.waiting(say, result, quay)


def _at_risk(say: Wording, result: InvestResult, chosen: Commitment) -> Iterator[str]:
    for outcome in chosen["outcomes"]:
        under = f"Under {_called(result, outcome['case'])}"
        if count := outcome["unserved_years"]:
            lost = outcome["lost_revenue"]
            turned_away = f", and boxes worth {say.round_money(lost)} are turned away" if lost else ""
            yield f"{under}, {_years_are(count)} not served{turned_away}."
        if count := outcome["years_without_reserve"]:
            yield f"{under}, {_years_are(count)} served without the reserve. The regret puts no price on that."


def _years_are(count: int) -> str:
    return f"{notation.counted(count, 'year')} {'is' if count == 1 else 'are'}"


def _regret(say: Wording, result: InvestResult) -> Table:
    commitments = result.commitments
    has_unserved = any(outcome["unserved_years"] for each in commitments for outcome in each["outcomes"])
    columns = [Column("First orders of"), Column(f"Ordered up to {result.commit_until}")]
    columns += [Column(f"If {each['name']}", 0) for each in commitments]
    columns += [Column("Worst", 0), *([Column("Most years not served", 0)] if has_unserved else [])]
    rows: list[list[Cell]] = []
    for each in commitments:
        regrets = [*(outcome["regret"] for outcome in each["outcomes"]), each["worst_regret"]]
        unserved = [max(outcome["unserved_years"] for outcome in each["outcomes"])] if has_unserved else []
        name = f"{each['name']} (recommended)" if each["name"] == result.commit_to else each["name"]
        rows.append(
            [name, invest_orders.units(say, each["orders"]) or "nothing", *map(notation.to_digits, regrets), *unserved]
        )
    parts = ["present cost"]
    note = ""
    if invest_orders.finance_of(result).revenue_per_box is not None:
        parts.append("lost revenue")
    elif has_unserved:
        note = " No revenue is given, so fewer years that are not served come before less regret."
    note = (
        f"Each row's first orders are fixed, and the rest is planned again for the forecast that comes true. Regret is "
        f"the {listed(parts)} above those of the best row for that forecast.{note}"
    )
    return Table("Regret", say.money_title("Regret: what each choice costs in hindsight"), columns, rows, note)
