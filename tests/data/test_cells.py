"""A known table among others, the cells that a user names, and checks on the result."""

import random
import re
from pathlib import Path

import pandas as pd
import pytest
from openpyxl.utils import get_column_letter
from tables import MEN, TRUTH, WOMEN, ages, chances, saved, text, xlsx

import migropt

PLAIN = [["Age", "Men", "Women"], *map(list, zip(ages(), MEN, WOMEN, strict=True))]
# Seeds of unusual sheets.
RARE = (3507, 4534, 8107, 20100, 21225, 21316, 31489, 51152, 62140, 70963)


def read(content, kind="population", **options):
    return migropt.check_data(saved(content), kind, **options)


def is_true(result, times=1):
    truth = TRUTH | {"total": times * TRUTH["total"]}
    return {name: result.facts[name] for name in truth} == pytest.approx(truth)


def known_table(chance):
    """Its rows, and how many people a number stands for."""
    long = [[PLAIN[0][sex], row[0], row[sex]] for sex in (1, 2) for row in PLAIN[1:]]
    shapes = [
        PLAIN,
        [["Sex", *ages()], ["Men", *MEN], ["Women", *WOMEN]],
        [["Sex", "Age", "Persons"], *long],
        [["Age", "2020", ""], ["", "Men", "Women"], *PLAIN[1:], ["Total", sum(MEN), sum(WOMEN)]],
        [["Age", "Men", "Women"], ["", "", ""], ["years", "number", "number"], *PLAIN[1:]],
        [[*a, "", *b] for a, b in zip(PLAIN[:10], PLAIN[:1] + PLAIN[10:], strict=True)],
    ]
    titles = [([], 1), ([["Residents by age"]], 1), ([["Residents, in thousands"], []], 1000)]
    title, times = chance.choice(titles)
    return [*title, *chance.choice(shapes)], times


def neighbour(chance):
    """Another table, a note, or stray numbers."""

    def numbers(labels, columns, top=90_000):
        return [[label, *(chance.randrange(top) for _ in range(columns))] for label in labels]

    rows = chance.randrange(3, 25)
    return chance.choice(
        [
            [["District", "Men", "Women"], *numbers([f"District {c}" for c in "ABCDEFG"], 2)],
            [["Year", "Men", "Women"], *numbers(range(1995, 1995 + rows), 2)],
            [["Flats, in thousands"], ["Town", "2020"], *numbers(["Ashby", "Dunmore", "Total"], 1)],
            [["Rooms", "Households"], *numbers(range(1, 7), 1), ["Amounts in millions"]],
            [["Ward", "Let"], *([f"W{n}", chance.choice(["<5", 20, 35, 60])] for n in range(rows))],
            [["Source: an office"], ["Women live longer than men."]],
            [["Checked on 3 May 2019"]],
            [[chance.randrange(9000)] for _ in range(chance.randrange(1, 5))],
            [[chance.randrange(100) for _ in range(3)]],
        ]
    )


def crowded_sheet(seed):
    """A file, the known table's cells, and its unit. An empty row or column parts all things."""
    chance, cells, taken = random.Random(seed), {}, set()
    known, times = known_table(chance)
    for number, rows in enumerate(
        [known, *(neighbour(chance) for _ in range(chance.randrange(7)))]
    ):
        height, width = len(rows), max(map(len, rows))
        top, left = chance.randrange(45), chance.randrange(14)
        box = {(top + r, left + c) for r in range(-1, height + 1) for c in range(-1, width + 1)}
        if box & taken:
            continue
        taken |= {(top + r, left + c) for r in range(height) for c in range(width)}
        cells |= {(top + r, left + c): v for r, row in enumerate(rows) for c, v in enumerate(row)}
        if not number:
            first, last = get_column_letter(left + 1), get_column_letter(left + width)
            named = f"{first}{top + 1}:{last}{top + height}"
    height, width = (1 + max(place[axis] for place in cells) for axis in (0, 1))
    grid = [[cells.get((r, c), "") for c in range(width)] for r in range(height)]
    return text(grid) if seed % 2 else xlsx({"T 1": grid}), named, times


def outcome(seed):
    content, named, times = crowded_sheet(seed)
    assert is_true(read(content, where=f"cells={named}"), times)
    try:
        found = read(content)
    except migropt.InputError:
        return "refused"
    assert is_true(found, times), found.title
    again = read(content, where={"cells": found.facts["cells"]})
    assert is_true(again, times), found.title
    assert again.facts["year"] == found.facts["year"], found.title
    return "read"


