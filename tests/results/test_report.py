"""Reports in a real headless browser. They skip where Chromium and its driver are not installed."""

import json
import struct
from pathlib import Path

import pytest
from browser import BROWSER, DRIVER, chromium, set_size

import migropt
from migropt.units import people

pytestmark = pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver")
HOSTILE = '</script><img src=x onerror="document.title=1"> & <b>bold</b>'
# Texts of the charts that reach beyond their picture, or lie on each other.
CLASHES = """
const found = [];
for (const svg of document.querySelectorAll("figure svg.marks")) {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")]
    .filter((text) => text.textContent.trim() && getComputedStyle(text).opacity != "0")
    .map((text) => [text.textContent, text.getBoundingClientRect()]);
  const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
  texts.forEach(([text, box], index) => {
    if (shared(box, frame, "left", "right") < box.width - 1
      || shared(box, frame, "top", "bottom") < box.height - 1) found.push(`cut off: ${text}`);
    for (const [other, its] of texts.slice(index + 1))
      if (shared(box, its, "left", "right") > 1 && shared(box, its, "top", "bottom") > 2)
        found.push(`${text} on ${other}`);
  });
}
return found;
"""
# Keeps what the page writes on a canvas, and so what a saved picture says.
KEEP_WRITTEN = """
const write = CanvasRenderingContext2D.prototype.fillText;
window.written = [];
CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
  written.push(text);
  write.call(this, text, ...place);
};
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


def visit(browser, name, width=1100, ready="body[data-ready]"):
    """Open a page, and check that it drew its charts without an error or a request."""
    set_size(browser, width)
    browser.get_log("performance")
    browser.get(Path(name).resolve().as_uri())
    wait(browser, lambda b: b.find_elements("css selector", ready))
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert [url for url in asked if not url.startswith(("data:", "chrome"))] == [
        Path(name).resolve().as_uri()
    ]


def wait(browser, until):
    from selenium.webdriver.support.wait import WebDriverWait

    return WebDriverWait(browser, 60, poll_frequency=0.1).until(until)


def open_more_charts(browser):
    browser.execute_script("document.getElementById('more-charts').open = true")
    wait(browser, lambda b: not b.find_elements("css selector", ".chart:not(:has(svg.marks))"))


def figure(browser, title):
    return browser.find_element("xpath", f"//figure[figcaption/strong = '{title}']")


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

    open_more_charts(browser)
    pyramid = figure(browser, "Population by age")
    blocks = ".role-mark.mark-rect:not(.hover_marks) path"
    bars = len(pyramid.find_elements("css selector", blocks))
    slide(browser, pyramid.find_element("css selector", "input[type=range]"), 2025)
    assert len(pyramid.find_elements("css selector", blocks)) == 84 < bars  # no immigrants yet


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
    plan = migropt.optimize("japan", w_old=3, w_absorb=0.05).table
    said = browser.find_element("id", "chosen").text
    assert f"{people(plan['net_migrants_per_year'][1:].mean())} net immigrants a year" in said
    assert f"{plan['share_65_plus_pct'].iloc[-1]:.1f} % would be 65 or older" in said
    assert browser.find_element("css selector", line).get_attribute("d") != before


def test_pointing_between_two_lines_gives_every_series(browser):
    from selenium.webdriver import ActionChains

    result = migropt.target("italy", hold="working-age", until=2075)
    result.report("plan.html")
    visit(browser, "plan.html")
    chart = figure(browser, "Working-age population")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", chart)
    drawn = chart.find_elements("css selector", ".role-mark.mark-line path")[:2]
    plan, the_un = (
        browser.execute_script("return arguments[0].getBoundingClientRect().toJSON()", line)
        for line in drawn
    )
    x, y = plan["left"] + plan["width"] * 0.8, (plan["bottom"] + the_un["bottom"]) / 2 - 5
    pointer = ActionChains(browser)
    pointer.w3c_actions.pointer_action.move_to_location(round(x), round(y))
    pointer.perform()
    tip = wait(browser, lambda b: b.find_element("css selector", "#vg-tooltip-element.visible"))
    keys, values = (tip.find_elements("class name", name) for name in ("key", "value"))
    said = {key.text.strip(" :"): value.text for key, value in zip(keys, values, strict=True)}

    name, beside = "working_age_population", result.tables["yearly_beside"]
    others = beside.set_index(["path", "year"])[name]
    assert tip.find_element("tag name", "h2").text == "2065"
    assert said == {
        "This plan": people(result.tables["yearly"].set_index("year")[name][2065]),
        "UN projection": people(others["outlook", 2065]),
        "No migration": people(others["no_immigration", 2065]),
    }


def test_a_name_stays_text_in_a_tooltip(browser):
    from selenium.webdriver import ActionChains

    for number, title in enumerate([HOSTILE, "image"]):
        Path(f"{number}.toml").write_text(
            f"format_version = 1\ntitle = '{title}'\ncommand = 'target'\ncountry = 'japan'\n"
            f"years = 10\ntfr = 1.{number + 2}\n"
        )
    migropt.compare(studies=["0.toml", "1.toml"]).report("studies.html")
    visit(browser, "studies.html")
    strip = figure(browser, "Net immigrants a year").find_element("css selector", ".hover_marks")
    ActionChains(browser).move_to_element(strip).perform()
    tip = wait(browser, lambda b: b.find_element("css selector", "#vg-tooltip-element.visible"))
    assert HOSTILE in tip.text and "image" in tip.text
    assert not browser.find_elements("css selector", "img, b")


def test_a_saved_picture_has_the_finding_and_its_source(browser, tmp_path):
    result = migropt.target("italy", hold="working-age", until=2075)
    result.report("plan.html")
    visit(browser, "plan.html")
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    browser.execute_script(KEEP_WRITTEN)
    figure(browser, "Working-age population").find_element("class name", "save").click()
    file = tmp_path / "italy-working-age-population.png"
    picture = wait(browser, lambda _: file.exists() and file.read_bytes())
    width, height = struct.unpack(">II", picture[16:24])
    assert picture.startswith(b"\x89PNG") and width >= 2000 and height >= 1200
    written = " ".join(" ".join(browser.execute_script("return written")).split())
    for text in (
        result.headline,
        "Working-age population Italy, people aged 15-64",
        "not a forecast. Source: migropt, from UN World Population Prospects 2024.",
        "UN projection",
    ):
        assert text in written
    assert browser.get_log("browser") == []


EIGHT = "italy,spain,germany,poland,japan,korea,bosnia,uk"
CROWDED = {
    "what-ifs": lambda: migropt.target("italy", hold="working-age", years=30, what_if=True),
    "lines that coincide": lambda: migropt.compare("italy", hold="working-age", years=20),
    "eight countries": lambda: migropt.target(EIGHT, years=20, jobs=1),
    "a map": lambda: migropt.project("europe", years=10, jobs=1),
    "draws": lambda: migropt.project("germany", people="290k", years=30, draws=20),
    "two settings": lambda: migropt.sweep(
        "korea", vary=["tfr=1,1.5,2", "life-gain=0,3"], hold="population", years=20, jobs=1
    ),
}


@pytest.mark.parametrize("kind", CROWDED)
def test_no_label_is_cut_off_or_on_another_on_a_phone(browser, kind):
    CROWDED[kind]().report("report.html")
    visit(browser, "report.html", width=360)
    assert 1 <= len(browser.find_elements("css selector", "main > .charts figure")) <= 4
    open_more_charts(browser)
    assert browser.execute_script(CLASHES) == []
    assert_fits(browser)


def test_a_chart_as_a_page(browser):
    migropt.project("japan", years=20, title=HOSTILE).plot("chart.html")
    visit(browser, "chart.html", ready="svg.marks")
    text = browser.find_element("css selector", "svg.marks").get_attribute("textContent")
    assert HOSTILE in text and "No migration" in text


def test_text_that_looks_like_a_negative_number_stays_text_in_csv(cli):
    assert "'-1,2" in cli("project --country japan --years 10 --name=-1,2 --format csv").out
