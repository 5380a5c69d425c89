"""The JSON Schema that lets editors complete and check a scenario."""

from typing import Any

from acterm.scenario.model import Scenario

_DESCRIPTIONS = {
    "version": "The scenario format.",
    "name": "A title for tables and reports. Default: the file's name.",
    "method": "How plans are evaluated. Default: buzen, or simulation where a setting needs it.",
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
    "time": "The time for one AGV visit, one charge or one stoppage, such as 171 s.",
    "single_cycle_time": "A quay crane's time for a visit that moves one box, such as 105 s.",
    "cost": "The price of one unit for one hour, in any one currency.",
    "available": "The counts to choose from: 3 (1 to 3), 2..3, 20..200:10 or [4, 8, 12].",
    "queue": "shared: an AGV takes the first free crane. per_crane: it is sent to one at random. "
    "gangs, at the quay only: it always serves the same crane.",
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
    "twin_lift": "The share of boxes that travel as pairs, such as 30%.",
    "handover": "How long an AGV stands under the crane for one box, such as 20 s. Default: the whole visit.",
    "buffer": "Slots at each crane in which a box can be set down. Needs a handover.",
    "stops": "Stoppages: hatch covers, breaks and faults.",
    "every": "The mean working time between two stoppages, such as 90 min.",
    "congestion": "What each other AGV on the road adds to a drive, such as 1%.",
    "currency": "The currency of all prices, such as EUR. It is only shown.",
    "quay": "The berths and the service level, for `acterm fleet`.",
    "berths": "The number of berths. Default: as many as are needed.",
    "setup": "Time at the berth without crane work, half before and half after, such as 90 min.",
    "cranes_per_call": "The most quay cranes on one vessel.",
    "boxes_per_crane": "A vessel takes one quay crane for each so many boxes, or part of it.",
    "arrival_spread": "The standard deviation of the real arrival, such as 4 h.",
    "on_time": "The share of calls that must leave within their promised stay, such as 90%.",
    "waiting_ratio": "Without departures: the most waiting for each hour of service, such as 10%.",
    "crane_intensity": "The mean quay cranes on a vessel by its boxes, such as {350: 2.6, 1500: 3.7}.",
    "call_spread": "How much calls differ in pace: the cv of a factor on all of a call's times, such as 20%.",
    "length": "Metres of quay, such as 1150 m. Default: no limit.",
    "gap": "Metres between two vessels. Default: 15 m.",
    "promised_rate": "Boxes an hour at the berth that a call with no departure is promised, such as 80/h.",
    "sequence": "A quay crane may load any of the next so many boxes on its list; strict is 1. Default: any order.",
    "look_ahead": "The most laps of one quay crane that are taken and not yet handed over. Default: no limit.",
    "other_moves": "Trucks, trains and rehandles at this side of the yard, such as 60/h.",
    "yard": "The yard as a whole.",
    "pooled": "true if the import and export yard cranes are one pool.",
    "fitted": "The figures as they were fitted, by dotted key. One that has been changed stays so in every refit.",
    "refits": "Named fits to other parts of the log, by dotted key. Studies say how far they move the answer.",
    "calibration": "What the move log behind this scenario could vouch for. `acterm calibrate` writes it.",
    "fewest_agvs_per_crane": "The fewest vehicles a quay crane that the log shows.",
    "most_agvs_per_crane": "The most vehicles a quay crane that the log shows.",
    "placeholder_costs": "Made-up prices. Studies say so while a cost still equals its placeholder.",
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
        is_prices = section["title"] == "PlaceholderCosts"
        for key, entry in section["properties"].items():
            entry.pop("title", None)
            entry.pop("default", None)
            entry["description"] = _DESCRIPTIONS["cost" if is_prices else key]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "acterm scenario",
        "description": "A container terminal and its workload.",
    }