def test_a_table_among_others_is_read_by_its_cells_and_never_misread():
    outcomes = [outcome(seed) for seed in (*range(120), *RARE)]
    assert outcomes.count("read") > 70


def test_a_reading_says_its_sheet_and_cells():
    content = xlsx({"Notes": [["About"]], "T1": [["Residents"], [], *PLAIN]}, corner=(3, 2))
    result = read(content)
    assert "sheet T1, B3:D23" in result.title
    assert result.facts["cells"] == "T1!B3:D23"


def stacked(first, second):
    """The known table below one with twice as many people."""
    doubled = [PLAIN[0], *([age, 2 * men, 2 * women] for age, men, women in PLAIN[1:])]
    return text([[first], *doubled, [], [second], *PLAIN])


def test_tables_of_different_things_are_no_series_of_years():
    content = stacked("All residents, 2023", "Citizens, 2024")
    with pytest.raises(migropt.InputError, match="section: all residents, citizens"):
        read(content)
    assert is_true(read(content, where="section=all residents"), 2)


def test_sheets_of_different_things_are_no_series_of_years():
    def sheets(earlier, later):
        return xlsx({"2023": [[f"{earlier}, 2023"], *PLAIN], "2024": [[f"{later}, 2024"], *PLAIN]})

    with pytest.raises(migropt.InputError, match="different titles under sheet: 2023, 2024"):
        read(sheets("All residents", "Citizens"))
    chosen = read(sheets("All residents", "Citizens"), where="sheet=2023")
    assert is_true(chosen) and chosen.facts["year"] == 2023
    same = read(sheets("Table 1: Residents", "Table 2: Residents (provisional)"))
    assert same.facts["year"] == 2024
    assert "the table 'Table 2: Residents (provisional), 2024'" in same.title


def test_a_table_without_a_year_is_not_passed_over_for_one_that_has_one():
    with pytest.raises(migropt.InputError, match=r"(?s)some do not.*cells="):
        read(stacked("", "2019"))


@pytest.mark.parametrize("title", [[], [["Residents"]]])
@pytest.mark.parametrize("gap", [[], [[]]])
@pytest.mark.parametrize("choice", [{}, {"year": 2019}, {"where": "year=2019"}])
def test_a_caption_below_one_table_is_not_taken_for_that_of_the_next(title, gap, choice):
    doubled = [PLAIN[0], *([age, 2 * men, 2 * women] for age, men, women in PLAIN[1:])]
    rows = [*title, *PLAIN, *gap, ["Figure 1: 2019"], [], *doubled, *gap, ["Figure 2: 2024"]]
    with pytest.raises(migropt.InputError, match=r"(?s)2 blocks of the same ages.*cells="):
        read(text(rows), **choice)


def test_a_line_below_each_table_lends_the_next_no_year():
    def table(year, rows):
        return [[f"Residents, {year}"], *rows, ["Counted in 2025"], []]

    doubled = [PLAIN[0], *([age, 2 * men, 2 * women] for age, men, women in PLAIN[1:])]
    found = read(text([*table(2023, doubled), *table(2024, PLAIN)]))
    assert is_true(found) and found.facts["cells"] == "A23:C42"


def beside(first, second):
    """The known table to the left of one with twice as many people."""
    rows = [[age, men, women, 2 * men, 2 * women] for age, men, women in PLAIN[1:]]
    return text([["Age", first, "", second, ""], ["", *["Men", "Women"] * 2], *rows])


@pytest.mark.parametrize(
    ("first", "second"),
    [("Total", "Foreign citizens"), ("Austria", "Vienna"), ("Immigrants", "Emigrants")],
)
def test_columns_of_different_things_are_no_series_of_years(first, second):
    content = beside(f"{first} 2023", f"{second} 2024")
    with pytest.raises(migropt.InputError, match=f"each year under column: {first}, {second}"):
        read(content)
    assert is_true(read(content, where=f"column={first}"))
    assert f"column={second}" in read(content, year=2024).title


def test_a_reading_says_which_numbers_it_took():
    content = beside("Census 2021", "Estimate 2024")
    assert "cells A1:E20 (the numbers in D3:E20)" in read(content).title
    assert "(the numbers in B3:C20)" in read(content, where="year=2021").title
    below = xlsx({"T": [["2023"], *PLAIN, [], ["2024"], *PLAIN]}, corner=(3, 2))
    assert "(the numbers in C26:D43)" in read(below).title


