"""The download, against a loopback server that serves files laid out as the UN's are."""

import gzip
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest
from helpers import rates

import migropt
from migropt.data import download
from migropt.data.countries import find_country
from migropt.models.outlook import bundled_outlook

YEARS = np.arange(2020, 2037)
PLACES = [(392, "JPN", "JP", "Japan", 1.0), (906, "", "", "Eastern Asia, in part", 10.0)]


def un_files():
    outlook = bundled_outlook(find_country("japan"))
    japan = outlook.record
    by_age = pd.MultiIndex.from_product(
        [YEARS, range(101)], names=["Time", "AgeGrpStart"]
    ).to_frame(index=False)
    people = outlook.people.at(YEARS) / 1000
    mortality, births = (
        japan.mortality.at(YEARS),
        by_age.assign(ASFR=1000 * japan.fertility.at(YEARS).ravel()),
    )
    yearly = pd.DataFrame(
        {
            "Time": YEARS,
            "SRB": 100 * japan.sex_ratio.at(YEARS),
        }
    )

    def content(name, size):
        if "Population" in name:
            return by_age.assign(
                PopMale=size * people[:, 0].ravel(), PopFemale=size * people[:, 1].ravel()
            )
        if "Life_Table" in name:
            return by_age.assign(mx=mortality[:, int("Female" in name)].ravel(), lx=1, Lx=2)
        if "Fertility" in name:
            return pd.concat(
                [births.assign(Variant="Medium"), births.assign(Variant="High", ASFR=99)]
            ).query("10 <= AgeGrpStart < 60")
        return pd.concat([yearly, pd.DataFrame({"Time": [2101]})])

    for name in download.FILES:
        table = pd.concat(
            content(name, size).assign(LocID=number, ISO3_code=iso3, ISO2_code=iso2, Location=place)
            for number, iso3, iso2, place, size in PLACES
        )
        table = table if "Variant" in table else table.assign(Variant="Medium")
        table = table.query(
            "Time <= 2023" if "1950" in name else "Time > 2023" if "2100" in name else "Time > 0"
        )
        yield f"/{name}.csv.gz", gzip.compress(table.to_csv(index=False).encode("utf-8-sig"), 1)


@pytest.fixture(scope="module")
def files():
    return dict(un_files())


@pytest.fixture
def server(files, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.asked.append(self.path)
            fault = httpd.faults.pop(0) if "Fertility" in self.path and httpd.faults else None
            if isinstance(fault, int):
                return self.send_error(fault)
            body, first = httpd.files[self.path], 0
            if httpd.ranges and self.headers["Range"] and self.headers["If-Range"] == '"1"':
                first = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            body = body[first:]
            self.send_response(206 if first else 200)
            self.send_header("Content-Length", str(len(body)))
            self.send_header("ETag", '"1"')
            self.end_headers()
            httpd.sent += self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

        def log_message(self, *_):
            pass

    httpd = HTTPServer(("127.0.0.1", 0), Handler)
    httpd.asked, httpd.faults, httpd.url = [], [], f"http://127.0.0.1:{httpd.server_port}"
    httpd.files, httpd.ranges, httpd.sent = dict(files), False, 0
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_FIRST_PAUSE", 0)
    threading.Thread(target=httpd.serve_forever, daemon=True).start()
    yield httpd
    httpd.shutdown()
    httpd.server_close()


def test_downloaded_files_give_the_plan_of_the_same_figures(server, cli):
    assert "migropt data download" in cli("project --country japan --source wpp2024").err
    assert "1.25 GB" in cli(f"data download --url {server.url}").err
    expected = rates(migropt.target("japan", hold="population", years=10))
    for place in ("jp", "392", "Eastern Asia, in part"):
        assert rates(
            migropt.target(place, source="wpp2024", hold="population", years=10)
        ) == pytest.approx(expected, abs=2e-3)
    ages = migropt.project("jp", source="wpp2024", years=10, period=1).tables["ages"]
    ours = ages.query("age < 80").groupby("year").sum(numeric_only=True).drop(columns="age")
    theirs = bundled_outlook(find_country("japan")).people.at(range(2025, 2036))[..., :80]
    assert ours.sum(axis=1).tolist() == pytest.approx(theirs.sum(axis=(1, 2)).tolist(), rel=2e-4)
    both = migropt.list_countries("Eastern Asia, in part, Japan", source="wpp2024")
    assert both.table["number"].tolist() == [906, 392]
    assert len(migropt.list_countries(source="wpp2024").table) == 2
    assert "Did you mean Japan" in cli("project --country japn --source wpp2024").err


def test_retries_and_then_uses_the_cache(server):
    server.faults = [503, "cut"]
    migropt.download_data(server.url)
    migropt.download_data(server.url)
    assert len(server.asked) == len(download.FILES) + 2


@pytest.mark.parametrize(("faults", "attempts"), [(["cut"] * 4, 4), ([404], 1)])
def test_a_failure_leaves_nothing_half_written(server, faults, attempts):
    server.faults = list(faults)
    with pytest.raises(migropt.InputError, match="Could not fetch"):
        migropt.download_data(server.url)
    assert sum("Fertility" in path for path in server.asked) == attempts
    assert {
        path.stem for path in download.cache_folder().glob("*.parquet")
    } == download.FILES.keys() - download.FERTILITY.keys()


def test_a_file_that_was_cut_goes_on_from_there(server, files):
    server.ranges, server.faults = True, ["cut"] * 5
    with pytest.raises(migropt.InputError, match="Could not fetch"):
        migropt.download_data(server.url)
    migropt.download_data(server.url)
    assert server.sent == sum(map(len, files.values()))
    assert {path.stem for path in download.cache_folder().iterdir()} == download.FILES.keys()


def test_a_mirror_without_the_medium_variant_is_not_cached(server):
    path = next(path for path in server.files if "Fertility" in path)
    server.files[path] = gzip.compress(
        gzip.decompress(server.files[path]).replace(b"Medium", b"Low")
    )
    with pytest.raises(migropt.InputError, match="no row of the medium variant"):
        migropt.download_data(server.url)
    assert download.missing() == list(download.FERTILITY)
