"""Files are written whole or not at all, and hold any text."""

import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import migropt


def contents():
    return {path: path.read_bytes() for path in Path("saved").rglob("*") if path.is_file()}


@pytest.mark.parametrize("locked", ["run.json", "ages.csv", "table.parquet"])
@pytest.mark.parametrize("job", ["project", "sweep"])
def test_a_file_that_is_open_elsewhere_loses_nothing(locked, job, monkeypatch):
    migropt.target("japan", hold="population", years=10).save("saved")
    before = contents()

    def refusing(function):
        def call(*paths, **named):
            if Path("saved", locked) in map(Path, paths):
                raise PermissionError(13, "The file is in use")
            return function(*paths, **named)

        return call

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    with pytest.raises(migropt.InputError, match="Nothing in it has changed"):
        if job == "sweep":
            migropt.sweep("italy", years=10, vary="w-old=1,2", out="saved", overwrite=True)
        else:
            migropt.project("italy", years=10).save("saved", overwrite=True)
    assert contents() == before


def test_characters_that_xml_cannot_hold():
    result = migropt.project("japan", years=10, title="a\uffff\ufffe\x01b", name="c\uffff\x0bd")
    for name in ("chart.png", "chart.pdf"):
        result.plot(name)
    result.to_excel("book.xlsx")
    assert openpyxl.load_workbook("book.xlsx")["about"]["B2"].value == "a\ufffd\ufffd\ufffdb"


def test_csv_has_the_mark_of_utf8_only_where_excel_needs_it():
    for country, start in (("turkey", b"\xef\xbb\xbfcountry"), ("japan", b"country")):
        result = migropt.project(country, years=10)
        result.save(country)
        assert Path(country, "table.csv").read_bytes().startswith(start)
        assert pd.read_csv(f"{country}/table.csv")["country"][0] == result.table["country"][0]


def test_a_page_that_carries_vega_has_its_copyright_notice():
    result = migropt.project("japan", years=10)
    result.report("report.html")
    result.plot("chart.html")
    for page in ("report.html", "chart.html"):
        assert "University of Washington Interactive Data Lab" in Path(page).read_text("utf-8")