@pytest.mark.parametrize(
    ("arrivals", "net"),
    [
        ("Immigration", "Net migration"),
        ("Zuzüge", "Saldo"),
        ("Inflow", "Net"),
        ("Invandringar", "Invandringsöverskott"),
    ],
)
def test_net_migration_goes_before_arrivals(arrivals, net):
    found = read(f"{arrivals}\n{beside(arrivals, net)}", "migrants")
    assert is_true(found, 2) and f"column={net} (not {arrivals})" in found.title
    assert "ONE direction" not in found.title
    assert is_true(read(beside(arrivals, net), "migrants", where=f"column={arrivals}"))


def test_arrivals_serve_with_a_note_if_no_net_column_can():
    negative = beside("Immigration", "Net migration").replace(f",{2 * MEN[-1]},", ",-5,")
    for content in (negative, beside("Immigration", "Net emigration")):
        found = read(content, "migrants")
        assert is_true(found) and re.search(r"Immigration \(not Net .*ONE direction", found.title)
        assert ("since it has a negative age" in found.title) == (content == negative)


@pytest.mark.parametrize(
    ("date", "year"), [("令和5年10月1日現在", 2023), ("令和元年", 2019), ("平成27年(2015)", 2015)]
)
def test_a_year_of_a_japanese_era(date, year):
    assert read(text([[date], *PLAIN])).facts["year"] == year


def test_parts_of_a_whole_can_be_added_up_as_the_refusal_says():
    with pytest.raises(migropt.InputError, match="the value all adds them up"):
        read(beside("Nationals", "Foreigners"))
    assert is_true(read(beside("Nationals", "Foreigners"), where="column=all"), 3)


@pytest.mark.parametrize("heading", ["Men per 100 women", "Frauen auf 1000 Männer"])
def test_a_ratio_of_the_sexes_is_no_total(heading):
    rows = [[age, men, women, round(100 * men / women, 1)] for age, men, women in PLAIN[1:]]
    assert is_true(read(text([[*PLAIN[0], heading], *rows])))


@pytest.mark.parametrize("note", ["Figures in thousands.", "Source: an office. In thousands."])
def test_a_unit_in_a_note_below_the_table_is_asked_about(note):
    content = text([*PLAIN, [], [note]])
    with pytest.raises(migropt.InputError, match=r"speaks of thousands.*unit="):
        read(content)
    assert is_true(read(content, where="unit=thousands"), 1000)
    assert "NOT in thousands" in read(content, where="cells=A1:C19").title
    with pytest.raises(migropt.InputError, match="speaks of thousands"):
        read(content, where="cells=A1:C21")


