"""The explorer in a real headless browser. It skips where Chromium is not installed."""

import json
from pathlib import Path
from urllib.request import urlopen

import pandas as pd
import pytest
from browser import BROWSER, DRIVER, chromium, explorer, set_size
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import migropt

pytestmark = pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver")


class Page:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address

    def open(self, query, width=1300):
        set_size(self.browser, width)
        self.browser.get(f"{self.address}?{query}")
        self.wait("document.body.dataset.ready")

    def wait(self, condition):
        WebDriverWait(self.browser, 60, 0.05).until(
            lambda b: b.execute_script(f"return {condition}")
        )

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def text(self, selector):
        return self.browser.execute_script(
            "return document.querySelector(arguments[0]).textContent", selector
        )

    def answer(self, address_has):
        self.wait(
            f"location.search.includes('{address_has}') && !document.querySelector('[aria-busy]')"
        )
        return self.text("#said .answer, #said .refusal p")

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def tab_to(self, selector):
        for _ in range(200):
            if self.browser.execute_script(
                "return document.activeElement.matches(arguments[0])", selector
            ):
                return
            self.press(Keys.TAB)
        pytest.fail(f"The keyboard does not reach {selector}.")


@pytest.fixture(scope="module")
def session():
    with explorer() as (address, _), chromium() as browser:
        yield Page(browser, address)


@pytest.fixture
def page(session):
    """Afterwards, there has been no console error and no request off loopback."""
    yield session
    assert session.browser.get_log("browser") == []
    events = [json.loads(e["message"])["message"] for e in session.browser.get_log("performance")]
    asked = {
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    }
    assert asked
    assert [url for url in asked if not url.startswith((session.address, "data:", "chrome"))] == []


def test_from_a_country_to_a_study_that_repeats_its_numbers(page, cli):
    page.open("")
    assert "Japan would need" in page.answer("")
    Select(page.find("#country")).select_by_value("Italy")
    first = page.answer("Italy")
    assert first == migropt.target("italy", hold="population").headline

    page.find("#max-rate-slider").send_keys(Keys.HOME, Keys.RIGHT * 4)
    assert page.answer("max-rate=0.2").startswith("Cannot hold the population")
    assert not page.browser.find_elements("css selector", "figure")
    page.find("#max-rate-refusal .remedy:last-of-type").click()
    page.wait("document.querySelector('.answer')")
    remedied = page.answer("")

    page.find("#pin").click()
    page.answer("pinned")
    page.find("#retirement-shift").send_keys("3", Keys.ENTER)
    page.answer("retirement-shift=3")
    page.find("#tfr-slider").send_keys(Keys.END)
    assert page.answer("tfr=7") != remedied
    assert remedied in page.text(".pinned")
    assert "Pinned plan" in page.text(".chart")

    page.browser.back()
    page.wait("document.querySelector('#tfr').value === ''")
    said = page.answer("retirement-shift=3")
    page.browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(Path.cwd())}
    )
    page.find("[href^='/study.toml']").click()
    WebDriverWait(page.browser, 30).until(lambda _: Path("italy-target-population.toml").exists())
    assert " ".join(cli("run italy-target-population.toml").out.split()).startswith(said)
    page.browser.refresh()
    assert page.answer("") == said


def test_by_keyboard_at_phone_width(page):
    page.open("job=target&country=italy&hold=old-share&max-rate=1&years=20", width=360)
    page.tab_to("#max-rate-refusal .remedy")
    page.press(Keys.ENTER)
    assert "to keep its share aged 65 or older" in page.answer("old-share%3D")
    page.tab_to("#years-slider")
    page.press(Keys.LEFT)
    assert "2035" in page.answer("years=10")
    assert page.browser.switch_to.active_element.get_attribute("id") == "years-slider"
    for job in ("project", "optimize", "compare"):
        page.find(f"#job-{job}").send_keys(Keys.ENTER)
        page.answer(f"job={job}")
        assert page.browser.execute_script(
            "return document.documentElement.scrollWidth <= innerWidth"
        )
        widths = [
            svg.rect["width"] for svg in page.browser.find_elements("css selector", "svg.marks")
        ]
        assert 280 < min(widths) <= max(widths) <= 360


