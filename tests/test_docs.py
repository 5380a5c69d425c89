import re
import runpy
import shlex
from pathlib import Path

import pytest

import acterm
from acterm.planning import vessel_mix
from acterm.scenario.keys import all_keys
from acterm.studies.steps import variants
from tests.helpers import ROOT
from tests.investment.by_hand import DAILY, small

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

FEW = ("--replications", "4")
SMALLER = {"fleet": FEW, "capacity": FEW, "invest": (*FEW, "--set", "finance.years=3"), "report": FEW, "simulate": FEW}
SMALLER["compare"] = SMALLER["invest"]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def commands(page):
    text = "".join(blocks(page, "sh")) if page.suffix == ".md" else page.read_text("utf-8")
    return re.findall(r"(?m)(?:^|^#   |: )acterm (.*?)(?:  .*| >.*)?$", text)


@pytest.mark.parametrize(
    "page", [p for p in (*PAGES, *(ROOT / "scenarios").glob("*.yaml")) if commands(p)], ids=lambda p: p.name
)
def test_commands_run_in_the_order_shown(cli, page, monkeypatch):
    inputs = variants.inputs  # Each takes two searches, and two inputs show that a command runs.
    monkeypatch.setattr(variants, "inputs", lambda planner: list(inputs(planner))[:2])
    monkeypatch.setattr(vessel_mix, "CALLS", 60)
    for command in commands(page):
        words = shlex.split(command)
        run = cli(*words, *SMALLER.get(words[0], ()))
        assert run.status == (3 if command == "solve tianjin-steady --method buzen" else 0), command
        assert "Warning" not in run.err


def test_python_and_yaml_examples(capsys):
    for page in PAGES:
        for code in blocks(page, "python"):
            exec(code, {})
            assert capsys.readouterr().out
        for scenario in blocks(page, "yaml"):
            Path("example.yaml").write_text(scenario)
            assert acterm.solve("example.yaml").plan


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = target or page.name
            assert (page.parent / target).exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", (page.parent / target).read_text("utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readmes_table_is_current():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert runpy.run_path(str(ROOT / "docs" / "make_readme.py"))["refreshed"](readme) == readme


def test_the_references_name_every_key():
    scenario, outputs = ((ROOT / "docs" / f"{name}.md").read_text("utf-8") for name in ("scenario", "outputs"))
    assert not [key for key in all_keys() if not re.search(rf"[`.]{key.rpartition('.')[2]}[`.]", scenario)]
    studies = (acterm.solve, acterm.sweep, acterm.bottleneck, acterm.sensitivity, acterm.simulate)
    results = [study("tianjin", agvs="14..16", replications=2) for study in studies]
    results += [study(small(), DAILY) for study in (acterm.fleet, acterm.capacity, acterm.invest)]
    results.append(acterm.compare("tianjin"))
    assert not [key for result in results for key in result.to_dict() if f"`{key}`" not in outputs]