def test_a_note_on_the_unit_counts_for_a_region_but_not_where_the_country_rules_it_out():
    note = [[], ["Figures in thousands."]]
    region = [[age, men // 1000, women // 1000] for age, men, women in PLAIN[1:]]
    with pytest.raises(migropt.InputError, match="speaks of thousands"):
        read(text([PLAIN[0], *region, *note]), country="japan")
    assert is_true(read(text([*PLAIN, *note]), country="japan"))


def test_a_unit_beside_the_last_rows_alone_is_asked_about():
    rows = [["", *row] for row in PLAIN[:-1]] + [["Flats, in thousands", *PLAIN[-1]]]
    with pytest.raises(migropt.InputError, match="speaks of thousands"):
        read(text(rows))


@pytest.mark.parametrize("indent", [[], [""]])
@pytest.mark.parametrize("first", [["Total"], []])
def test_a_blocks_name_may_stand_over_its_numbers(indent, first):
    everyone = [men + women for men, women in zip(MEN, WOMEN, strict=True)]
    rows = [["Age", "North", "South"]]
    for name, counts in ((first, everyone), (["Men"], MEN), (["Women"], WOMEN)):
        rows += [indent + name, *([a, 2 * n, n] for a, n in zip(ages(), counts, strict=True))]
    assert is_true(read(text(rows), where="column=South"))
    assert is_true(read(text(rows), where="column=all"), 3)


def test_a_choice_that_suits_one_of_two_files_is_offered_for_that_one():
    Path("people.csv").write_text(beside("Total", "Foreign"))
    Path("flows.csv").write_text(beside("Arrivals", "Net"))
    files = {"population": "people.csv", "migrants": "flows.csv", "years": 10}
    with pytest.raises(migropt.InputError, match="--where migrants:column=Net"):
        migropt.project("norway", where="column=Net", **files)


@pytest.mark.parametrize(
    ("title", "noted"),
    [
        ("Immigration by age", True),
        ("Emigrants", True),
        ("Zuzüge", True),
        ("Net immigration", False),
        ("Immigration less emigration: net migration", False),
        ("Immigrants", False),
    ],
)
def test_a_flow_in_one_direction_is_not_silently_taken_as_net(title, noted):
    assert ("ONE direction" in read(text([[title], *PLAIN]), "migrants").title) == noted


def test_migrants_whose_table_is_cut_short_are_noted():
    assert "NOBODY older than 39" in read(text(PLAIN), "migrants", where="cells=A1:C9").title
    assert "NOBODY" not in read(text(PLAIN), "migrants").title


def test_shares_of_each_sex_are_noted_to_hide_the_sexes_balance():
    shares = [
        [age, 100 * men / sum(MEN), 100 * women / sum(WOMEN)] for age, men, women in PLAIN[1:]
    ]
    assert "AS MANY men" in read(text([PLAIN[0], *shares]), "migrants").title
    assert "AS MANY men" not in read(text(PLAIN), "migrants").title


@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize("times", [1, 2, 3])
def test_a_year_may_stand_over_any_column_of_its_block(place, times):
    years = [year if column == place else "" for year in (2001, 2002, 2003) for column in range(3)]
    rows = [
        [age, *(n * count for n in (1, 2, 3) for count in (men, women, men + women))]
        for age, men, women in PLAIN[1:]
    ]
    content = xlsx({"T": [["", *years], ["Age", *["Men", "Women", "Total"] * 3], *rows]})
    assert is_true(read(content, where=f"year={2000 + times}"), times)


def test_columns_without_a_year_are_said_to_be_left_out():
    rows = [[age, men, women, 2 * men, 2 * women] for age, men, women in PLAIN[1:]]
    result = read(text([["", 2019, "", "Latest", ""], ["Age", *["Men", "Women"] * 2], *rows]))
    assert is_true(result) and "NO YEAR left out" in result.title


@pytest.mark.parametrize(
    ("line", "times"),
    [(["At midyear", "", "(in thousands)"], 1e3), (["(10,000 persons)"], 1e4)],
)
def test_a_unit_counts_wherever_it_stands_above_the_table(line, times):
    rows = [[age, round(men / times), round(women / times)] for age, men, women in PLAIN[1:]]
    total = read(xlsx({"T": [["Residents"], line, PLAIN[0], *rows]})).facts["total"]
    assert total == pytest.approx(times * sum(men + women for _, men, women in rows))


def test_a_date_may_share_its_row_with_the_unit_but_a_codes_version_is_no_date():
    found = read(text([["Residents"], ["1 January 2019", "", "(thousands)"], *PLAIN]))
    assert is_true(found, 1000) and found.facts["year"] == 2019
    coded = [["NUTS 2021", *PLAIN[0]], *(["AT13", *row] for row in PLAIN[1:])]
    assert read(text(coded)).facts["year"] is None


def test_times_a_thousand_is_no_heading_of_ages():
    assert is_true(read(text([PLAIN[0], ["", "x 1 000", ""], *PLAIN[1:]])), 1000)


def test_a_question_lists_names_rather_than_codes():
    places = [["K1", "North"], ["K2", "South"]]
    rows = [[*place, *row] for place in places for row in PLAIN[1:]]
    with pytest.raises(migropt.InputError, match="under Name: North, South"):
        read(text([["Code", "Name", *PLAIN[0]], *rows]))


@pytest.mark.parametrize("issued", ["Published 2025", "Last update: 30/12/2024"])
def test_a_date_of_reference_counts_beside_one_of_publication(issued):
    title = [["Residents (revised after the 2021 census)"], [f"{issued}. As of June 2023"]]
    assert read(text([*title, *PLAIN])).facts["year"] == 2023


def test_ages_that_share_their_ends_may_begin_with_under():
    inner = [f"{age}-{age + 5}" for age in range(5, 5 * (len(MEN) - 1), 5)]
    names = ["under 5", *inner, PLAIN[-1][0]]
    assert is_true(read(text([PLAIN[0], *map(list, zip(names, MEN, WOMEN, strict=True))])))


def test_dutch_ages_may_include_their_end():
    rows = [[age.replace("-", " tot en met "), *counts] for age, *counts in PLAIN]
    assert is_true(read(text(rows)))


@pytest.mark.parametrize(
    "remark", ["", " (provisional)", " (revised in 2025)", " (2021 census base)"]
)
def test_a_remark_changes_neither_a_tables_year_nor_its_series(remark):
    content = stacked("Residents, 2023", f"Residents, 2024{remark}")
    for found in (read(content), read(content, where="year=2024")):
        assert is_true(found) and found.facts["year"] == 2024


def test_a_table_below_another_names_its_own_cells_unless_it_needs_the_others_title():
    assert read(stacked("Residents, 2023", "Residents, 2024")).facts["cells"] == "A22:C41"
    found = read(stacked("Residents in thousands, 2023", "2024"))
    assert is_true(found, 1000) and found.facts["cells"] == "A1:C41"


def test_a_reading_says_what_it_takes_for_the_year_and_the_unit():
    assert read(text([["Residents 2014 (based on the 2011 census)"], *PLAIN])).facts["year"] == 2014
    assert "NO YEAR found" in read(text(PLAIN)).title
    overruled = read(text([["Residents in thousands"], *PLAIN]), where="unit=persons")
    assert "NOT in thousands, though the file says so" in overruled.title


def test_an_age_with_a_footnote():
    assert is_true(read(text([*PLAIN[:-1], ["85 and over 1)", *PLAIN[-1][1:]]])))


def test_a_long_table_says_which_rows():
    rows = [["Region", *PLAIN[0]], *([place, *row] for place in "NS" for row in PLAIN[1:])]
    assert (
        "cells A1:D19 (the numbers in C2:D19); N; only Region=N"
        in read(text(rows), where="Region=N").title
    )


def test_the_cells_of_several_sheets_can_be_passed_back():
    men, women = ([["Age", "Number"], *zip(ages(), n, strict=True)] for n in (MEN, WOMEN))
    content = xlsx({"Men": men, "Women's, all": [["Residents"], *women]})
    cells = read(content).facts["cells"]
    assert cells == "Men!A1:B19,'Women''s, all'!A1:B20"
    assert is_true(read(content, where={"cells": cells}))


@pytest.mark.parametrize("cells", ["b2:d20", "$B$2:$D$20", "D20:B2", "T1!B2:D20", "B2:Z999"])
def test_ranges_as_people_write_them(cells):
    assert is_true(read(xlsx({"T1": PLAIN}, corner=(2, 2)), where=f"cells={cells}"))


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("B2", "not a range"),
        ("B2-D20", "not a range"),
        ("B0:D20", "not a range"),
        ("B2:D20x", "not a range"),
        ("A1:A20", "are empty"),
        ("F30:H90", "are empty"),
        ("B2:B20,D2:D20", "B2:B20 is one column"),
        ("T2!B2:D20", "which it does not have"),
    ],
)
def test_a_bad_range_says_what_the_sheet_holds(cli, cells, cause):
    name = saved(xlsx({"T1": PLAIN}, corner=(2, 2)))
    done = cli("data", "check", name, "--as", "population", "--where", f"cells={cells}")
    assert done.code == 2
    assert cause in done.said and "It has something in T1!B2:D20." in done.said


