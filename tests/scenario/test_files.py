import random
import re
from pathlib import Path

import pytest

from acterm import InputError
from acterm.scenario import loader, sources
from tests.helpers import BUNDLED, CLEAN, ROOT


def load(content):
    Path("b.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
    return loader.load("b.yaml")


def refusal(content):
    with pytest.raises(InputError) as error:
        load(content)
    return str(error.value)


SAME = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-16, big-endian": CLEAN.encode("utf-16-be"),
    "cp1252 comment": ("# Größe, 5 €\n" + CLEAN).encode("cp1252"),
    "gbk comment": CLEAN.replace("4.5", "4.5  # 岸桥每小时成本").encode("gbk"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "non-breaking spaces": CLEAN.replace(" ", "\u00a0"),
    "smart quotes": CLEAN.replace("Berth 4", "“Berth 4”").replace("0.41/min", "‘0.41/min’"),
    "full-width colons": CLEAN.replace(": ", "：").replace(":\n", "：\n"),
    "full-width commas": CLEAN.replace(", ", "，"),
    "ideographic indentation": CLEAN.replace("\n  ", "\n\u3000"),
    "tabs": CLEAN.replace("\n  ", "\n\t").replace(": ", ":\t"),
    "one tab among spaces": CLEAN.replace("  exports", "\texports"),
    "upper case": CLEAN.upper().replace("BERTH", "Berth"),
    "spaces for underscores": CLEAN.replace("_", " "),
    "hyphens for underscores": CLEAN.replace("_", "-"),
    "no space after the colon": CLEAN.replace(": 4", ":4").replace("cost: 1.75", "cost:1.75"),
    "decimal commas": CLEAN.replace("0.35", "0,35").replace("4.5", "4,5").replace("4000", "4 000"),
    "leading zero": CLEAN.replace("available: 16", "available: 016"),
    "pasted with its fence": f"```yaml\n{CLEAN}```\n",
    "document markers": f"---\n{CLEAN}...\n",
    "anchors and merge keys": CLEAN.replace("import_yard_cranes: {", "import_yard_cranes: &yard {").replace(
        "{rate: 0.49/min, cost: 1.75, available: 3}", "{<<: *yard, Rate: 0.49/min}"
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_gives_the_same_as_a_clean_file(name):
    assert load(SAME[name]) == load(CLEAN)


@pytest.mark.parametrize("name", ["NO", "null", "010", "2:50", "Bob’s “big” berth", "洋山：四期", "a 👨\u200d🔧"])
def test_a_name_stays_text(name):
    assert load(CLEAN.replace("Berth 4", name)).scenario.name == name


@pytest.mark.parametrize(("name", "encoding"), [("洋山四期", "gbk"), ("Größe Süd", "cp1252")])
def test_a_name_in_a_code_page_is_read_with_a_warning(name, encoding):
    scenario, (warning,) = load(CLEAN.replace("Berth 4", name).encode(encoding))
    assert scenario.name == name
    assert warning.startswith(f"b.yaml:1: name: is not clean UTF-8, and was read as {encoding}")


def test_a_stray_byte_does_not_spoil_a_utf_8_file():
    assert load(CLEAN.replace("Berth 4", "Größe Süd").encode() + b"# \x92\n").scenario.name == "Größe Süd"


def test_this_computers_code_page_comes_first(monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1251")
    assert load(CLEAN.replace("Berth 4", "Порт").encode("cp1251")).scenario.name == "Порт"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.35/min", "30", 'b.yaml:7: quay_cranes.rate: 30 needs a unit. Write "30/h" or "30/min".'),
        ("  cost: 4.5", "  cost: 4.5\n  Cost: 5", "b.yaml:9: quay_cranes.cost: is given twice, first on line 8"),
        ("  cost: 4.5", "  cost:", "b.yaml:8: quay_cranes.cost: has no value"),
        ("deadline: 120 h", "deadline:", "b.yaml:5: workload.deadline: has no value"),
        ("deadline", "dedline", "b.yaml:5: workload.dedline: is not a known key. Did you mean `deadline`?"),
        ("  deadline", "deadline", "b.yaml:5: deadline: is not a known key. It belongs under workload"),
        (
            "3.45 min",
            "3.45 min\n  berth_cost: 5",
            "b.yaml:19: travel.berth_cost: is not a known key. It belongs at the top",
        ),
        ("  deadline", "    deadline", "b.yaml:5: `deadline: 120 h` is not valid YAML"),
        ("0.41/min", "0,41/min", "b.yaml:10: import_yard_cranes.rate: 0,41/min is split in two by its comma"),
        ("0.41/min, cost: 1.75", "0.41/min, cost: 1,75", "b.yaml:10: import_yard_cranes.cost: 1,75 is split in two"),
        ("available: 3}\nexport", "available: 3\nexport", "b.yaml:10: "),
        ("  cost: 4.5", "  cost: 4.5\n  time: 2 min", "b.yaml:9: quay_cranes.time: 2 min is given beside a `rate`"),
        ("  exports: 4000\n", "", "b.yaml:2: workload.exports: is missing"),
        ("  import_to_export: 5 min\n", "", "b.yaml:15: travel.import_to_export: is missing"),
        ("deadline: 120 h", "confidence: 95%", "b.yaml:5: workload.confidence: is the chance of meeting a deadline"),
        ("available: 16", "available: 1501", "b.yaml:14: agvs.available: 1501 is past the limit of 1,500"),
        ("name: Berth 4", "version: 2\nnew_key: 1", "b.yaml:1: version: scenario format 2 is newer"),
        ("name: Berth 4", "cases:\n  dear: {agvs.cots: 2}", "b.yaml:2: cases.dear.agvs.cots: is not a known key"),
        ("name: Berth 4", "schedules: [1+0+1]", "b.yaml:1: schedules: 1+0+1 has no yard crane for the imports"),
        ("Berth 4", "!!python/object:os.system x", "b.yaml:1: tag:yaml.org,2002:python/object:os.system is a YAML tag"),
        ("Berth 4", "Berth \x07", "b.yaml:1: holds a control character"),
    ],
)
def test_one_fault_gives_one_message_with_its_line(old, new, message):
    (line,) = refusal(CLEAN.replace(old, new)).splitlines()
    assert line.startswith(message)


def test_all_problems_come_at_once_in_the_order_of_the_file():
    text = CLEAN.replace("imports: 4000", "imports: 4,000").replace("  rate: 0.35/min\n", "")
    text = text.replace("cost: 1\n", "cost: true\n  colour: red\n").replace("5 min\n  export", "5\n  export")
    assert [int(line.split(":")[1]) for line in refusal(text).splitlines()] == [3, 6, 12, 13, 17]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (
            "0.35/min",
            "30/min",
            'b.yaml:7: quay_cranes.rate: 30/min is 1,800 AGVs an hour for one crane. Did you mean "30/h"?',
        ),
        ("120 h", "2 min", 'b.yaml:5: workload.deadline: 2 min is very short for this workload. Did you mean "2 h"?'),
        ("rate: 0.35/min", "time: 170 min", 'Did you mean "170 s"?'),
        ("cost: 4.5", "cost: 4.5\n  stops: {every: 90 min, time: 0.1 min}", "is unusually short. Check its unit."),
        ("4.5", "1.234", "If you meant thousands, write 1234."),
        ("name: Berth 4", "energy: {price: 1}", "energy: has no effect"),
    ],
)
def test_unlikely_values_get_a_warning(old, new, warning):
    (given,) = load(CLEAN.replace(old, new)).warnings
    assert warning in given


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("# only this\n", "is empty"),
        ("- 1\n", "key: value"),
        (b"PK\x03\x04", "workbook"),
        (f"{CLEAN}---\n{CLEAN}", "second document"),
    ],
    ids=range(5),
)
def test_files_that_are_no_scenario(content, cause):
    assert cause in refusal(content)


