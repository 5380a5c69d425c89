"""Which keys and options go unused where, and the notes that say so: none is ignored in silence."""

from collections.abc import Iterator, Mapping
from enum import Enum
from fnmatch import fnmatchcase

from acterm.errors import listed, shown
from acterm.scenario.model import Scenario
from acterm.scenario.sections import lookup

ONE_CALL = ("solve", "sweep", "bottleneck", "sensitivity", "simulate", "report")
MANY_CALLS = ("fleet", "capacity", "invest")
CRANE_COUNTS = tuple(f"{key}.available" for key in ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "yard"))

# The commands that read a key, or a section's keys. The first match holds, and with none every command reads it.
_READ_BY = {
    "schedules": ("sweep", "report"),
    "cases": ("sensitivity", "report", "invest"),
    **dict.fromkeys(("workload.imports", "workload.exports", "workload.deadline", "workload.confidence"), ONE_CALL),
    "quay.extension": ("invest",),
    **dict.fromkeys(("quay.cranes_per_call", "quay.crane_intensity", "quay.boxes_per_crane"), (*ONE_CALL, *MANY_CALLS)),
    "quay": MANY_CALLS,
    "demand.reserve": ("invest",),
    "demand": MANY_CALLS,
    **dict.fromkeys(("finance.discount_rate", "finance.inflation"), (*ONE_CALL, *MANY_CALLS)),
    "finance": ("invest",),
    "yard.slots": ("capacity", "invest"),
    **dict.fromkeys(("yard.dwell", "yard.fill", "yard.peak", "yard.block.slots", "yard.block.available"), MANY_CALLS),
    **dict.fromkeys(("*.age", "*.lead_time", "*.least_order"), ("invest",)),
    "*.availability": MANY_CALLS,
    "*.owned": ("capacity", "invest"),
}


class Because(Enum):
    """What may hold in a run: the keys and options that then go unused, and why."""

    NOT_SIMULATED = ("--seed", "--replications", "--precision"), "method {method} does not simulate"
    NOTHING_RANDOM = ("--seed", "--replications"), "nothing is simulated, and the calls have no spread"
    NOTHING_SIMULATED = ("--seed",), "nothing is simulated"
    REPLICATIONS_ARE_FIXED = ("--precision",), "calls get a fixed number of replications. --replications sets it"
    CALLS_GIVE_THE_WORK = (
        ("workload.deadline", "workload.confidence"),
        "the calls replace the scenario's boxes and deadline",
    )
    ALL_PLANS_COUNT = ("schedules",), "plans are chosen from all that is available. --schedule names the cranes"
    LIST_GIVES_THE_CALLS = ("demand.vessels", "demand.arrivals"), "the list gives the calls"
    NO_CASES = ("cases",), "this command plans one. `compare` sets them side by side, and --case picks one"
    CASES_NOT_ASKED_FOR = ("cases", "finance.commit_until"), "--cases is not given. Add it to plan each case too"
    LIST_IS_AS_IT_IS = ("demand.peak",), "the list is planned as it is. Add --year to plan for a year's busiest season"
    CALLS_ARE_PROMISED = ("quay.waiting_ratio",), "the calls have departures. The service level is quay.on_time"
    ALL_HAVE_DEPARTURES = ("quay.promised_rate",), "every call has its own departure"
    NO_PROMISES = ("quay.on_time",), "no call is promised a departure"
    STAYS_ARE_ESTIMATES = ("quay.on_time",), "the departures are taken as estimates, and not as promises"
    LEVEL_IS_THE_REAL_STAY = (
        ("quay.on_time", "quay.waiting_ratio", "quay.promised_rate"),
        "the times are actual. The service level is their mean stay",
    )
    NO_TRUCKS = ("yard.truck_wait", "yard.gate_peak"), "the yard has no other moves"
    TRUCKS_SHARE_THE_CRANES = (
        ("yard.truck_wait",),
        "with no landside cranes a truck's wait depends on all the calls. `fleet` sizes the yard by it",
    )
    CRANES_ARE_TIED = (
        ("import_yard_cranes.availability", "export_yard_cranes.availability"),
        "no spare crane can stand in for one that is tied to its block",
    )
    CRANES_FOLLOW_BLOCKS = (
        ("import_yard_cranes.least_order", "export_yard_cranes.least_order"),
        "tied cranes follow their blocks. Give `yard.block.least_order`",
    )
    NO_YEARLY_VOLUME = ("yard.block.slots",), "there is no yearly volume to store. Give `demand.teu`"


def notes(
    scenario: Scenario | None, options: Mapping[str, object], *causes: Because, method: str = ""
) -> Iterator[str]:
    """A note for each cause, if any of its keys or options is given. `options` are a study's keyword arguments."""
    written = scenario.model_dump(exclude_defaults=True) if scenario and causes else {}

    def is_given(name: str) -> bool:
        return (options.get(name[2:]) if name.startswith("--") else lookup(written, name)) is not None

    for names, reason in (cause.value for cause in causes):
        if given := list(filter(is_given, names)):
            yield f"{listed(given)}: not used, because {reason.format(method=method)}."


def for_other_commands(command: str, key: str) -> str | None:
    """The note on a key that is set for a command which never reads it."""
    parts = key.split(".")
    for pattern, commands in _READ_BY.items():
        for name in (".".join(parts[:end]) for end in range(1, len(parts) + 1)):
            if fnmatchcase(name, pattern):
                if command in commands:
                    return None
                readers = listed([f"`{each}`" for each in commands])
                unless = " unless the calls are a history" if command == "fleet" and pattern == "*.owned" else ""
                return f"--set: `{shown(name)}` has no effect here{unless}. It is for {readers}."
    return None


def cranes_are_named(subject: str) -> str:
    return f"{subject} has no effect, as --schedule names the cranes."


def changes_no_figure(subject: str) -> str:
    return f"{subject} has no effect, as this call's figures do not depend on it."
