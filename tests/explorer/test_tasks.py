"""What an analyst comes to do, by mouse and keyboard alone, from the opening page."""

import gzip
from pathlib import Path

import pytest
from selenium.webdriver import Keys

import migropt

pytestmark = pytest.mark.parametrize("width", [1366, 390])


@pytest.fixture
def opening(page, width):
    page.open("", width)
    yield page
    assert page.browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert page.in_view("#headline")


def test_hold_italys_working_ages_to_2075(opening):
    opening.choose("#country", "Italy")
    opening.choose("#hold-1", "working-age population")
    said = opening.type("#until", "2075")
    assert said == migropt.target("italy", hold="working-age", until=2075).headline


def test_how_many_fit_under_ten_million_in_switzerland(opening):
    opening.choose("#country", "Switzerland")
    opening.type("#until", "2050")
    opening.choose("#most", "have room for")
    said = opening.type("#level-1", "10 million")
    asked = {"hold": "population<=10m", "most": True, "until": 2050}
    assert said == migropt.target("switzerland", **asked).headline


def test_the_weight_that_gives_500_000(opening):
    opening.choose("#country", "Italy")
    opening.click("#job-sweep")
    opening.click("#add-implied")
    opening.press("500,000", Keys.ENTER)  # the new word has the focus
    expected = migropt.sweep("italy", vary="w-old=0:3:31", implied_by="500k")
    assert opening.answer("500000") == expected.headline
    shown = float(opening.text("#plans output"))
    weight = expected.tables["implied"]["w_old"].item()
    assert shown == pytest.approx(weight, abs=0.05)
    assert f"w-old={weight:.6g}" in opening.find("#sought").get_attribute("href")


def test_three_horizons_under_a_fall_in_fertility(opening):
    opening.choose("#country", "South Korea")
    opening.type("#until", "2075")
    opening.click("#job-compare")
    assert [opening.value(f"#horizon{n}") for n in ("", "-2", "-3")] == ["10", "30", "50"]
    opening.click("#add-surprise")
    said = opening.type("#surprise-1-value", "0.5")
    asked = {"horizon": [1, 3, 5], "shock": "2035:tfr=0.5", "until": 2075}
    assert said == migropt.compare("korea", hold="population", **asked).headline


def test_340_000_a_year_against_none(opening):
    opening.choose("#country", "United Kingdom")
    opening.click("#job-compare")
    opening.choose("#compared", "numbers of immigrants")
    opening.type("#people", "340,000")
    said = opening.type("#people-2", "none")
    assert said == migropt.compare("uk", people=["340k", 0]).headline


def test_upload_a_population(opening):
    rows = [
        f"{age}{'+' * (age == 100)},{70000 - 400 * age},{72000 - 400 * age}" for age in range(101)
    ]
    file = Path("portugal.csv.gz").resolve()
    file.write_bytes(gzip.compress("\n".join(["Age,Men,Women", *rows]).encode()))
    opening.find("#group-your-own-data summary").click()
    opening.find("#file").send_keys(str(file))
    assert opening.answer("upload=").startswith("Choose the country whose fertility")
    assert opening.in_view("#country")
    said = opening.choose("#country", "Portugal")
    assert said == migropt.target("portugal", population=file).headline
    assert "portugal.csv.gz" in opening.text("#asked")
    assert "single ages from 0 to 100+" in opening.text("#read")
    assert opening.click("#remove-upload") == migropt.target("portugal").headline


def test_follow_a_remedy(opening):
    first = opening.text("#headline")
    opening.find("#max-rate-slider").send_keys(Keys.HOME, Keys.RIGHT * 4)
    assert opening.answer("max-rate=0.2").startswith("Cannot hold the population")
    assert opening.find("#standing").text.startswith("Out of date")
    assert opening.text("#headline").startswith(first[:16])
    assert opening.find("#no-plan .remedy").text.startswith("Plan all years at once")
    assert opening.find("#no-plan .remedy:last-of-type").text.startswith("Raise the cap")
    said = opening.click("#no-plan .remedy:last-of-type")
    assert said == migropt.target("japan", max_rate=opening.value("#max-rate")).headline
    assert not opening.find("#standing").text
