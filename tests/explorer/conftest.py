"""One explorer and one headless browser for the tests of the page."""

import json

import pytest
from browser import BROWSER, DRIVER, chromium, explorer, set_size
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait


class Page:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address

    def open(self, query, width=1366):
        set_size(self.browser, width, 900 if width > 500 else 800)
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

    def answer(self, address_has=""):
        """The headline, or else what is said in its place."""
        self.wait(
            f"location.search.includes('{address_has}') && !document.querySelector('[aria-busy]')"
        )
        return self.text(".refusal p, #headline")

    def choose(self, selector, words):
        Select(self.find(selector)).select_by_visible_text(words)
        return self.answer()

    def type(self, selector, text):
        """Over what the box holds."""
        box = self.find(selector)
        if box == self.browser.switch_to.active_element:  # a click would only move the caret
            self.press(Keys.CONTROL, "a")
        else:
            box.click()
        self.press(text, Keys.ENTER)
        return self.answer()

    def click(self, selector):
        self.find(selector).click()
        return self.answer()

    def value(self, selector):
        return self.find(selector).get_property("value")

    def in_view(self, selector):
        return self.browser.execute_script(
            "const box = document.querySelector(arguments[0]).getBoundingClientRect();"
            "return box.top >= 0 && box.bottom <= innerHeight && box.right <= innerWidth",
            selector,
        )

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
    if not (BROWSER and DRIVER):
        pytest.skip("needs chromium and chromedriver")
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
