"""The explorer in a real headless browser. It skips where Chromium is not installed."""

from pathlib import Path
from urllib.request import urlopen

import pandas as pd
import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import migropt
from migropt.units import people

WHOLE = "document.body.dataset.whole"


def test_from_a_kept_plan_to_a_study_that_repeats_its_numbers(page, cli):
    page.open("job=target&country=italy&hold=labour-force&years=30")
    first = page.click("#pin")
    page.type("#retirement-shift", "3")
    page.find("#tfr-slider").send_keys(Keys.END)
    assert page.answer("tfr=7") != first
    assert first in page.text(".pinned")
    assert "Kept plan" in page.text(".chart")

    page.browser.back()
    page.wait("document.querySelector('#tfr').value === 'as the UN'")
    said = page.answer("retirement-shift=3")
    page.browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(Path.cwd())}
    )
    page.find("#downloads summary").click()
    page.find("[href^='/study.toml']").click()
    WebDriverWait(page.browser, 30).until(lambda _: Path("italy-target-labour-force.toml").exists())
    assert " ".join(cli("run italy-target-labour-force.toml").out.split()).startswith(said)
    page.browser.refresh()
    assert page.answer() == said

    page.wait(WHOLE)
    page.find(".save").click()
    WebDriverWait(page.browser, 30).until(
        lambda _: Path("italy-net-immigrants-a-year.png").exists()
    )


def test_by_keyboard_at_phone_width(page):
    page.open("job=target&country=italy&hold=old-share&max-rate=1&years=20", width=360)
    page.tab_to(".remedy")
    page.press(Keys.ENTER)
    assert "to keep its share aged 65 or older" in page.answer("old-share%3D")
    page.tab_to("#tfr-slider")
    page.press(Keys.RIGHT)
    assert "children per woman" in page.answer("tfr=")
    assert page.browser.switch_to.active_element.get_attribute("id") == "tfr-slider"
    assert page.in_view("#headline") and page.in_view("#tfr-slider")
    for job in ("project", "optimize", "compare"):
        page.find(f"#job-{job}").send_keys(Keys.ENTER)
        page.answer(f"job={job}")
        assert page.browser.execute_script(
            "return document.documentElement.scrollWidth <= innerWidth"
        )
        widths = [
            svg.rect["width"]
            for svg in page.browser.find_elements("css selector", "#first svg.marks")
        ]
        assert 280 < min(widths) <= max(widths) <= 360


def test_new_data_draws_what_a_fresh_page_does(page):
    lines = "return [...document.querySelectorAll('.chart text')].map((t) => t.textContent).sort()"
    page.open("job=optimize&country=japan&years=30")
    page.choose("#country", "Iceland")
    page.wait(WHOLE)
    redrawn = page.browser.execute_script(lines)
    page.open("job=optimize&country=Iceland&years=30")
    page.wait(WHOLE)
    assert redrawn == page.browser.execute_script(lines)


@pytest.mark.parametrize("width", [1366, 390])
def test_what_ifs_arrive_by_themselves_and_move_nothing(page, width):
    page.open("job=project&country=italy&until=2075", width)
    page.wait(WHOLE)
    page.browser.execute_script(
        """window.tops = () => [...document.querySelectorAll(
          "#headline, #lines, #first figure, #depends, #more-charts, #folds, #details"
        )].map((part) => Math.round(part.getBoundingClientRect().top));
        document.addEventListener("answered", () => {
          window.before = [tops(), document.querySelector("#depends").textContent];
        });"""
    )
    page.click("#job-target")
    page.wait(WHOLE)
    tops, text = page.browser.execute_script("return before")
    assert "Fertility" not in text
    assert page.browser.execute_script("return tops()") == tops
    expected = migropt.target("italy", until=2075, what_if=True)
    assert page.text("#depends-on") == dict(expected.lines)["Depends on"]
    assert "Half a child" in page.text("#what-ifs .chart")


def test_the_slider_through_a_sweep_asks_the_server_nothing(page):
    page.open("job=sweep&country=italy&years=30")
    page.wait(WHOLE)
    dot = (
        "return document.querySelector('#first .role-mark.mark-symbol:last-of-type, #first "
        '.role-mark path[fill="#0A64A4"]\').outerHTML'
    )
    before = page.browser.execute_script(dot)
    page.browser.execute_script("window.fetch = null")
    page.find("#plan-1").send_keys(Keys.END)
    page.wait("document.querySelector('#plans output').textContent === '3'")
    plan = migropt.optimize("italy", years=30, w_old=3)
    assert f"{people(plan.facts['mean_net_migrants_per_year'])} net" in page.text("#chosen")
    assert page.browser.execute_script(dot) != before