def test_a_refusal_about_the_layout_offers_the_cells():
    twice = text([*PLAIN, *([a, m + 1, w] for a, m, w in PLAIN[1:])])
    for content in (twice, text(PLAIN[:5] + PLAIN[6:]), "Town,Flats\nAshby,3\n"):
        with pytest.raises(migropt.InputError, match=r"--where cells=A5:D106.*data export"):
            read(content)
    assert is_true(read(twice, where="cells=A1:C19"))
    with pytest.raises(migropt.InputError) as refusal:
        migropt.check_data(pd.DataFrame({"town": ["Ashby"], "flats": [3]}), "population")
    assert "cells=" not in str(refusal.value)


def test_cells_in_a_study_file():
    Path("two.csv").write_text(text([*PLAIN, *([a, 2 * m, w] for a, m, w in PLAIN[1:])]))
    Path("study.toml").write_text(
        'command = "project"\ncountry = "norway"\nyears = 10\n'
        'population = { file = "two.csv", where = { cells = "A1:C19" } }\n'
    )
    assert migropt.run("study.toml").table["population"][0] == pytest.approx(TRUTH["total"])


def test_a_unit_above_the_named_cells_is_pointed_out():
    result = read(text([["Residents, in thousands"], [], *PLAIN]), where="cells=A3:C21")
    assert is_true(result)
    assert "a line outside its table speaks of thousands" in result.title


