"""Capacities that queueing theory gives."""

import acterm

# Waiting over service with Erlang-2 service, by berths and occupancy (Groenveld 2007, also in PIANC 2014).
PUBLISHED = {
    "erlang2": {(1, 0.5): 0.3904, (2, 0.6): 0.2222, (3, 0.6): 0.1103, (3, 0.7): 0.2275, (4, 0.7): 0.1441},
    "random": {(1, 0.5): 0.75, (2, 0.6): 0.43, (3, 0.6): 0.23, (3, 0.7): 0.42, (4, 0.7): 0.27},
}
SERVICE_HOURS, BOXES = 10, 300


def berths_alone(berths, waiting_ratio, arrivals, call_spread):
    """One crane a vessel, which never waits: a call takes SERVICE_HOURS."""
    return {
        "demand": {"boxes": 100_000, "arrivals": arrivals, "vessels": {"all": {"share": 1, "imports": BOXES}}},
        "quay": {
            "berths": berths,
            "cranes_per_call": 1,
            "waiting_ratio": f"{waiting_ratio:.6%}",
            "call_spread": call_spread,
        },
        "quay_cranes": {"time": "2 min", "cost": 1, "available": berths, "owned": berths},
        "import_yard_cranes": {"time": "1 min", "cost": 1, "available": 20, "owned": 20},
        "agvs": {"cost": 1, "available": 80, "owned": 80},
        "travel": {"quay_to_import": "1 min"},
    }


def capacity_error(berths, occupancy, waiting_ratio, arrivals, call_spread, seed=1):
    found = acterm.capacity(berths_alone(berths, waiting_ratio, arrivals, call_spread), seed=seed).boxes_per_year
    return found / (berths * occupancy * 8760 / SERVICE_HOURS * BOXES) - 1
