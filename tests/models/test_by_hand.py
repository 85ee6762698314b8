"""Who is born to whom, who leaves and works, and how periods are weighed, derived by hand."""

import pytest

import migropt


@pytest.fixture
def cohort():
    """1,000 immigrants aged 20-24 in the first year, and none after."""

    def project(years, **options):
        return migropt.project(
            "japan", people=[1000, 0], period=1, years=years, migrant_ages="20-24", **options
        )

    return project


def people(result, group, ages):
    rows = result.tables["ages"].query("year == year.max()")
    return rows.loc[rows["age"].between(*ages), group].sum()


def test_immigrants_grandchildren_are_descendants_and_not_residents(cohort):
    """After 70 years the immigrants are over 88, so children under 15 are at least grandchildren.

    Residents do not feel immigrants at all: they are exactly those of a run without any.
    """
    some, none = cohort(70), migropt.project("japan", people=0, period=1, years=70)
    assert people(some, "residents", (0, 14)) == pytest.approx(
        people(none, "residents", (0, 14)), rel=1e-12
    )
    # About 550 women with 1.3 children each, half of whose daughters' 1.4 are born in these years.
    assert 100 < people(some, "descendants", (0, 14)) < 400


def test_descendants_leave_at_everyones_rate_and_not_at_immigrants(cohort):
    """Those born in the second year are 1 in the third and 11 ten years on."""

    def staying(**options):
        return people(cohort(13, **options), "descendants", (11, 11)) / people(
            cohort(3, **options), "descendants", (1, 1)
        )

    assert staying(emigration=1, immigrant_emigration=20) / staying() == pytest.approx(0.99**10)


def test_descendants_work_like_everyone_and_not_like_immigrants(cohort):
    """After 70 years no immigrant is of an age to work, so their participation cannot matter."""
    usual, idle = (cohort(70, immigrant_participation=p).table for p in (1, 0))
    none = migropt.project("japan", people=0, period=1, years=70).table
    assert idle["labour_force"].iloc[-1] == pytest.approx(usual["labour_force"].iloc[-1], abs=1e-3)
    assert idle["labour_force"].iloc[-1] - none["labour_force"].iloc[-1] > 300


def fixed_plan(**weights):
    """Four periods of five years at a rate of 1, which is 0.5 above the threshold."""
    options = {"w_output": 0, "w_old": 0, "w_absorb": 0} | weights
    return migropt.optimize("japan", years=20, period=5, min_rate=1, max_rate=1, **options)


def test_the_discount_is_per_decade_whatever_the_period():
    """Each period scores -(0.5 / 0.5)^2 = -1, and 0.64 a decade is 0.8 for five years."""
    score = fixed_plan(w_absorb=1, discount=0.64).facts["criterion"]
    assert score == pytest.approx(-(1 + 0.8 + 0.64 + 0.512))


def test_growth_is_per_decade_whatever_the_period():
    """Five years' growth by a factor g is a decade's by g^2, and 10 % of that scores one."""
    result = fixed_plan(w_output=1, discount=0, tech_growth=2)
    factor = result.table["output_per_capita_index"][1] / 100
    assert factor > 1.1
    assert result.facts["criterion"] == pytest.approx((factor**2 - 1) / 0.1)


def test_a_short_periods_rate_is_the_mean_of_its_own_years():
    result = migropt.project("italy", people=300_000, years=13)
    before = result.tables["yearly"]["population"].to_numpy()[10:13]
    assert result.table["immigration_rate_pct"][2] == pytest.approx(sum(100 * 300_000 / before) / 3)
