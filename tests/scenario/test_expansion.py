"""The keys for blocks, trucks, new quay and fleets of mixed ages."""

from pathlib import Path

import jsonschema
import pytest
import yaml

import acterm
from acterm.scenario import keys, loader, overrides
from acterm.scenario.editing import with_value
from acterm.scenario.model import Scenario
from acterm.scenario.refits import refitted

FILE = """\
name: Growing
workload: {imports: 400, exports: 400}
quay_cranes: {time: 2 min, cost: 5, available: 3}
import_yard_cranes: {time: 2 min, cost: 2, available: 10, owned: 4}
export_yard_cranes: {time: 2 min, cost: 2, available: 10, owned: 4}
agvs: {cost: 1, available: 50, owned: {2016: 20, 2022: 16, 2028: 6}}
travel: {quay_to_import: 2 min, import_to_export: 1 min, export_to_quay: 2 min}
yard:
  dwell: 5 days
  block: {slots: 1800, cranes: 2, landside: 1, price: 5000000, life: 40 years, upkeep: 1%, lead_time: 2 years}
  truck_wait: 10 min
  gate_peak: 2.5
quay:
  length: 660 m
  extension: {length: 350 m, available: 2, price: 60000000, life: 50 years, upkeep: 1%, lead_time: 3 years}
demand: {teu_per_box: 1.6, transshipment: 20%, by_year: {2027: 0, 2030: 900000}}
finance: {first_order_year: 2027, inflation: 2%, discount_rate: 8%}
"""


def load(*assignments):
    Path("g.yaml").write_text(FILE)
    return loader.load("g.yaml", [each for one in assignments for each in overrides.parse_assignment(one)]).scenario


def test_the_keys_read_back_and_pass_the_schema():
    scenario = load()
    assert (scenario.yard.truck_wait, scenario.finance.inflation, scenario.is_pooled) == (10, 0.02, True)
    assert loader.load(scenario.to_dict()) == (scenario, [])
    assert Scenario.model_validate(scenario.to_dict()) == scenario
    jsonschema.validate(scenario.to_dict(), keys.json_schema())


def test_a_scenario_made_without_the_loader_keeps_the_rules():
    with pytest.raises(ValueError, match="landside"):
        Scenario.model_validate(yaml.safe_load(FILE.replace("landside: 1", "landside: 2")))


def test_each_key_has_its_own_description_in_the_schema():
    schema = keys.json_schema()
    assert "vehicles are called" in schema["$defs"]["Agvs"]["properties"]["name"]["description"]
    assert "kWh" not in schema["$defs"]["Block"]["properties"]["price"]["description"]
    for section in (schema, *schema["$defs"].values()):
        assert all(entry["description"] for entry in section["properties"].values())


def test_units_by_their_years():
    agvs = load().agvs
    assert agvs.batches(2027) == [(20, 2016), (16, 2022), (6, 2028)]
    assert [agvs.owned_in(year) for year in (2015, 2027, 2028, None)] == [0, 36, 42, 42]
    assert load("agvs.owned=30", "agvs.age=18 months").agvs.batches(2027) == [(30, 2025.5)]
    assert load("agvs.owned=0").agvs.batches(2027) == []


def test_a_table_of_owned_units_is_replaced_whole_and_one_year_is_added():
    assert load("agvs.owned={2020: 30}").agvs.batches(2027) == [(30, 2020)]
    assert load("agvs.owned.2030=4", "agvs.owned.2016=none").agvs.batches(2027) == [(16, 2022), (6, 2028), (4, 2030)]
    scenario = load("cases.young={agvs.owned: {2020: 30}}")
    assert loader.vary(scenario, scenario.cases["young"], "case").scenario.agvs.batches(2027) == [(30, 2020)]


