"""A headless browser, and the explorer as a process. The tests use both too."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
DRIVER = shutil.which("chromedriver")

_FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking "
    "disable-component-update disable-sync disable-dev-shm-usage"
)
_MOVE = """
const [slider, value, done] = arguments, began = performance.now();
const stop = () => done(performance.now() - began);
const painted = () => requestAnimationFrame(() => setTimeout(stop));
document.addEventListener("answered", painted, { once: true });
slider.value = value;
slider.dispatchEvent(new Event("input", { bubbles: true }));
"""
_SETTLE = """
const [done] = arguments;
const check = () => (document.body.dataset.whole ? setTimeout(done, 50) : setTimeout(check, 20));
check();
"""


def chromium() -> Any:
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    flags = _FLAGS.split()
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("no-sandbox")
    for flag in flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))


def set_size(browser: Any, width: int, height: int = 900) -> None:
    metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)


@contextmanager
def explorer() -> Iterator[tuple[str, subprocess.Popen[str]]]:
    """Its address, and its process."""
    command = [sys.executable, "-m", "migropt", "explore", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            yield re.search(r"http://\S+/", process.stdout.readline())[0], process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(20)
            finally:
                process.kill()


def seconds_to_redraw(browser: Any, slider: str, value: float) -> float:
    """From moving a slider until the page with its answer has been painted.

    It returns once the what-ifs have come too, so that they slow nothing that is timed next.
    """
    browser.execute_async_script(_SETTLE)
    taken = browser.execute_async_script(_MOVE, browser.find_element("id", slider), value)
    browser.execute_async_script(_SETTLE)
    return taken / 1000
