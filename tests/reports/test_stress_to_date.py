"""The stress page on samples that run through 2020, and the truth of its titles."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm
from statsmodels.tsa.api import VAR

from dashboard.analyses.stress.meanings import meaning_of
from dashboard.analyses.stress.needs import NEEDS
from dashboard.analyses.stress.subject import subject_of
from dashboard.analyses.stress.transforms import scale_of
from dashboard.compute.errors import InputError
from dashboard.library.formulas import Scope, evaluate
from dashboard.library.views import View, load_view
from dashboard.reports.address import encode_changes
from dashboard.reports.analysis import analyse
from tests.arithmetic import check_key_figures
from tests.real_stress import NAMES, real_view
from tests.simulated_var import sample, view_of, with_pandemic

QUICK = {"draws": "100"}
CALM = sample(144, 0)
DATA = with_pandemic(CALM)


def adverse(analysis, shock="gap"):
    return analysis.table("impact").set_index(["shock", "adverse"]).loc[shock, "true"].squeeze()


def first(analysis, column, table="scenario_means"):
    rows = analysis.table(table)
    return rows[rows["variable"] == "write_offs"].set_index("period")[column]


def offered(analysis, label):
    [way] = [
        x for notice in analysis.section().notices for x in notice.remedies if label in x.label
    ]
    return analyse(analysis.view, encode_changes(way.changes))


def test_the_pandemic_is_left_out_shaded_and_put_back_in_one_click(tmp_path):
    analysis = analyse(view_of(DATA, tmp_path), QUICK)
    assert analysis.card("response").subtitle.endswith("to 2025Q4; 2020 left out of the fit")
    assert adverse(analysis)["peak"] == pytest.approx(
        adverse(analyse(view_of(CALM, tmp_path), QUICK | {"exclude": "2020"}))["peak"]
    )
    assert str(first(analysis, "baseline").index[0]) == "2026Q1"
    [span] = analysis.card("history", "drivers").chart.spans
    assert (str(span.start), str(span.end)) == ("2020Q1", "2020Q4")
    assert not [x for x in analysis.table("episodes")["to"] if x.year == 2020]

    undone = offered(analysis, "Put 2020 back in")
    assert "left out" not in undone.card("response").subtitle
    assert adverse(undone)["peak"] < adverse(analysis)["peak"] / 2
    assert adverse(offered(undone, "Leave out 2020"))["peak"] == adverse(analysis)["peak"]


@pytest.mark.parametrize(
    ("data", "query", "rows"),
    [(CALM, {}, 143), (DATA, {"dummies": "2020Q2"}, 143), (DATA, {"exclude": "auto,2001Q1"}, 136)],
)
def test_auto_needs_an_outlier_and_no_dummy(tmp_path, data, query, rows):
    assert len(analyse(view_of(data, tmp_path), QUICK | query).table("residuals")) == 4 * rows


def test_a_sample_that_starts_or_ends_in_the_pandemic(tmp_path):
    view = view_of(DATA, tmp_path)
    late = analyse(view, QUICK | {"start": "2020Q2"})
    assert late.card("response").subtitle.endswith("2020Q2 to 2020Q4 left out of the fit")
    early = analyse(view, QUICK | {"end": "2020Q2"}).section("scenario")
    [warning] = [x for x in early.notices if x.level == "warning" and not x.repeated]
    assert warning.remedies[0].changes == {"end": "2019Q4"}
    assert early.cards[0].title.endswith("starts from periods that the fit leaves out")


def test_monthly_data_loses_all_twelve_months(tmp_path):
    data = CALM.set_axis(pd.period_range(end="2025-12", periods=144, freq="M", name="period"))
    data.loc["2020-04", "gap"] -= 14
    periods = analyse(view_of(data, tmp_path), QUICK).table("residuals")["period"]
    assert periods.nunique() == 143 - 13 and not (periods.dt.year == 2020).any()


@pytest.mark.parametrize(("date", "level"), [("2003Q2", "warning"), ("2008Q4", "note")])
def test_no_other_outlier_is_removed_unasked_and_its_remedy_drops_its_lags(tmp_path, date, level):
    data = DATA.copy()
    data.loc[date, "gap"] -= 14
    analysis = analyse(view_of(data, tmp_path), QUICK | {"lags": "2"})
    assert [x.level for x in analysis.report.notices if f"{date} is" in x.text] == [level]
    after = offered(analysis, f"Leave out {date}")
    lost = set(analysis.table("residuals")["period"]) - set(after.table("residuals")["period"])
    assert lost == set(pd.period_range(date, periods=3, freq="Q"))
    assert all(span.end > span.start for span in after.card("history", "drivers").chart.spans)


def test_a_saved_view_keeps_its_figures_and_is_offered_the_new_defaults(tmp_path):
    view = view_of(DATA.assign(gap=-DATA["gap"]), tmp_path)
    today = analyse(view, QUICK)
    view.write_text("format = 1\n" + view.read_text())
    saved, peer = analyse(view, QUICK), VAR(DATA.to_numpy()).fit(1).irf(20).orth_irfs
    assert adverse(saved)["peak"] == pytest.approx(-peer[:, 0, 1].min() / peer[0, 1, 1])
    assert (adverse(saved)["direction"], saved.settings.bands) == ("rise", "percentile")
    assert offered(saved, "today's defaults").table("impact").equals(today.table("impact"))


def test_a_back_test_through_2020_does_not_score_it(tmp_path):
    analysis = analyse(view_of(DATA, tmp_path), QUICK | {"fit_to": "2018Q4", "horizon": "12"})
    table = analysis.table("backtest").set_index("period")
    assert list(table.index[~table["scored"]]) == list(
        pd.period_range("2020Q1", "2021Q1", freq="Q")
    )
    assert analysis.section("backtest").key_figures[-1].value.endswith("of 7")
    assert analysis.card("backtest", "backtest").chart.spans


def test_a_late_rebound_is_neither_the_adverse_direction_nor_counted_as_significant(tmp_path):
    rng, y = np.random.default_rng(0), np.zeros((400, 3))
    for t in range(1, 400):  # losses follow a quick effect of x, less a slow and larger one
        x = 0.3 * y[t - 1, 1] + rng.normal()
        y[t] = 0.9 * y[t - 1, 0] + y[t - 1, 1] - 0.3 * y[t - 1, 2], x, 0.98 * y[t - 1, 2] + x / 2
        y[t, [0, 2]] += 0.05 * rng.normal(size=2)
    index = pd.period_range(end="2019Q4", periods=400, freq="Q", name="period")
    data = pd.DataFrame(y + 20, index, ["write_offs", "x", "z"])
    analysis = analyse(view_of(data, tmp_path), QUICK)
    card, row = analysis.card("response"), adverse(analysis, "x")
    path = card.numbers().frame["Response"]
    assert path[:8].sum() > 0 and -path.min() > path.max()
    assert card.title.startswith(f"A 1-point rise in X raises write-offs by {path.max():.2f}")
    assert card.title.endswith(f"effect reverses in quarter {path.lt(0).idxmax()}")
    assert analysis.report.key_figures[-1].value == row["significant"]


@pytest.mark.parametrize(
    ("name", "formula", "expected"),
    [
        ("u", "UNRATE", ("unemployment", 1)),
        ("gap", "`Unemployment rate`", ("unemployment", 1)),
        ("gap", "-(MGSX)", ("unemployment", -1)),
        ("gap", "100 * (GDPC1 / GDPPOT - 1)", ("gap", -1)),
        ("slack", "hp_gap(ABMI)", ("gap", -1)),
        ("x", "`Real GDP growth`", ("growth", -1)),
        ("x", "yoy(`House Price Index (Level)`)", ("house_prices", -1)),
        ("house_price_inflation", "a", ("house_prices", -1)),
        ("x", "`3-month Treasury rate`", ("interest_rate", 1)),
        ("rate", "FEDFUNDS - yoy(CPIAUCSL)", ("interest_rate", 1)),
        ("rate", "GS10 - GS2", None),
        ("rate", "`Exchange rate`", None),
        ("x", "`CPI inflation rate`", None),
        ("credit_gap", "a", None),
        ("loan_growth", "a", None),
        ("savings_rate", "a", None),
    ],
)
def test_what_a_series_means(name, formula, expected):
    assert meaning_of(name, "", formula) == expected


@pytest.mark.parametrize(
    ("entry", "cause"), [("gapp=rise", "Did you mean 'gap'"), ("gap=up", "Write it as gap=rise")]
)
def test_a_stated_direction_is_checked(tmp_path, entry, cause):
    with pytest.raises(InputError, match=cause):
        analyse(view_of(CALM, tmp_path), QUICK | {"adverse": entry})


def test_seasons_are_noticed_and_a_new_view_allows_for_them(tmp_path):
    data = CALM.copy()
    data.loc[data.index.quarter == 4, "write_offs"] += 0.6
    plain, seasonal = (view_of(x, tmp_path) for x in (CALM, data))
    assert NEEDS.settings_from_data(load_view(plain)) == {}
    assert NEEDS.settings_from_data(load_view(seasonal)) == {"seasonal": True}
    cured = offered(analyse(seasonal, QUICK), "Add seasonal dummies")
    assert not [x for x in cured.report.notices if x.level == "warning"]
    expected = adverse(analyse(plain, QUICK | {"seasonal": "true"}))["peak"]
    assert adverse(cured)["peak"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "formula",
    [
        *("log(x)", "100 * log(x)", "log(x + 0.5)", "log(1 + x / 100)", "logit(x)"),
        *("log(x / (100 - x))", "log(x) - log(100 - x)", "log((x / 100) / (1 - x / 100))"),
    ],
)
def test_logs_and_logits_are_turned_back(formula):
    rates = pd.Series([0.2, 3, 40], pd.period_range("2020Q1", periods=3, freq="Q"))
    modelled = evaluate(formula, lambda _: rates, Scope("quarterly"))
    assert_allclose(scale_of(formula).back(modelled), rates)
    assert scale_of(f"diff({formula})").transform == "none"


def test_losses_in_logs_are_added_up_as_rates(tmp_path):
    data = CALM.assign(write_offs=np.exp(CALM["write_offs"]))
    query = QUICK | {"series.write_offs": "log(write_offs)", "loss": "2"}
    analysis, peer = analyse(view_of(data, tmp_path), query), VAR(CALM.to_numpy()).fit(1)
    total = np.exp(peer.forecast(CALM.to_numpy()[-1:], 20)[:, 0]).sum() / 4
    assert f"add up to {total:.0f}% of loans" in analysis.card("losses", "scenario").title
    irf = peer.irf(20).orth_irfs
    rise = data["write_offs"].mean() * np.expm1(-irf[:, 0, 1] / irf[0, 1, 1])
    assert tuple(adverse(analysis)[["peak", "cumulative"]]) == pytest.approx(
        (rise.max(), rise.sum() / 4)
    )
    path, usual = (np.exp(first(analysis, x, "reverse")) for x in ("path", "baseline"))
    assert (path - usual).sum() / 4 == pytest.approx(2)


def test_a_scenarios_title_gives_its_peak_and_its_own_span_beside_what_followed(tmp_path):
    query = {"end": "2015Q4", "path.gap": "-3,-5,-6,-5,-4,-3,-2,-1"}
    analysis = analyse(view_of(CALM, tmp_path), QUICK | query)
    path, card = first(analysis, "scenario"), analysis.card("scenario", "scenario")
    assert f"a peak of {path.max():.2f}% in {path.idxmax()}" in card.title
    total = f"8 quarters, losses add up to {path[:8].sum() / 4:.1f}% of loans"
    assert total in analysis.card("losses", "scenario").title
    assert_allclose(card.numbers().frame["Actual"][-20:], CALM["write_offs"]["2016":"2020"])
    test = analysis.table("backtest")
    miss = abs(1 - test["conditional"].sum() / test["actual"].sum())
    assert "Fitted up to 2007Q4" in card.note and f"{max(miss, 0.025):.0%}"[:-1] in card.note


def test_a_recession_that_lowers_losses_is_a_doubt(tmp_path):
    view = view_of(CALM.assign(gap=-CALM["gap"]), tmp_path)
    title = analyse(view, QUICK | {"path.gap": "-6,-8,-8"}).card("scenario", "scenario").title
    assert title.startswith("Against economic sense, the scenario leaves write-offs below")


def test_a_late_swing_within_the_band_stays_out_of_the_title(shared, tmp_path):
    card = analyse(real_view("US charge-offs, cards", shared / "real", tmp_path)).card("response")
    assert card.numbers().frame["Response"].iloc[-1] < -0.5
    assert "reverses" not in card.title
    assert "changes sign" in card.note and "band includes zero" in card.note


def test_a_baseline_that_drifts_says_why(tmp_path):
    low, slump = CALM.copy(), CALM.copy()
    low.iloc[-1] = CALM.mean() - [0.7, 0, 0, 0]
    slump.iloc[-1] = CALM.mean() - [0, 4, 0, 0]
    for data, reason in (
        (low, "returns to its long-run level"),
        (slump, "the output gap starts below"),
    ):
        card = analyse(view_of(data, tmp_path), QUICK).card("scenario", "scenario")
        assert "climbs from" in card.title and reason in card.title + card.note


def test_the_reverse_stress_gives_the_chance_from_all_shocks_too(tmp_path):
    section = analyse(view_of(CALM, tmp_path), QUICK | {"loss": "1"}).section("reverse")
    summed = VAR(CALM.to_numpy()).fit(1).irf(11).orth_cum_effects[:, 0] / 4
    for figure, shocks in zip(section.key_figures[-2:], (summed[:, 1:], summed), strict=True):
        assert figure.arithmetic().value == pytest.approx(100 * norm.sf(1 / np.linalg.norm(shocks)))
    assert section.cards[0].title.startswith("The likeliest way for the economy alone")


@pytest.mark.parametrize(
    ("title", "economy", "label", "subject"),
    [
        ("US card charge-offs, 2026 test", "", "Write-offs", "US card charge-offs"),
        ("My view", "United Kingdom", "Write-off rate", "the UK write-off rate"),
        ("Bank losses", "Brazil", "Card arrears", "card arrears in Brazil"),
    ],
)
def test_a_title_names_the_economy_and_the_product(title, economy, label, subject):
    assert subject_of(View(page="stress", title=title, economy=economy), label) == subject


@pytest.mark.parametrize("query", [{"replay": "gap"}, {"measure": "level", "transform": "log"}])
def test_every_key_figure_adds_up_and_five_tabs_stand_open(query):
    analysis = analyse("stress-corporate", QUICK | query | {"size": "2", "max_lags": "1"})
    assert sum(not tab.annex for tab in analysis.report.tabs) == 5
    for tab in analysis.report.tabs:
        if tab.key != "robustness" or "replay" in query:
            check_key_figures(analysis, tab.key)


_PEAKS = {"all loans": 0.51, "business": 0.60, "cards": 2.17, "first mortgages": 0.58}
"""Per point of unemployment, from a separate fit without 2020."""


@pytest.mark.parametrize("name", NAMES)
def test_real_series_need_no_settings(shared, tmp_path, name):
    analysis = analyse(real_view(name, shared / "real", tmp_path), QUICK)
    section, us = analysis.section(), name.startswith("US")
    move = "rise in the unemployment rate raises US" if us else "fall in the output gap raises UK"
    assert section.cards[0].title.startswith(f"A 1-point {move}")
    assert sum(x.level == "warning" for x in section.notices) <= 2
    if peak := _PEAKS.get(name.removeprefix("US charge-offs, ")):
        assert adverse(analysis, "unemployment")["peak"] == pytest.approx(peak, abs=0.005)
