import os
import shutil
from pathlib import Path

import pytest

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
QUIET = (
    "headless",
    "disable-gpu",
    "disable-quic",
    "no-first-run",
    "disable-background-networking",
    "disable-component-update",
    "disable-sync",
)


@pytest.fixture
def browser(tmp_path):
    if not ((CHROMIUM and DRIVER) or os.environ.get("CI")):
        pytest.skip("needs chromium and chromedriver on PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in (*QUIET, "disable-dev-shm-usage", f"user-data-dir={tmp_path / 'profile'}"):
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


def test_the_report_in_a_browser(cli, browser):
    name = "<script>document.title='x'</script> 洋山"
    assert cli("report", "vessel-call", "--set", f"name={name}", "-o", "study.html").status == 0
    browser.get(Path("study.html").resolve().as_uri())

    def ask(expression):
        return browser.execute_script(f"return {expression}")

    assert browser.title == name
    headings = ask("[...document.querySelectorAll('h2')].map(h => h.innerText)")
    assert (headings[0], headings[-2:]) == ("Recommendation", ["Inputs", "What the model assumes"])
    assert all(text in ask("document.body.innerText") for text in ("The cheapest plan", "What double cycling is worth"))
    assert ask("performance.getEntriesByType('resource').length + document.scripts.length") == 0
    ids = ask("[...document.querySelectorAll('[id]')].map(e => e.id)")
    assert len(ids) == len(set(ids))
    for width in (1280, 360):
        metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        assert ask("document.documentElement.scrollWidth") <= width
        sizes = ask("[...document.querySelectorAll('figure')].map(s => s.getBoundingClientRect().width)")
        assert len(sizes) >= 10
        assert all(300 <= size <= width for size in sizes)
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics | {"width": 688})  # A4 less its margins.
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert ask("Math.max(...[...document.querySelectorAll('table')].map(t => t.getBoundingClientRect().right))") <= 688
    assert ask("document.querySelector('.new-page').getBoundingClientRect().top + scrollY") <= 935  # A Letter page.