def test_a_damaged_file_gives_a_scenario_or_a_clear_error():
    rng, source = random.Random(3), (ROOT / "scenarios" / "vessel-call.yaml").read_bytes()
    source = re.sub(rb" *#.*", b"", source)
    for _ in range(250):
        damaged = bytearray(source)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.choice([0, 1, 9])] = rng.choice(
                [b"", *(bytes([b]) for b in b" \n\t:,{}[]&*!?|\"'-.0\xff\0"), b"<<: "]
            )
        try:
            assert load(bytes(damaged)).scenario.agvs.available
        except InputError as error:
            assert all(problem.startswith("b.yaml") and "Input should" not in problem for problem in error.problems)


@pytest.mark.parametrize("source", [*BUNDLED, sources.TEMPLATE])
def test_bundled_scenarios_load_without_warnings_and_read_back(source):
    scenario, warnings = loader.load(source)
    assert warnings == []
    assert loader.load(scenario.to_dict()).scenario == scenario


def test_every_commented_line_of_the_template_works():
    scenario, warnings = load(re.sub(r"(?m)^( *)# (\w+: )", r"\1\2", sources.TEMPLATE.read_text()))
    assert (scenario.agvs.charging.chargers, scenario.workload.confidence, warnings) == (4, 0.95, [])


def test_format_1_opens_whole():
    """format-1.yaml uses every key of format 1 and must never be edited."""
    scenario = loader.load(Path(__file__).with_name("format-1.yaml")).scenario
    assert (scenario.quay_cranes.minutes, scenario.export_yard_cranes.minutes) == pytest.approx((170 / 60, 2.5))
    assert scenario.import_yard_cranes.available == (2, 4, 6)
    assert scenario.agvs.charging.after_driving == 480
    assert scenario.cases == {
        "dearer AGVs": {"agvs.cost": 130},
        "no deadline": {"workload.deadline": "none", "workload.confidence": "none"},
    }
