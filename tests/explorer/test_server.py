"""The explorer's server, as a process on loopback."""

import html
import http.client
import re
import signal
import time
from pathlib import Path
from urllib.parse import quote, urlsplit

import pandas as pd
import pytest
from browser import explorer

import migropt

SLOW = "/?job=target&country=japan&hold=population&planner=receding&draws=1000"


@pytest.fixture(scope="module")
def host():
    with explorer() as (address, _):
        yield urlsplit(address).netloc


def ask(host, path, **headers):
    connection = http.client.HTTPConnection(host, timeout=60)
    connection.request("GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    return connection


def get(host, path, **headers):
    connection = ask(host, path, **headers)
    response = connection.getresponse()
    text = response.read().decode("utf-8-sig")
    connection.close()
    return response.status, text


def wait_until_busy(host):
    while not get(host, "/progress")[1]:
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("query", "job", "options"),
    [
        ("", "target", {"country": "japan", "hold": "population"}),
        (
            "job=project&country=de&people=290k&until=2070",
            "project",
            {"country": "de", "people": "290k", "until": 2070},
        ),
        (
            "job=optimize&country=italy&w-old=2&years=30",
            "optimize",
            {"country": "italy", "w_old": 2, "years": 30},
        ),
        (
            "job=compare&country=chad&horizon=1&horizon=2&years=20",
            "compare",
            {"country": "chad", "horizon": [1, 2], "years": 20},
        ),
        (
            "country=ch&hold=population%3C%3D10m&most&planner=constant&every-year=true",
            "target",
            {
                "country": "ch",
                "hold": "population<=10m",
                "most": True,
                "planner": "constant",
                "every_year": True,
            },
        ),
    ],
)
def test_the_page_and_its_downloads_have_the_commands_answer(host, query, job, options):
    result = getattr(migropt, job)(**options)
    for path in ("/", "/report.html"):
        page = html.unescape(re.sub("</?em>", "", get(host, f"{path}?{query}")[1]))
        assert result.headline in page
        assert all(text in page for _, text in result.lines)
    Path("study.toml").write_text(get(host, f"/study.toml?{query}")[1])
    Path("table.csv").write_text(get(host, f"/table.csv?{query}")[1])
    for table in (migropt.run("study.toml").table, pd.read_csv("table.csv")):
        assert table["population"].tolist() == pytest.approx(result.table["population"].tolist())


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "localhost:1"},
        {"Origin": "http://example.org"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Dest": "image"},
    ],
)
def test_other_sites_are_refused(host, headers):
    for path in ("/", "/answer", "/rest"):
        assert get(host, path, **headers)[0] == 403
    assert get(host, "/progress", Origin=f"http://{host}")[0] == 200


@pytest.mark.parametrize(
    "name", ["population", "taxes", "out", "report", "studies", "scheduler", "jobs", "source"]
)
@pytest.mark.parametrize(
    "path", ["/?{}", "/study.toml?{}", "/?country=japan&pinned={}", "/answer?question={}"]
)
def test_no_request_names_a_file_an_address_or_processes(host, name, path):
    query = f"job=compare&country=japan&{name}=2"
    status, text = get(host, path.format(quote(query) if "={}" in path else query))
    assert (status, f"no option '{name}'" in text) == (400, True)


@pytest.mark.parametrize(
    "more", ["country=all", "country=japan&draws=5000", "country=japan&years=9999"]
)
def test_work_is_bounded(host, more):
    text = get(host, f"/?job=project&{more}")[1]
    assert "No answer" in text
    assert "limited to" in text or "one country" in text


@pytest.mark.parametrize("name", ["title", "country", "hold", "planner", "tfr"])
def test_users_text_stays_text(host, name):
    hostile = '"></script><img src=x onerror=alert(1)>'
    text = get(
        host, f"/?job=target&country=japan&hold=population&years=10&{name}={quote(hostile)}"
    )[1]
    assert "<img" not in text
    assert "&lt;img" in text


def test_a_question_that_nobody_waits_for_is_dropped(host):
    slow = ask(host, SLOW)
    wait_until_busy(host)
    slow.close()
    assert "Chad would have" in get(host, "/?job=project&country=chad")[1]  # and not after minutes


def test_ctrl_c_stops_it_in_the_middle_of_an_answer():
    with explorer() as (address, process):
        slow = ask(urlsplit(address).netloc, SLOW)
        wait_until_busy(urlsplit(address).netloc)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=20)[1], process.returncode) == ("", 0)
        slow.close()


def test_a_port_that_is_taken(host, cli):
    outcome = cli(f"explore --no-browser --port {host.split(':')[1]}")
    assert (outcome.code, "another --port" in outcome.err) == (2, True)