@pytest.mark.parametrize(
    ("heading", "label", "title", "times"),
    [
        ("Ward", "000", "", 1),
        ("Code", "1000", "", 1),
        ("Name", "District 000", "", 1),
        ("Name", "A", "Towns of over 50,000", 1),
        ("Unit", "000", "", 1000),
        ("Name", "A", "Table 3 ('000)", 1000),
    ],
)
def test_a_code_is_never_a_unit(heading, label, title, times):
    rows = [[title], [heading, *PLAIN[0]], *([label, *row] for row in PLAIN[1:])]
    assert is_true(read(text(rows)), times)


def test_a_sum_must_not_hold_its_own_total():
    shares = {"Everywhere": 3, "North": 1, "South": 2}
    rows = [[place, a, n * m, n * w] for place, n in shares.items() for a, m, w in PLAIN[1:]]
    with pytest.raises(migropt.InputError, match=r"Everywhere seems to be .*1\.000 times"):
        read(text([["Region", *PLAIN[0]], *rows]), where="Region=all")


def test_a_sum_leaves_out_what_is_said_to_be_a_part_of_another():
    shares = {"North": 2, "South": 4, "of which: the capital": 1}
    rows = [[place, a, n * m, n * w] for place, n in shares.items() for a, m, w in PLAIN[1:]]
    found = read(text([["Region", *PLAIN[0]], *rows]), where="Region=all")
    assert is_true(found, 6) and "Region=North, South" in found.title


def test_far_more_people_than_the_country_has_are_refused_or_noted():
    with pytest.raises(migropt.InputError, match=f"{TRUTH['total']:,} people.*unit=persons"):
        read(text(PLAIN), country="estonia")
    for content, where in (([["Persons"], *PLAIN], ()), (PLAIN, "unit=persons")):
        result = read(text(content), country="estonia", where=where)
        assert is_true(result)
        assert re.search(r"3\.\d TIMES as many as the country has", result.title)


def test_migrants_of_one_age_are_refused_or_noted():
    rows = [[age, *[35 * (age == 75)] * 2] for age in range(70, 80)]
    with pytest.raises(migropt.InputError, match="all 70 are aged 75"):
        read(text([["", "Men", "Women"], *rows]), "migrants")
    assert "ALL 70 are aged 75" in read(text([PLAIN[0], *rows]), "migrants").title


def test_counts_below_five_are_no_ages():
    cells = [20, "<5", 60, "<5", "<5", 35, "<5", 75]
    with pytest.raises(migropt.InputError, match="no ages were found"):
        read(
            text([["Town", "A", "B"], *([f"Town {n}", c, 70] for n, c in enumerate(cells))]),
            "migrants",
        )


def test_of_two_unnamed_counts_the_smaller_are_the_deaths():
    people = 100_000
    Path("b.csv").write_text(text([["Age", "N"], *([a, people] for a in range(100))]))
    deaths = [round(people * q / (1 - q / 2)) for q in chances()[0]]
    Path("a.csv").write_text(text([["Age", "N"], *enumerate(deaths)]))
    for files in (["a.csv", "b.csv"], ["b.csv", "a.csv"]):
        result = migropt.check_data(files, "mortality")
        assert result.facts["life_expectancy"] == pytest.approx(chances()[1], abs=0.1)
        assert "a.csv as the deaths" in result.title


def test_a_year_that_is_missing_may_be_on_a_sheet_that_was_left_out():
    spoilt = [PLAIN[0], ["0-4", "many", 3], *PLAIN[2:]]
    for other in (spoilt, [["To follow"]]):
        with pytest.raises(migropt.InputError, match=r"1990 left out|'many' is not a number"):
            read(xlsx({"1990": other, "2000": PLAIN}), year=1990)
    sheets = {
        f"Area {n}": [[*r[:2], r[2] if r is PLAIN[0] else n + r[2]] for r in PLAIN]
        for n in range(12)
    }
    with pytest.raises(migropt.InputError, match="Area 11"):
        read(xlsx(sheets))


def test_the_year_of_a_pc_axis_file_from_its_description_or_period():
    head = 'MATRIX="m";\nSTUB="sex";\nHEADING="age";\nVALUES("sex")="Men","Women";\n'
    labels = ",".join(f'"{age}"' for age in ages())
    data = f'VALUES("age")={labels};\nDATA=\n{" ".join(map(str, MEN + WOMEN))};'
    for line in ('DESCRIPTION="People in 2023";', 'TITLE="People";\nREFPERIOD="1 January 2023";'):
        assert read(f"{head}{line}\n{data}").facts["year"] == 2023
