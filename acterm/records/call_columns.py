"""The headers of a list of calls, in English, Korean and Chinese."""

from acterm.tables.columns import WantedColumn
from acterm.tables.header_words import AmountWords

_OF_A_TIME = ("", "time", "datetime", "date and time", "date", "일시", "시간", "时间", "時間")


def _times(words: str) -> list[str]:
    return [f"{word} {ending}" for word in words.split(", ") for ending in _OF_A_TIME]


_ARRIVAL = _times("arrival, arrive, arrives, arr, berthing, berth time, 입항, 접안, 到港, 抵港, 靠泊")
_DEPARTURE = _times(
    "departure, depart, departs, dep, sailing, unberthing, 출항, 이안, 离港, 离泊, 開航, 離港, 離泊, 开航"
)
PLANNED_TIMES = {
    "arrival": _times(
        "ETA, ETB, estimated arrival, expected arrival, planned arrival, scheduled arrival, estimated time of arrival, "
        "estimated berthing, arrival planned, arrival scheduled, "
        "입항예정, 접안예정, 预计到港, 预计抵港, 计划到港, 预计靠泊, 计划靠泊, 預計到港, 預計靠泊"
    ),
    "departure": _times(
        "ETD, ETS, estimated departure, expected departure, planned departure, scheduled departure, "
        "estimated time of departure, departure planned, departure scheduled, "
        "출항예정, 이안예정, 预计离港, 计划离港, 预计离泊, 计划离泊, 預計離港, 預計離泊"
    ),
}
ACTUAL_TIMES = {
    "arrival": _times(
        "ATA, ATB, arrived, berthed, actual arrival, actual time of arrival, actual berthing, 실제입항, 실제접안, "
        "arrival actual, 实际到港, 实际抵港, 实际靠泊, 實際到港, 實際靠泊"
    ),
    "departure": _times(
        "ATD, ATS, departed, sailed, actual departure, actual time of departure, "
        "departure actual, 실제출항, 실제이안, 实际离港, 实际离泊, 實際離港, 實際離泊"
    ),
}
_IMPORTS = (
    "imports, import, discharge, discharges, discharged, discharging, disch, disc, dis, unload, unloading, inbound, "
    "양하, 양하량, 수입, 卸船, 卸船量, 卸箱, 卸箱量, 卸货, 卸, 进口, 進口, 卸櫃"
)
_EXPORTS = (
    "exports, export, load, loads, loaded, loading, lod, outbound, "
    "적하, 적하량, 선적, 선적량, 수출, 装船, 装船量, 装箱, 装箱量, 装货, 装, 出口, 裝船, 裝櫃"
)
_SHIFTS = (
    "shifts, shift, shifting, shiftings, S/H, shft, restow, restows, restowage, "
    "이적, 이선적, 시프트, 쉬프트, 翻舱, 倒箱, 捣箱"
)
_VESSEL = "vessel, vessel name, ship name, ship, vsl name, vsl, 선명, 선박명, 모선명, 船名, 英文船名, 中文船名, name"
_LENGTH = "LOA, length, length overall, vessel length, ship length, LOA m, length m, LOA ft, 전장, 선박길이, 船长, 船長"
STATUS_HEADERS = (
    *("status", "call status", "port call status code", "state", "상태", "진행상태", "状态", "狀態"),
    *("remarks", "remark", "comments", "note", "notes", "비고", "备注"),
)

_EDGE = r"(?<![a-z0-9])(?:{})(?![a-z0-9])|{}"
_TEU = r"(?<![a-z])teus?(?![a-z])|标准?箱|標準?箱"
_WEIGHT = _EDGE.format(r"(?:metric )?tonn?e?s?|tonnage|weight|kgs?|lbs?|(?<=[(\[])m?t(?=[)\]])", "톤|중량|吨|噸|重量")
_SIZE = (
    r"(?<![0-9])(?:20|40|45|48|53) ?(?:['’′\"]|f(?:ee|oo)?t|f(?![a-z])|피트|英?尺|呎)?"
    r" ?(?:hc|hq|gp|dv|dc)?(?![0-9])"
)
_FULL_OR_EMPTY = _EDGE.format("fulls?|laden|empty|empties|mty", "重箱|空箱|풀|공컨|적컨")
_WHOLE = _EDGE.format(
    "total|sum|all|box(?:es)?|moves?|containers?|cntrs?|units?|qty|quantity|count|vans?|pcs|no of|number of",
    "합계|수량|물량|箱量|箱数|箱數|数量|自然箱|合计|合計|箱(?=[)\\]])",
)
BOX_WORDS = AmountWords((("teu", _TEU), ("weight", _WEIGHT)), (_SIZE, _FULL_OR_EMPTY), _WHOLE)
_BOX_UNITS = ("box", "boxes", "move", "moves", "unit", "units", "container", "containers", "cntr", "cntrs", "van")
_LENGTH_UNITS = ("m", "metres", "meters", "ft", "feet")


def _boxes(name: str, aliases: str, required: bool = True) -> WantedColumn:
    return WantedColumn(name, "count", aliases.split(", "), required, _BOX_UNITS, BOX_WORDS)


def _columns(times: dict[str, list[str]]) -> tuple[WantedColumn, ...]:
    return (
        WantedColumn("arrival", "time", [*times["arrival"], *_ARRIVAL]),
        _boxes("imports", _IMPORTS),
        _boxes("exports", _EXPORTS),
        WantedColumn("vessel", "text", _VESSEL.split(", "), required=False),
        WantedColumn("departure", "time", [*times["departure"], *_DEPARTURE], required=False),
        _boxes("shifts", _SHIFTS, required=False),
        WantedColumn(
            "cranes",
            "count",
            ["quay cranes", "max cranes", "most cranes", "QCs", "QC", "max QCs"],
            False,
            ("unit", "units"),
        ),
        WantedColumn("length", "count", _LENGTH.split(", "), required=False, unit_words=_LENGTH_UNITS),
        WantedColumn("status", "text", STATUS_HEADERS, required=False),
    )


# A planned arrival never goes with an actual departure, so a list is read under one of these.
PLANNED, ACTUAL = _columns(PLANNED_TIMES), _columns(ACTUAL_TIMES)
