"""Results as a notebook meets them: shown, saved and sent to other processes."""

import inspect
import json
import os
import pickle
import pydoc
import re
import subprocess
import sys
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import acterm
from tests.helpers import ROOT

STUDIES = ("solve", "sweep", "bottleneck", "sensitivity", "simulate", "report")
NAME = "<b>$a$ & 洋山"


@cache
def result_of(study):
    return getattr(acterm, study)(acterm.load_scenario("tianjin", {"name": NAME}), replications=4)


@pytest.mark.parametrize("study", STUDIES)
def test_a_public_function_describes_itself_and_its_result_can_be_pickled(study):
    function, kind = getattr(acterm, study), getattr(acterm, f"{study.title()}Result")
    signature = inspect.signature(function)
    assert (function.__name__, next(iter(signature.parameters)), signature.return_annotation) == (
        study,
        "scenario",
        kind,
    )
    assert len(function.__doc__.splitlines()[0]) > 20 and "replications" in function.__doc__
    assert pickle.loads(pickle.dumps(function)) is function
    copy = pickle.loads(pickle.dumps(result_of(study)))
    assert (type(copy), copy.to_dict()) == (kind, result_of(study).to_dict())


@pytest.mark.parametrize("name", [name for name in acterm.__all__ if name.islower() and name != "__version__"])
def test_every_keyword_is_seen_by_its_name(name):
    function = getattr(acterm, name)
    parameters, text = inspect.signature(function).parameters, pydoc.render_doc(function)
    assert all(each.kind is not each.VAR_KEYWORD and each.name in text for each in parameters.values())
    if name in ("calibrate", "fleet", "capacity", "invest"):
        assert {"columns", "sheet", "from_", "to", "where", "times", "decimal_mark", "seed"} <= set(parameters)
        assert "The workbook's sheet" in text


def test_a_result_saves_itself_in_a_process_that_only_unpickled_it():
    Path("result.pickle").write_bytes(pickle.dumps(result_of("solve")))
    code = "import pickle; pickle.load(open('result.pickle', 'rb')).save('a.json')"
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": str(ROOT)}, check=True)
    assert json.loads(Path("a.json").read_text()) == result_of("solve").to_dict()


@pytest.mark.parametrize("study", STUDIES[:-1])
def test_each_part_of_a_report_is_a_public_result(study):
    assert type(getattr(result_of("report"), study)) is type(result_of(study))


@pytest.mark.parametrize("study", STUDIES)
def test_without_matplotlib_a_result_shows_its_tables(study, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    html = result_of(study)._repr_html_()
    assert ("<table>" in html, "<svg" in html, "need matplotlib" in html, "<b>$a" in html) == (True, False, True, False)


def test_no_style_reaches_the_notebook():
    html = result_of("bottleneck")._repr_html_()
    assert html.startswith('<div class="acterm ') and "<svg" in html and "<body" not in html
    (style,) = re.findall(r"(?s)<style.*?>(.*?)</style>", html)
    rules = re.findall(r"([^{}]+)\{", re.sub(r"/\*.*?\*/|@media[^{]*\{", "", style))
    assert {selector.split()[0] for rule in rules for selector in rule.split(",")} == {".acterm"}


def test_a_huge_sweep_is_not_poured_into_the_notebook():
    html = acterm.sweep("tianjin", every_schedule=True, agvs="1..400")._repr_html_()
    assert "10,800 plans are too many" in html and "<table" not in html


@pytest.mark.parametrize("ending", ["csv", "json", "html", "svg", "PNG"])
def test_save_writes_what_the_command_writes(cli, ending):
    cli("solve", "tianjin", "-o", f"command.{ending}")
    acterm.solve("tianjin").save(Path(f"saved.{ending}"))
    assert Path(f"saved.{ending}").read_bytes() == Path(f"command.{ending}").read_bytes()


def test_a_part_of_a_report_saves_a_workbook_and_decimal_commas():
    result_of("report").sweep.save("a.xlsx")
    result_of("report").sweep.save("a.csv", decimal_comma=True)
    assert Path("a.xlsx").read_bytes().startswith(b"PK")
    assert Path("a.csv").read_text("utf-8-sig").startswith("quay_cranes;")


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", ".csv .json"), ("no/a.csv", "Create its folder")])
def test_save_refuses_with_a_mend(name, cause):
    with pytest.raises(acterm.InputError, match=cause):
        result_of("solve").save(name)
    assert not list(Path().iterdir())


@pytest.mark.filterwarnings("ignore:No installed font")
def test_pictures_say_what_made_them():
    result = result_of("solve")
    result.save("a.png")
    result.save("a.svg")
    with Image.open("a.png") as picture:
        info = picture.info
    assert (info["Software"], info["Title"]) == (f"acterm {acterm.__version__}", NAME)
    assert acterm.load_scenario(json.loads(info["Description"])) == result.scenario
    texts = set(ElementTree.parse("a.svg").find("{*}metadata").itertext())
    assert {info["Software"], NAME, info["Description"]} <= texts
