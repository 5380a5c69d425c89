import pytest

import acterm
from tests.berths.by_hand import call
from tests.helpers import counts

SMALL = {"quay_cranes.available": 9, "import_yard_cranes.available": 8, "export_yard_cranes.available": 8}
THREE_AT_ONCE = [call(0, 500, 0, 13, vessel=name) for name in "ABC"]


def fleet(calls, changes):
    return acterm.fleet(acterm.load_scenario("berth-plan", SMALL | {"agvs.available": 40} | changes), calls)


@pytest.mark.parametrize(
    ("group", "changes"),
    [
        ("berths", {"quay.berths": 1}),
        ("quay_cranes", {"quay_cranes.available": 2}),
        ("import_yard_cranes", {"import_yard_cranes.available": 2}),
        ("agvs", {"agvs.available": 9}),
        ("cranes_per_call", {"quay.cranes_per_call": 1}),
    ],
)
def test_the_limit_in_the_way_and_the_least_that_mends_it(group, changes):
    result = fleet(THREE_AT_ONCE, changes)
    first = result.obstacles[0]
    assert (result.plan, first["group"], {first["key"]: first["available"]}) == (None, group, changes)
    assert result.enough_together is None
    assert fleet(THREE_AT_ONCE, {first["key"]: first["enough_alone"]}).plan
    assert fleet(THREE_AT_ONCE, {first["key"]: first["enough_alone"] - 1}).plan is None


def test_an_overbooked_plan_shows_the_best_that_can_be_done():
    result = fleet(THREE_AT_ONCE, {"quay.berths": 2})
    assert ([each["group"] for each in result.obstacles], result.most_booked) == (["berths"], 3)
    assert [each["on_time"] for each in result.calls] == [True, True, False]
    assert (result.best_effort["on_time_share"], result.proven) == (pytest.approx(2 / 3), True)


def test_a_promise_too_short_for_its_boxes_is_named_and_is_no_reason_to_buy():
    hasty, easy = (fleet([call(0, 600, 0, stay, vessel="Hasty"), call(50, 600, 0, 30)], {}) for stay in (5, 45))
    assert [(each["vessel"], each["promised_hours"]) for each in hasty.short_promises] == [("Hasty", 5)]
    assert (counts(hasty.plan), hasty.plan["on_time_share"]) == (counts(easy.plan), 1)
    assert [each["on_time"] for each in hasty.calls] == [False, True]


def test_where_every_promise_is_too_short_they_are_the_obstacle():
    result = fleet([call(0, 600, 0, 5, vessel="Hasty")], {})
    (obstacle,) = result.obstacles
    (short,) = obstacle["calls"]
    assert (obstacle["group"], short["vessel"], short["promised_hours"]) == ("promises", "Hasty", 5)
    assert short["least_hours"] == pytest.approx(1.5 + 600 / 2 * 105 / 3600)  # Its two cranes never wait.
    assert result.enough_together is None


def test_limits_that_have_to_be_raised_together():
    limits = {"quay_cranes.available": 2, "import_yard_cranes.available": 2, "agvs.available": 9}
    result = fleet(THREE_AT_ONCE, limits)
    assert result.obstacles
    assert not any(each["enough_alone"] for each in result.obstacles)
    assert fleet(THREE_AT_ONCE, result.enough_together).plan