def test_new_data_draws_what_a_fresh_page_does(page):
    lines = "return [...document.querySelectorAll('.chart text')].map((t) => t.textContent).sort()"
    page.open("job=optimize&country=japan&years=30")
    Select(page.find("#country")).select_by_value("Iceland")
    page.answer("Iceland")
    redrawn = page.browser.execute_script(lines)
    page.open("job=optimize&country=Iceland&years=30")
    assert redrawn == page.browser.execute_script(lines)


def test_a_slow_question_shows_progress_and_a_newer_one_replaces_it(page):
    page.open("job=target&country=japan&hold=population&planner=receding&seed=1")
    page.find("#draws").send_keys("1000", Keys.ENTER)
    page.wait("document.querySelector('#progress').textContent.startsWith('Planning')")
    page.find("#draws").send_keys(Keys.BACKSPACE * 4, "0", Keys.ENTER)
    assert "draws" not in page.answer("draws=0")
    assert page.text("#progress") == ""


def test_a_late_answer_does_not_overwrite_a_newer_one(page):
    page.open("job=project&country=japan")
    page.browser.execute_script(
        """const real = fetch;
        window.fetch = async (url) => {
          const response = await real(url);
          if (url.includes("Chad")) await new Promise((release) => (window.release = release));
          return response;
        }"""
    )
    Select(page.find("#country")).select_by_value("Chad")
    page.wait("Boolean(window.release)")
    Select(page.find("#country")).select_by_value("Peru")
    page.answer("Peru")
    page.browser.execute_async_script("release(); setTimeout(arguments[0], 500)")
    assert "Peru" in page.answer("Peru")


def test_a_decimal_comma_in_a_box(page):
    page.open("job=target&country=japan&hold=population=90%25&years=20")
    page.find("#max-rate").send_keys("0,5", Keys.ENTER)
    page.answer("max-rate=0%2C5")
    assert "--max-rate 0.5" in page.text("#command")


@pytest.mark.parametrize("width", [1300, 375])
def test_the_three_uses_and_the_way_back(page, width):
    page.open("job=target&country=italy&hold=working-age&years=30", width)
    first = page.answer("job=target")
    assert first == migropt.target("italy", hold="working-age", years=30).headline
    for job, words in (
        ("sweep", "As the weight on ageing rises from 0 to 3"),
        ("compare", "immigrants"),
        ("target", first),
    ):
        page.find(f"#job-{job}").click()
        assert words in page.answer(f"job={job}")


@pytest.mark.parametrize("width", [1300, 375])
def test_an_upload_with_two_places_offers_them_as_buttons(page, width):
    rows = [
        f"{place},{age}{'+' * (age == 100)},{size - 9 * age},{size - 9 * age}"
        for place, size in (("<b>North</b>", 1000), ("South", 2000))
        for age in range(101)
    ]
    file = Path("<i>people.csv").resolve()
    file.write_text("\n".join(["Region,Age,Men,Women", *rows]))
    page.open("job=project&country=italy&years=10&people=0", width)
    page.find("#group-your-own-data summary").click()
    page.find("#file").send_keys(str(file))
    assert "<i>people.csv: it has several places" in page.answer("upload=")
    assert page.text("#said .remedy") == "Use Region: <b>North</b>"
    page.find("#said .remedy").click()
    assert "people in 2035" in page.answer("where=")
    assert "111,000" in page.text("#said .lines")  # 2 x (101,000 - 9 x 5,050)


def test_downloads_are_named_and_hold_the_pinned_plan(page):
    page.open("job=target&country=italy&hold=population&years=20&tfr=2")
    page.find("#pin").click()
    page.answer("pinned=")
    page.open(page.browser.current_url.partition("?")[2].replace("tfr=2", "tfr=1", 1))
    assert "It differs in Children per woman: 2." in page.text(".pinned")
    with urlopen(page.find("a[href^='/table.csv']").get_attribute("href")) as response:
        assert "italy-target-population.csv" in response.headers["Content-Disposition"]
        assert pd.read_csv(response)["pinned"].tolist() == [False] * 3 + [True] * 3