def test_a_quay_from_nothing():
    assert load("quay.length=0").quay.extended(2).length == 700
    berths = load("quay={length: none, berths: 0, extension: {length: none}}").quay
    assert [berths.extended(count).berths for count in range(3)] == [0, 1, 2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (["yard.slots=9000"], "--set: yard.slots: is given beside a `block`"),
        (["yard.block.landside=2"], "--set: yard.block.landside: 2 leaves none of a block's 2"),
        (["yard.block.cranes=none"], "g.yaml:10: yard.block.landside: is a part of a block's `cranes`"),
        (["yard.block.cranes=9"], "--set: yard.block.cranes: 9 is past the limit of 8"),
        (["yard.block.owned=4"], "--set: yard.block.owned: is given beside `cranes`"),
        (["yard.block.available=4"], "--set: yard.block.available: is given beside `cranes`"),
        (["yard.block={cranes: none, landside: none, owned: 5, available: 4}"], "--set: yard.block.owned: 5 are more"),
        (["yard.block.slots=none"], "--set: yard.block.slots: is missing, and storage needs it"),
        (["yard.block.life=none"], "--set: yard.block.life: is missing, and the price is spread over it"),
        (["yard.dwell=none"], "--set: yard.dwell: is missing, and storage needs it"),
        (["demand.teu_per_box=none"], "g.yaml:10: yard.block.slots: is in TEU"),
        (["yard.pooled=false"], "--set: yard.pooled: is false, but `block.cranes`"),
        (["export_yard_cranes.queue=shared"], "--set: export_yard_cranes.queue: is shared, and that of"),
        (["export_yard_cranes.owned=5"], "--set: export_yard_cranes.owned: in all, 9 yard cranes are no whole"),
        (["yard.available=[7]"], "--set: yard.available: 7 yard cranes are no whole number of blocks of 2"),
        (["schedules=[2+7]"], "--set: schedules: 7 yard cranes are no whole number of blocks of 2. Make it 6 or 8."),
        (["yard.gate_peak=0.5"], "--set: yard.gate_peak: 0.5 is not a busy hour's moves"),
        (["demand.transshipment=none"], "g.yaml:11: yard.truck_wait: is a limit for trucks, but there are none"),
        (["method=published"], "g.yaml:10: yard.block.cranes: is not part of method published"),
        (["agvs.age=3 years"], "--set: agvs.age: is given beside the years of `owned`"),
        (["agvs.owned={16: 20}"], "--set: agvs.owned: 16 is not a year in full"),
        (["quay.extension.available=6"], "--set: quay.extension.available: 6 is past the limit of 5"),
        (["quay.extension.berths=1"], "--set: quay.extension.berths: is given, but the quay counts only its length"),
        (["quay={length: none, berths: 2}"], "g.yaml:15: quay.extension.length: is given, but the quay counts only"),
        (["quay.extension.length=none"], "--set: quay.extension.length: is missing"),
        (["quay.length=none"], "g.yaml:15: quay.extension: adds to a quay that has no limit"),
        (["quay.length=0", "quay.extension=none"], "--set: quay.length: is zero"),
        (["demand.by_year.2030=0"], "g.yaml:16: demand.by_year: has no year with any volume"),
        (["demand.by_year=none", "demand.teu=0"], "--set: demand.teu: is 0, and so stays 0"),
        (["demand.teu=500"], "--set: demand.teu: differs from what `by_year` gives for 2027"),
        (["finance.discount_rate=-1%"], "--set: finance.discount_rate: -1% is negative. Write 0% to 100%."),
        (["finance.inflation=2"], '--set: finance.inflation: 2 is more than the whole. Write "2%".'),
    ],
)
def test_keys_that_contradict_each_other_give_one_error_with_its_place(changes, message):
    with pytest.raises(acterm.InputError) as refusal:
        load(*changes)
    (problem,) = refusal.value.problems
    assert problem.startswith(message)


@pytest.mark.parametrize("is_written", [True, False])
def test_a_written_default_is_known_from_an_absent_one_in_every_copy(is_written):
    fits = "calibration={fitted: {quay_cranes.time: 2 min}, refits: {a: {quay_cranes.time: 3 min}}}"
    scenario = load(fits, "quay.waiting_ratio=10%") if is_written else load(fits)
    copies = (
        scenario,
        acterm.load_scenario(scenario, {"quay.setup": "1 h"}),
        loader.vary(scenario, {"agvs.cost": 2}, "a case").scenario,
        with_value(scenario, "quay.length", 900.0),
        refitted(scenario, [])["a"],
    )
    assert [each.quay.states("waiting_ratio") for each in copies] == [is_written] * 5
    assert scenario.to_dict()["quay"]["waiting_ratio"] == 0.1
