"""The United Nations' scenarios of replacement migration."""

import pytest

import migropt
from migropt.experiments.papers import un2000


@pytest.mark.parametrize("place", un2000.PLACES)
def test_each_un_scenario_meets_its_own_definition(place):
    rows = {
        name: part.set_index("period") for name, part in un2000.scenarios(place).groupby("scenario")
    }
    assert not rows["II"]["cumulative_migrants"].any()
    for name, column in {
        "III": "population",
        "IV": "working_age_population",
        "V": "support_ratio",
        "VI": "support_ratio",
    }.items():
        closed, values, migrants = (
            rows["II"][column],
            rows[name][column],
            rows[name]["immigrants_per_year"],
        )
        level, first = (3.0, 0) if name == "V" else (closed.max(), closed.idxmax())
        assert not migrants[1 : first + 1].any()
        assert (values[first + 1 :] >= level * (1 - 1e-9)).all()
        assert values[1:][migrants[1:] > 0].tolist() == pytest.approx(
            [level] * (migrants[1:] > 0).sum()
        )


def test_koreas_scenario_vi_runs_into_billions():
    assert (
        un2000.scenarios("Republic of Korea")
        .query("scenario == 'VI'")["cumulative_migrants"]
        .iloc[-1]
        > 2e9
    )


def test_a_group_is_the_sum_of_its_members():
    def closed(country):
        return (
            migropt.replacement(country, years=30)
            .table.query("scenario == 'II'")["population"]
            .to_numpy()
        )

    assert closed("france,italy") == pytest.approx(closed("france") + closed("italy"), rel=1e-3)


def test_active_support_ratios_and_the_floor():
    table = migropt.replacement("germany", support_floor=2.2, years=20).table
    assert table.query("scenario == 'V'")["support_ratio"].min() == pytest.approx(2.2)
    assert (table["asr"] < table["asr1"]).all()
    assert table.query("scenario == 'I'")["population"].tolist() == pytest.approx(
        migropt.project("germany", years=20, period=5, assumptions="generic").table["population"]
    )


def test_a_scenario_that_old_migrants_cannot_meet():
    result = migropt.replacement("japan", migrant_ages="60-80")
    assert result.tables["scenarios"].set_index("scenario")["status"][["III", "VI"]].tolist() == [
        "ok",
        "infeasible",
    ]
