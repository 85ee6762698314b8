"""Reports in a real headless browser. They skip where Chromium and its driver are not installed."""

import json
from pathlib import Path

import pytest
from browser import BROWSER, DRIVER, chromium, set_size

import migropt

pytestmark = pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver")
HOSTILE = '</script><img src=x onerror="document.title=1"> & <b>bold</b>'


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


def visit(browser, name, width=1100, ready="body[data-ready]"):
    """Open a page, and check that it drew its charts without an error or a request."""
    from selenium.webdriver.support.wait import WebDriverWait

    set_size(browser, width)
    browser.get_log("performance")
    browser.get(Path(name).resolve().as_uri())
    WebDriverWait(browser, 60).until(lambda b: b.find_elements("css selector", ready))
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert [url for url in asked if not url.startswith(("data:", "chrome"))] == [
        Path(name).resolve().as_uri()
    ]


def slide(browser, slider, value):
    browser.execute_script(
        "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input', "
        "{bubbles: true}))",
        slider,
        value,
    )


def assert_fits(browser):
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    widths = [
        svg.rect["width"] for svg in browser.find_elements("css selector", ".chart svg.marks")
    ]
    assert 280 < min(widths) <= max(widths) <= 360


def test_a_plans_report_on_a_phone(browser):
    result = migropt.target("japan", hold="population", title=HOSTILE, name=HOSTILE)
    result.report("plan.html")
    visit(browser, "plan.html", width=375)
    assert_fits(browser)
    assert browser.title == browser.find_element("tag name", "h1").text == HOSTILE
    assert browser.find_element("class name", "answer").text == result.headline
    assert not browser.find_elements("css selector", "img, b")
    assert len(browser.find_elements("class name", "generic")) == 4

    pyramid = browser.find_elements("class name", "chart")[-1]
    bars = len(pyramid.find_elements("css selector", ".role-mark.mark-rect path"))
    slide(browser, pyramid.find_element("css selector", "input[type=range]"), 2025)
    assert (
        len(pyramid.find_elements("css selector", ".role-mark.mark-rect path")) == 84 < bars
    )  # no immigrants yet


def test_a_large_sweeps_sliders_show_the_chosen_plan(browser):
    migropt.sweep("japan", vary={"w_old": "0:3:100", "w_absorb": "0.05:2:100"}, jobs=1).report(
        "sweep.html"
    )
    assert Path("sweep.html").stat().st_size < 5e6
    visit(browser, "sweep.html", width=375)
    assert_fits(browser)
    assert "of the 10,000 runs" in browser.find_element("tag name", "main").text
    line = ".follows .role-mark.mark-line path"
    before = browser.find_element("css selector", line).get_attribute("d")
    old, absorb = browser.find_elements("css selector", ".controls input")
    slide(browser, old, 1000)
    slide(browser, absorb, 0)
    expected = (
        migropt.optimize("japan", w_old=3, w_absorb=0.05).table["immigration_rate_pct"][1:].mean()
    )
    assert f"({expected:.2f} %)" in browser.find_element("id", "chosen").text
    assert browser.find_element("css selector", line).get_attribute("d") != before


def test_a_chart_as_a_page(browser):
    migropt.project("japan", years=20, title=HOSTILE).plot("chart.html")
    visit(browser, "chart.html", ready="svg.marks")
    assert HOSTILE in browser.find_element("css selector", "svg.marks").get_attribute("textContent")


def test_text_that_looks_like_a_negative_number_stays_text_in_csv(cli):
    assert "'-1,2" in cli("project --country japan --years 10 --name=-1,2 --format csv").out
