"""A supervisor's scenario on the Stress page: its start, and its columns."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

from dashboard.analyses.stress.meanings import meaning_of
from dashboard.compute.errors import InputError
from dashboard.library.scenarios.variables import variable_in
from dashboard.reports.analysis import analyse
from tests.library.test_scenarios import add

_RNG = np.random.default_rng(5)
_QUARTERS = pd.period_range("2000Q1", "2018Q4", freq="Q")


def _wandering(mean, size):
    return mean + np.convolve(_RNG.normal(0, size, 76), 0.8 ** np.arange(76))[:76]


HISTORY = pd.DataFrame(
    {
        "losses": _wandering(2, 0.1),
        "UNRATE": _wandering(5, 0.2),
        "FEDFUNDS": _wandering(3, 0.3),
        "BAA10Y": _wandering(2, 0.1),
        "CPIAUCSL": 170 * np.exp(_wandering(0.005, 0.001).cumsum()),
        "GDPC1": 9000 * np.exp(_wandering(0.005, 0.002).cumsum()),
        "homes": 100 * np.exp(_wandering(0.01, 0.004).cumsum()),
        "Output gap": _wandering(-1, 1.5),
    },
    _QUARTERS.rename("date"),
).rename(columns={"homes": "House prices"})
LAST = HISTORY.iloc[-1]
SEVERE = """Scenario,Date,Real GDP growth,Unemployment rate,CPI inflation rate,\
3-month Treasury rate,10-year yield,BBB corporate yield,Home price index,Oil
Actual,{0}Q4,2,4,2,2,3,4.5,200,70
Severe,{1}Q1,-8,6,1,1,1,5,190,50
Severe,{1}Q2,-8,7,1,0.5,1,6,180,40
Severe,{1}Q3,-8,8,1,0.1,1,6,170,40
Severe,{1}Q4,-8,9,1,0.1,1,5,160,40
"""


def stress_view(folder, series, settings="", head=""):
    HISTORY.to_csv(folder / "data.csv")
    formulas = "\n".join(f"{name} = '{formula}'" for name, formula in series.items())
    (file := folder / "stress.toml").write_text(
        f"page = 'stress'\nfiles = ['data.csv']\n{head}\n[series]\nwrite_offs = 'losses'\n"
        f"{formulas}\n[settings]\nlags = 1\ndraws = 100\n{settings}"
    )
    return file


@pytest.fixture
def run(tmp_path):
    def analysed(series, rows=None, head="", **query):
        (tmp_path / "s.csv").write_text(rows or SEVERE.format(2018, 2019))
        return analyse(stress_view(tmp_path, series, "scenario_file = 's.csv'", head), query)

    return analysed


def fixed(analysis):
    table = analysis.table("scenario_means").query("fixed")
    return table.groupby("variable")["scenario"].agg(list)


def said(analysis):
    return " ".join(x.text for x in analysis.section("scenario").notices)


@pytest.mark.parametrize("year", [2019, 2016])
def test_every_column_that_a_series_can_use_is_used_whatever_its_name_and_date(run, year):
    series = {
        "jobs": "UNRATE",
        "inflation": "yoy(CPIAUCSL)",
        "gap": "`Output gap`",
        "houses": "100 * diff(log(`House prices`))",
        "spread": "BAA10Y",
        "rate": "FEDFUNDS",
    }
    analysis = run(series, SEVERE.format(year - 1, year))
    paths = fixed(analysis)
    assert paths["jobs"] == pytest.approx([6, 7, 8, 9])
    assert paths["rate"] == pytest.approx([1, 0.5, 0.1, 0.1])
    assert paths["spread"] == pytest.approx([4, 5, 5, 4])
    assert paths["inflation"][3] == pytest.approx(1)
    a_year_before = HISTORY["CPIAUCSL"].iloc[-4]
    first = 100 * (LAST["CPIAUCSL"] * 1.01**0.25 / a_year_before - 1)
    assert paths["inflation"][0] == pytest.approx(first)
    assert sum(paths["houses"]) == pytest.approx(100 * np.log(160 / 200))
    today = analysis.data.values("gap").iloc[-1]
    assert paths["gap"][3] == pytest.approx((100 + today) * 0.92 / 1.02 - 100)
    assert ("2016Q1 is taken as 2019Q1" in said(analysis)) == (year == 2016)


def test_a_filtered_gap_takes_the_scenarios_output_through_the_same_filter(run):
    analysis = run({"gap": "hp_gap(GDPC1)"})
    output = np.r_[HISTORY["GDPC1"], LAST["GDPC1"] * 0.92 ** (np.arange(1, 5) / 4)]
    before, after = (hpfilter(100 * np.log(x), 1600)[0] for x in (output[:-4], output))
    assert fixed(analysis)["gap"] == pytest.approx(before[-1] + after[-4:] - after[-5])
    assert "potential" not in analysis.card("scenario", "scenario").title


def test_a_built_gap_far_deeper_than_any_fitted_is_headlined_as_a_doubt(run):
    def title(formula):
        return run({"gap": formula}, potential_growth="2").card("losses", "scenario").title

    assert "likely too high, as its output gap of" in title("`Output gap` / 10")
    assert "likely too high" not in title("`Output gap` * 3")


def test_the_matching_can_be_changed_and_the_later_choice_counts(run):
    analysis = run({"rate": "FEDFUNDS"}, scenario_columns="rate=Oil,rate=10-year yield")
    assert fixed(analysis)["rate"] == pytest.approx([1] * 4)


def test_one_measure_of_slack_stands_in_for_another(run):
    growth = "Date,Real GDP growth\n" + "".join(f"2019Q{n},-8\n" for n in range(1, 5))
    rise = fixed(run({"jobs": "UNRATE"}, growth))["jobs"][3] - LAST["UNRATE"]
    assert rise == pytest.approx(0.5 * 100 * (1 - 0.92 / 1.02))


def test_a_view_takes_its_own_economys_columns(run):
    rows = "Date,UK unemployment rate,US unemployment rate\n2019Q1,6,9\n2019Q2,7,10\n"
    assert fixed(run({"jobs": "UNRATE"}, rows))["jobs"] == pytest.approx([9, 10])
    elsewhere = run({"jobs": "UNRATE"}, rows, "economy = 'Japan'")
    assert "is for United Kingdom, and the data for Japan" in said(elsewhere)


def test_another_economys_benchmark_rate_is_not_taken(run):
    rows = "Date,UK unemployment,3 month HIBOR,SONIA\n2019Q1,6,9,1\n2019Q2,7,9,2\n"
    assert fixed(run({"rate": "FEDFUNDS"}, rows))["rate"] == pytest.approx([1, 2])


def test_history_that_the_file_does_not_mark_is_not_run(run):
    past = HISTORY["UNRATE"].round(1)

    def rows(values, ahead):
        return "Scenario,Date,Unemployment\n" + "".join(
            f"Severe,{when},{x}\n" for when, x in [*values.items(), *ahead]
        )

    own = rows(past["2016Q1":"2017Q4"], [("2018Q1", 9), ("2018Q2", 10)])
    assert fixed(run({"jobs": "UNRATE"}, own))["jobs"] == pytest.approx([9, 10])
    with pytest.raises(InputError, match="does not say where its history ends"):
        fixed(run({"jobs": "UNRATE"}, rows(past + 1, [])))


def test_a_file_of_several_offers_them_and_the_library_has_each_by_name(run, home, tmp_path):
    rows = "Case,Date,Unemployment\nMild,2019Q1,5\nMild,2019Q2,5\nBad,2019Q1,8\nBad,2019Q2,9\n"
    with pytest.raises(InputError, match="holds 2 scenarios") as asked:
        fixed(run({"jobs": "UNRATE"}, rows))
    chosen = run({"jobs": "UNRATE"}, rows, **asked.value.remedies[1].changes)
    assert fixed(chosen)["jobs"] == pytest.approx([8, 9])

    add(tmp_path / "s.csv", credit="The committee")
    named = analyse(stress_view(tmp_path, {"jobs": "UNRATE"}, "scenario_file = 'Bad 2019'"))
    assert fixed(named)["jobs"] == pytest.approx([8, 9])
    assert "The committee" in named.source
    with pytest.raises(InputError, match="Did you mean 'Bad 2019'"):
        fixed(analyse(stress_view(tmp_path, {"jobs": "UNRATE"}, "scenario_file = 'Bad 2018'")))


def test_a_view_saved_earlier_matches_by_name_only(run):
    assert fixed(run({"jobs": "UNRATE"}, head="format = 1")).empty


def test_losses_that_rest_on_borrowed_potential_growth_say_so_until_it_is_settled(run):
    def titles_and_asks(series, **query):
        section = run(series, **query).section("scenario")
        titles = [x.title for x in section.cards if x.key in ("scenario", "losses")]
        return " ".join(titles), [name for x in section.notices for name in x.asks]

    gap = {"gap": "`Output gap`"}
    titles, asks = titles_and_asks(gap)
    assert "in the baseline, if potential growth is 2.0%" in titles and asks == ["potential_growth"]
    for titles, asks in (
        titles_and_asks(gap, potential_growth="1.5"),
        titles_and_asks(gap, confirmed="potential_growth"),
        titles_and_asks({"jobs": "UNRATE"}),
    ):
        assert "potential" not in titles and not asks


@pytest.mark.parametrize(
    ("label", "subject", "unit"),
    [
        ("Write-offs", "US write-offs (credit cards)", "%"),
        ("Delinquency rate", "the US delinquency rate (credit cards)", "%"),
        ("Arrears", "US arrears (credit cards)", ""),
    ],
)
def test_a_title_takes_its_product_from_the_column_and_gives_a_rate_in_per_cent(
    tmp_path, label, subject, unit
):
    file = stress_view(tmp_path, {"jobs": "UNRATE"}, f"[labels]\nwrite_offs = '{label}'")
    HISTORY.rename(columns={"losses": "credit_cards"}).to_csv(tmp_path / "data.csv")
    file.write_text(file.read_text().replace("'losses'", "'credit_cards'"))
    section = analyse(file).section("scenario")
    assert subject in section.cards[0].title
    assert section.key_figures[0].value == f"{LAST['losses']:.2f}{unit}"


@pytest.mark.parametrize(("sign", "odd"), [("+", False), ("-", True)])
def test_a_reverse_stress_that_goes_against_sense_says_so_in_its_title(tmp_path, sign, odd):
    file = stress_view(tmp_path, {"jobs": "UNRATE"})
    file.write_text(file.read_text().replace("'losses'", f"'9 + losses {sign} lag(UNRATE)'"))
    assert ("against economic sense" in analyse(file).card("reverse", "reverse").title) == odd


def test_a_monthly_forecast_holds_the_whole_scenario_unless_a_horizon_is_set(run):
    quarters = pd.period_range("2019Q1", periods=9, freq="Q")
    rows = "Scenario,Date,Unemployment rate\n"
    rows += "".join(f"Severe,{x},{6 + i / 2}\n" for i, x in enumerate(quarters))
    monthly = {"series": {"jobs": "UNRATE"}, "rows": rows, "head": "frequency = 'monthly'"}
    whole = run(**monthly)
    assert "the scenario's 27 months" in whole.card("losses", "scenario").title
    assert not any("Only the first" in x.text for x in whole.section("scenario").notices)
    cut = run(**monthly, horizon="12").section("scenario")
    assert any("Only the first 12 months" in x.text for x in cut.notices)


def test_a_benign_scenario_is_headlined_by_its_average(run):
    analysis = run({"jobs": "UNRATE"}, **{"path.write_offs": "1, 0.5, 0.5, 0.4"})
    assert "to an average of 0.60% over 4 quarters" in analysis.card("scenario", "scenario").title


@pytest.mark.parametrize(
    ("heading", "kind", "subject"),
    [
        ("UR", "unemployment", "unemployment"),
        ("U3", "unemployment", "unemployment"),
        ("Official rate", "interest_rate", "policy_rate"),
        ("Key rate", "interest_rate", "policy_rate"),
        ("Short-term rate", "interest_rate", "short_rate"),
    ],
)
def test_a_heading_that_matches_a_column_also_has_an_adverse_direction(heading, kind, subject):
    assert meaning_of("x", heading) == (kind, 1) and variable_in(heading).subject == subject
