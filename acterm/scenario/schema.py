"""The JSON Schema that lets editors complete and check a scenario."""

from typing import Any

from acterm.scenario.model import Scenario

_DESCRIPTIONS = {
    "version": "The scenario format.",
    "name": "A title for tables and reports. Default: the file's name.",
    "method": "How plans are evaluated. Default: buzen, or simulation when a cv is not 1 or a confidence is given.",
    "workload": "The boxes to move, and by when.",
    "imports": "Boxes to discharge (not TEU).",
    "exports": "Boxes to load (not TEU).",
    "deadline": "The longest the work may take, such as 120 h.",
    "double_cycling": "The share of the pairable boxes that is double cycled, such as 60%.",
    "confidence": "The chance with which a plan must meet the deadline, such as 95%.",
    "quay_cranes": "The cranes at the ship.",
    "import_yard_cranes": "The cranes that stack discharged boxes.",
    "export_yard_cranes": "The cranes that fetch boxes to load.",
    "rate": "AGV visits that one crane serves, such as 21/h. Give this or time.",
    "time": "The time for one AGV visit or one charge, such as 171 s.",
    "single_cycle_time": "A quay crane's time for a visit that moves one box, such as 105 s.",
    "cost": "The price of one unit for one hour, in any one currency.",
    "available": "The counts to choose from: 3 (1 to 3), 2..3, 20..200:10 or [4, 8, 12].",
    "queue": "shared: an AGV takes the first free crane. per_crane: it is sent to one at random.",
    "cv": "The standard deviation of the time divided by its mean: 1 is exponential, 0 is fixed.",
    "power": "What one unit draws.",
    "working": "Power while working, such as 300 kW. An AGV works while it drives.",
    "idle": "Power while on duty and not working, such as 40 kW.",
    "agvs": "The vehicles between quay and yard.",
    "charging": "Battery charging.",
    "after_driving": "The driving time between charges, such as 8 h.",
    "chargers": "The number of chargers.",
    "travel": "Driving times.",
    "quay_to_import": "From a quay crane to an import block, such as 3.5 min.",
    "import_to_export": "From an import block to an export block, empty.",
    "export_to_quay": "From an export block to a quay crane.",
    "berth_cost": "The price of an hour of vessel and berth.",
    "energy": "What a kWh costs and emits.",
    "price": "Money for one kWh.",
    "co2": "Kilograms of CO2 for one kWh.",
    "schedules": "A sweep's rows, each QCs + import YCs + export YCs, such as 2+3+3.",
    "cases": "Named changes for `acterm sensitivity`, such as {cheaper QCs: {quay_cranes.cost: 3.5}}.",
}


def json_schema() -> dict[str, Any]:
    schema = Scenario.model_json_schema()
    for section in (schema, *schema["$defs"].values()):
        for key, entry in section["properties"].items():
            entry.pop("title", None)
            entry.pop("default", None)
            entry["description"] = _DESCRIPTIONS[key]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "acterm scenario",
        "description": "A container terminal and its workload.",
    }
