"""What the keyword arguments that studies share mean, and the option that gives each on the command line."""

from typing import NamedTuple


class Argument(NamedTuple):
    """A shared argument's option and meaning. `value` stands for what follows the option; a switch has none."""

    option: str
    value: str
    meaning: str
    repeatable: bool = False


READING = {
    "columns": Argument(
        "--column", "NAME=HEADER", "The header for a name that is not recognised, or none for no such column.", True
    ),
    "sheet": Argument("--sheet", "NAME", "The workbook's sheet to read."),
    "date_format": Argument("--date-format", "ORDER", "dmy, mdy, ymd or a pattern."),
    "from_": Argument("--from", "DAY", "The first day to read, such as 2027-01-01."),
    "to": Argument("--to", "DAY", "The last day to read; it is included."),
    "where": Argument("--where", "HEADER=VALUE", "Read only the rows with this value under this header.", True),
    "skip_bad_rows": Argument("--skip-bad-rows", "", "Leave out faulty rows, and list them."),
    "teu_factor": Argument("--teu-factor", "N", "TEU a box, for calls that are listed in TEU."),
    "times": Argument("--times", "KIND", "Whether the calls' times are planned or actual."),
    "decimal_mark": Argument("--decimal-mark", "MARK", "point or comma, if counts such as 900.000 leave it open."),
}
PLANNING = {
    "schedules": Argument(
        "--schedule", "2+3+3", "Only these cranes: QCs + import YCs + export YCs, or QCs + a pool.", True
    ),
    "agvs": Argument("--agv", "RANGE", "Fleet sizes: 8 (exactly), 3..16, 20..200:10 or 4,8,12."),
    "seed": Argument("--seed", "N", "Simulation: the seed. Default: 1."),
    "precision": Argument("--precision", "SHARE", "Simulation: the 95% margin of mean hours. Default: 0.2%."),
    "replications": Argument("--replications", "N", "Simulation: a fixed count instead."),
}
