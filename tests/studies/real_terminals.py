"""Real terminals, and what `terminal-concepts` gives them from their quay, their rated volume and their concept."""

import csv

import acterm
from tests.helpers import ROOT

TERMINALS = list(csv.DictReader((ROOT / "tests" / "reference" / "terminals.csv").read_text("utf-8").splitlines()))
KINDS = {"quay_cranes": "quay_cranes", "yard_cranes": "yard_cranes", "vehicles": "agvs"}
CASES = {
    "AGV": None,
    "Lift-AGV": "lift-AGVs",
    "shuttle carrier": "shuttle carriers",
    "automated container carrier": "shuttle carriers",
}


def concept_of(real):
    return CASES.get(real["vehicle_kind"], "tractors")


def to_own(real, **settings):
    changes = {"demand.teu": real["capacity_teu"], "quay.length": f"{real['quay_m']} m"}
    plan = acterm.fleet(acterm.load_scenario("terminal-concepts", changes, case=concept_of(real)), **settings).plan
    return {kind: plan["to_own"][key] for kind, key in KINDS.items()}