def test_bad_input_is_explained_beside_its_control(page):
    page.open("job=optimize&country=italy&years=20")
    good = page.answer()
    page.type("#tfr", "many")
    assert page.text("#tfr-refusal").strip() == "This should be a number, such as 1.5."
    assert (page.text("#headline"), page.value("#tfr")) == (good, "many")
    assert page.find("#standing").text.startswith("Out of date")
    assert page.click("#tfr-reset") == good
    assert page.type("#horizon", "25").startswith("Plans are made 10 years at a time")
    assert page.find("#horizon").get_attribute("aria-invalid")
    assert page.value("#horizon") == "25"


def test_a_change_is_not_lost_to_the_click_that_ends_it(page):
    page.open("job=target&country=italy&hold=population")
    page.find("#until").click()
    page.press("2045")
    said = page.click("#add-country")
    assert said == migropt.target("italy,germany", until=2045).headline


def test_help_has_the_terms(page):
    page.open("job=project&country=chad&years=10")
    page.find("#show-help").click()
    assert "All arrivals less all departures" in page.find("#help").text


def test_a_slow_question_shows_progress_and_a_newer_one_replaces_it(page):
    page.open("job=target&country=japan&hold=population&planner=receding&what-if=false")
    page.find("#group-uncertainty summary").click()
    page.find("#draws").click()
    page.press("1000", Keys.ENTER)
    page.wait("document.querySelector('#progress').textContent.startsWith('Planning')")
    page.press(Keys.BACKSPACE * 4, "0", Keys.ENTER)
    assert "chance" not in page.answer("draws=0")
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
    page.choose("#country", "Peru")
    page.browser.execute_async_script("release(); setTimeout(arguments[0], 500)")
    assert "Peru" in page.answer("Peru")


def test_a_decimal_comma_in_a_box(page):
    page.open("job=target&country=japan&hold=population=90%25&years=20")
    page.type("#max-rate", "0,5")
    page.wait(WHOLE)
    assert "--max-rate 0.5" in page.text("#command")


def test_the_three_uses_and_the_way_back(page):
    page.open("job=target&country=italy&hold=working-age&years=30")
    first = page.answer("job=target")
    assert first == migropt.target("italy", hold="working-age", years=30).headline
    for job, words in (
        ("sweep", "As the weight on ageing rises from 0 to 3"),
        ("compare", "immigrants"),
        ("target", first),
    ):
        assert words in page.click(f"#job-{job}")


def test_an_upload_with_two_places_offers_them_as_buttons(page):
    rows = [
        f"{place},{age}{'+' * (age == 100)},{size - 9 * age},{size - 9 * age}"
        for place, size in (("<b>North</b>", 1000), ("South", 2000))
        for age in range(101)
    ]
    file = Path("<i>people.csv").resolve()
    file.write_text("\n".join(["Region,Age,Men,Women", *rows]))
    page.open("job=project&country=italy&years=10&people=0")
    page.find("#group-your-own-data summary").click()
    page.find("#file").send_keys(str(file))
    page.answer("upload=")
    assert "<i>people.csv: it has several places" in page.choose("#country", "Italy")
    assert page.text(".remedy") == "Use Region: <b>North</b>"
    assert "people in 2035" in page.click(".remedy")
    assert "111,000" in page.text(".lines")  # 2 x (101,000 - 9 x 5,050)


def test_downloads_are_named_and_hold_the_kept_plan(page):
    page.open("job=target&country=italy&hold=population&years=20&tfr=2")
    page.click("#pin")
    page.type("#tfr", "1")
    assert "It differs in Children per woman: 2." in page.text(".pinned")
    with urlopen(page.find("a[href^='/table.csv']").get_attribute("href")) as response:
        assert "italy-target-population.csv" in response.headers["Content-Disposition"]
        assert pd.read_csv(response)["pinned"].tolist() == [False] * 3 + [True] * 3


def test_the_cells_of_an_upload_can_be_chosen(page):
    rows = [f"{age}{'+' * (age == 100)},{9000 - 80 * age},{9100 - 80 * age}" for age in range(101)]
    file = Path("twice.csv").resolve()
    file.write_text("\n".join(["Age,Men,Women", *rows, *(f"{row}1" for row in rows)]))
    page.open("job=project&country=japan&years=10")
    page.find("#group-your-own-data summary").click()
    page.find("#file").send_keys(str(file))
    page.answer("upload=")
    assert "choose the cells" in page.choose("#country", "Japan")
    page.click("#add-cells")
    assert page.type("#cells", "E1:F2").endswith("It has something in A1:C203.")
    said = page.type("#cells", "A1:C102")
    assert "your population would have" in said
    assert "assuming Japan's fertility and mortality" in said
    assert "cells A1:C102" in page.text("#read")
    assert "NO YEAR found" in page.text("#read") and "--" not in page.text("#read")
