"""Made-up figures, and ways to write rows of them in each format."""

import csv
import gzip
import io
import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import xlwt

STARTS = range(0, 90, 5)
MEN = [251_340 - 13_007 * i for i in range(18)]
WOMEN = [240_115 - 11_503 * i for i in range(18)]
TRUTH = {
    "total": sum(MEN + WOMEN),
    "share_65_plus_pct": 100 * sum(MEN[13:] + WOMEN[13:]) / sum(MEN + WOMEN),
}


class Percent(float):
    """A fraction whose cell is formatted in per cent."""


def ages(closed="{}-{}", last="{}+"):
    return [closed.format(a, a + 4) for a in STARTS[:-1]] + [last.format(STARTS[-1])]


def chances(level=1.0):
    """q(x) under Gompertz's law with infant deaths, and the life expectancy."""
    hazard = level * (5e-5 * np.exp(0.09 * (np.arange(130) + 0.5)) + 0.003 * (np.arange(130) == 0))
    alive = np.exp(-np.cumsum([0, *hazard]))
    return -np.expm1(-hazard[:100]), (-np.diff(alive) / hazard).sum()


def text(rows, separator=",", quoting=csv.QUOTE_MINIMAL):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, quoting=quoting).writerows(rows)
    return stream.getvalue()


def xlsx(sheets, corner=(1, 1)):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, corner[0]):
            for c, value in enumerate(row, corner[1]):
                if value != "":
                    sheet.cell(r, c, value).number_format = (
                        "0.0%" if isinstance(value, Percent) else "General"
                    )
    book.save(stream)
    return stream.getvalue()


def xls(sheets):
    book, stream, percent = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="0.0%")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, *([percent] if isinstance(value, Percent) else []))
    book.save(stream)
    return stream.getvalue()


def ods(sheets, after=""):
    def cell(value):
        if isinstance(value, str):
            filled = f' office:value-type="string"><text:p>{escape(value)}</text:p>'
            return f"<table:table-cell{filled if value else '>'}</table:table-cell>"
        kind = "percentage" if isinstance(value, Percent) else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(
            f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>" for row in rows
        )
        + f"{after}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return packed(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def packed(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def pc_axis(dimensions, values, title="People"):
    *stub, heading = (f'"{name}"' for name in dimensions)
    lists = [
        f'VALUES{language}("{name}")=' + ",\n".join(f'"{prefix}{label}"' for label in labels) + ";"
        for language, prefix in (("", ""), ("[fr]", "autre "))
        for name, labels in dimensions.items()
    ]
    head = [
        'CHARSET="ANSI";',
        f'TITLE="{title}; made "',
        '"up";',
        f"STUB={','.join(stub)};",
        f"HEADING={heading};",
    ]
    return "\n".join([*head, *lists, "DATA=", " ".join(map(str, values)), ";"])


def json_stat(dimensions, values):
    """`dimensions` maps each one's codes to their labels."""
    about = {
        name: {"category": {"index": {code: i for i, code in enumerate(labels)}, "label": labels}}
        for name, labels in dimensions.items()
    }
    return json.dumps({"class": "dataset", "id": list(about), "dimension": about, "value": values})


WRITERS = {
    "csv": lambda rows: text(rows).encode(),
    "quoted": lambda rows: text(rows, ";", csv.QUOTE_ALL).encode("utf-8-sig"),
    "spaces": lambda rows: text(rows, " ", csv.QUOTE_NONNUMERIC).encode(),
    "tabs": lambda rows: text(rows, "\t").encode("utf-16"),
    "gz": lambda rows: gzip.compress(text(rows).encode(), mtime=0),
    "zip": lambda rows: packed({"table.csv": text(rows), "readme.txt": "About the table."}),
    "xlsx": lambda rows: xlsx({"Sheet": rows}),
    "indented": lambda rows: xlsx({"Notes": [["Made up"]], "Data": rows}, corner=(3, 2)),
    "xls": lambda rows: xls({"Sheet": rows}),
    "ods": lambda rows: ods({"Sheet": rows}),
}


def saved(content, name="table.dat"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name
