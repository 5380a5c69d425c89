"""Sets of counts (3..16, 20..200:10, 4,8,12) and crane schedules (2+3+3)."""

import re
from collections.abc import Iterable
from decimal import Decimal

from acterm.errors import shown
from acterm.scenario.numbers import NUMBER, Number, number_in, text_of, whole

Schedule = tuple[int, int, int]

MOST = {"quay_cranes": 100, "import_yard_cranes": 250, "export_yard_cranes": 250, "agvs": 1500, "chargers": 1500}
MOST["yard_cranes"] = MOST["import_yard_cranes"] + MOST["export_yard_cranes"]
MOST_SCAN_VALUES = 200


def count(value: object, most: int) -> int:
    return int(Number("count", 1, most)(value))


def counts(value: object, most: int) -> tuple[int, ...]:
    """The counts that a value names; a lone 3 is 1..3."""
    if isinstance(value, list | tuple | range):
        if not 0 < len(value[: most + 1]) <= most:
            raise ValueError(f"a list here needs 1 to {most} counts. Write a range, such as 3..16.")
        return tuple(sorted({each for item in value for each in _span(text_of(item), most)}))
    text = text_of(value)
    if re.fullmatch(r"[1-9],\d{3}", text):
        raise ValueError(
            f"{text} could be one count or two. Write {text.replace(',', '')} or {text.replace(',', ', ')}."
        )
    if re.fullmatch(NUMBER, text) and not re.search(r"\.\.|,", text):
        return tuple(range(1, count(text, most) + 1))
    return tuple(sorted({each for part in re.split(r"[,;]", text) for each in _span(part.strip(), most)}))


def _span(text: str, most: int) -> Iterable[int]:
    match = re.fullmatch(r"(\d+) ?(?:\.\.\.?|-|to) ?(\d+)(?: ?: ?(\d+))?", text)
    if not match:
        if not re.fullmatch(r"[1-9]\d*(\.0)?|0+|0\d", text):
            raise ValueError(f"{shown(text)} is not a count or a range. Write 8, 3..16, 20..200:10 or 4,8,12.")
        return [count(text, most)]
    low, high, step = count(match[1], most), count(match[2], most), int(match[3] or 1)
    if low > high:
        raise ValueError(f"{shown(text)} runs backwards. Write {high}..{low}.")
    if step == 0:
        raise ValueError(f"{shown(text)} has a step of 0. Write {low}..{high}.")
    return range(low, high + 1, step)


def exactly(value: str) -> str:
    """An option's range in a file's spelling: on the command line, a lone 8 is exactly 8."""
    try:
        lone = whole(value) if "," not in text_of(value) else None
    except ValueError:
        lone = None
    return value if lone is None else f"{lone}..{lone}"


def spell_counts(values: tuple[int, ...]) -> int | str | list[int]:
    """The shortest spelling that `counts` reads back."""
    if values[-1] == len(values):
        return len(values)
    if values[-1] - values[0] + 1 == len(values):
        return f"{values[0]}..{values[-1]}"
    return list(values)


def schedule(value: object) -> Schedule:
    """Two counts are quay cranes and a pool, which is halved."""
    text = "+".join(map(text_of, value)) if isinstance(value, list | tuple) and len(value) in (2, 3) else text_of(value)
    match = re.fullmatch(r"(\d{1,9}) ?(?:qcs?)? ?\+ ?(\d{1,9}) ?(?:ycs?)?(?: ?\+ ?(\d{1,9}) ?(?:ycs?)?)?", text)
    if not match:
        raise ValueError(f"{shown(value)} is not a schedule. Write QCs + import YCs + export YCs, such as 2+3+3.")
    quay, imports, exports = (int(count or 0) for count in match.groups())
    if match[3] is None:
        imports, exports = imports - imports // 2, imports // 2
    if not 1 <= quay <= MOST["quay_cranes"] or max(imports, exports) > MOST["import_yard_cranes"]:
        raise ValueError(f"{shown(value)} is past the limits. Write 1 to 100 QCs and up to 250 YCs a side.")
    return quay, imports, exports


def is_of_a_pool(value: object) -> bool:
    """Whether a schedule is written with one count of yard cranes."""
    return len(value if isinstance(value, list | tuple) else re.split("[+＋]", str(value))) == 2


def spell_schedule(cranes: Iterable[int]) -> str:
    return "+".join(map(str, cranes))


def scan_values(text: str) -> list[str]:
    """The values of a scan: `3,4,5`, `3,5; 4,5`, `3..6:0.5` or `100..140:10 h`. A last unit serves them all."""
    clean = text_of(text)
    figure = r"([+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)"
    span = re.fullmatch(rf"{figure} ?([^\d.]*?) ?\.\. ?{figure} ?([^\d:]*?)(?: ?: ?{figure} ?(\D*))?", clean)
    if span:
        units = {unit for unit in (span[2], span[4], span[6]) if unit}
        low, high, step = (Decimal(repr(number_in(digits, text))) for digits in (span[1], span[3], span[5] or "1"))
        if len(units) > 1 or step == 0 or low > high:
            cause = "mixes units" if len(units) > 1 else "runs backwards" if low > high else "has a step of 0"
            raise ValueError(f"{shown(text)} {cause}. Write a rising range in one unit, such as 100..140:10 h.")
        if (high - low) / step >= MOST_SCAN_VALUES:
            raise ValueError(
                f"{shown(text)} is too many values: a scan takes at most {MOST_SCAN_VALUES}. "
                "Write a larger step after the colon, or a shorter range."
            )
        values = [f"{(low + i * step).normalize():f}" for i in range(int((high - low) / step) + 1)]
        unit = "".join(units)
    else:
        values = [part.strip() for part in clean.split(";" if ";" in clean else ",")]
        if len(values) > MOST_SCAN_VALUES:
            raise ValueError(f"{shown(text)} is too many values: a scan takes at most {MOST_SCAN_VALUES}. Write fewer.")
        if "" in values or (len(values) == 1 and ".." in clean):
            raise ValueError(f"{shown(text)} is not a list or a range. Write 3,4,5 or 3..6:0.5.")
        if len(values) > 1 and ";" not in clean and any(re.match(r"0\d", value) for value in values):
            raise ValueError(f"{shown(text)} seems to have commas inside its numbers. Put ; between the values.")
        last = re.fullmatch(rf"{NUMBER} ?(\D+)", values[-1])
        unit = last[1] if last else ""
    gap = "" if unit[:1] in ("", "/", "%") else " "
    return [value + gap + unit if re.fullmatch(NUMBER, value) else value for value in values]
