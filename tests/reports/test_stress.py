"""The stress page's report: its impacts, variables, robustness and guards."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from dashboard.analyses.stress import bands, fitting, study
from dashboard.analyses.stress.tabs.published import unit_responses
from dashboard.analyses.stress.variants import variants
from dashboard.compute.errors import InputError
from dashboard.library.demo.economy import cycle
from dashboard.reports.address import encode_changes
from dashboard.reports.analysis import analyse
from tests.simulated_var import sample, view_of

QUICK = {"draws": "100"}


def peak(analysis, shock="gap", direction="fall"):
    return analysis.table("impact").set_index(["shock", "direction"]).loc[shock, direction]


def warning(analysis, words):
    [found] = [x for x in analysis.report.notices if words in x.text and x.level == "warning"]
    return found


def test_the_demos_sectors_add_up_and_its_var_finds_the_laws_that_made_it():
    system = cycle()
    sectors = sum(
        system[f"{x}_write_offs"] * system[f"{x}_loans"] for x in ("corporate", "household")
    )
    assert_allclose(sectors, system["write_offs"] * system["loans"])
    assert system.filter(regex="write_offs|arrears").min().min() > 0
    analysis = analyse("stress-corporate", QUICK)
    terms = analysis.table("coefficients").set_index(["equation", "term"]).loc["write_offs"]
    for term, truth in (("gap.l1", -0.2), ("write_offs.l1", 0.45), ("inflation.l1", 0)):
        assert abs(terms["estimate"][term] - truth) < 3 * terms["std_error"][term]
    path = analyse("stress-aggregate", QUICK).card("response").numbers().frame["Response"]
    assert path.min() > -0.15 * path.max()


def test_table_a_gives_the_papers_timing():
    path = -unit_responses()[:, 0, 1]
    assert (path.argmax(), round(path.max(), 3)) == (4, 0.030)
    paper = analyse("stress-aggregate", QUICK).section("paper")
    assert "None of it comes from this view" in paper.notices[-1].text
    assert all("Hoggarth" in card.credit for card in paper.cards)


def test_sizing_or_turning_a_shock_refits_nothing(monkeypatch):
    before = analyse("stress-aggregate", QUICK).card("response").numbers().frame["Response"]
    monkeypatch.setattr(bands, "bootstrap_models", None)
    monkeypatch.setattr(fitting, "fit_var", None)
    card = analyse("stress-aggregate", QUICK | {"size": "8", "direction": "rise"}).card("response")
    assert_allclose(card.numbers().frame["Response"], -8 * before)
    assert card.title.startswith("An 8-point rise in the output gap lowers write-offs")


def test_impacts_are_statsmodels_responses_as_shares_and_totals(tmp_path):
    data = sample(130, 0)
    responses = VAR(data.to_numpy()).fit(1).irf(20).orth_irfs
    path = -responses[:, 0, 1] / responses[0, 1, 1]
    amounts = QUICK | {"loans": "1200", "tier1": "100", "profit": "30"}
    for measure, a_year in (("annual_rate", 1), ("period_rate", 4)):
        analysis = analyse(view_of(data, tmp_path), amounts | {"measure": measure})
        row = peak(analysis)
        assert (row["peak"], row["horizon"]) == pytest.approx((path.max(), path.argmax()))
        assert row["share_of_tier1"] == pytest.approx(12 * a_year * path.max())
        assert row["share_of_profit"] == pytest.approx(40 * a_year * path.max())
        assert row["cumulative"] == pytest.approx(a_year * path.sum() / 4)
    lower = analysis.card("response").numbers().frame["95% band, from"]
    assert row["significant"] == f"1–{lower[1:].gt(0).idxmin() - 1}"

    fall = max(data["gap"].diff(n).mul(-1).max() for n in range(1, 17))
    worst = analysis.table("episodes").iloc[0]
    assert (worst["swing"], worst["peak"]) == pytest.approx((-fall, fall * path.max()))
    named = analyse(analysis.view, {"episode_from": "2000Q1", "episode_to": "2001"})
    assert named.table("episodes")["swing"][0] == pytest.approx(
        data.gap["2001Q4"] - data.gap["2000Q1"]
    )
    assert "cumulative" not in peak(analyse(analysis.view, {"measure": "level"}))


def test_series_are_added_removed_and_reordered():
    order = ["output_gap", "unemployment", "write_offs"]
    analysis = analyse(
        "stress-aggregate",
        QUICK | {"variables": "gap,unemployment,write_offs", "dummies": "", "exclude": ""},
    )
    responses = VAR(cycle().loc["1993":, order].to_numpy()).fit(1).irf(20).orth_irfs
    assert peak(analysis)["peak"] == pytest.approx((-responses[:, 2, 0] / responses[0, 0, 0]).max())
    assert analysis.card("grid", "grid").chart.panels[1].title.endswith(": Output gap")
    with pytest.raises(InputError, match="Did you mean 'unemployment'") as error:
        analyse("stress-aggregate", {"variables": "write_offs,unemploymnt"})
    assert error.value.field == "variables"


def test_feedback_is_found_where_there_is_some(tmp_path):
    data = sample(130, 0)
    assert "no feedback" in analyse(view_of(data, tmp_path), QUICK).card("granger", "model").title
    data["inflation"] += 2 * data["write_offs"].shift(fill_value=1)
    title = analyse(view_of(data, tmp_path), QUICK).card("granger", "model").title
    assert re.match(
        r"The past of the output gap.* helps to predict write-offs; .* feedback to inflation", title
    )


def test_every_kind_of_variant_is_tried_and_is_what_the_page_would_show():
    analysis = analyse("stress-spliced", QUICK)
    table = analysis.table("robustness")
    tried = variants(study.study_of(analysis.view, analysis.settings, analysis.data))
    groups = table.groupby("group")["variant"].agg(list)
    assert len(groups) == 9 and table["peak"].notna().all()
    assert groups["Interpolation"] == ["Quadratic", "Seasonal pattern"]
    assert len(groups["Measures of slack"]) == 4
    assert table["peak"].is_unique
    adoptable = table[table["variant"] != "Local projections"].iloc[1:]
    for row in adoptable.drop_duplicates("group", keep="last").index:
        shown = peak(analyse(analysis.view, encode_changes(tried[row - 1].changes)))
        columns = ["peak", "lower", "upper"]
        assert list(table.loc[row, columns]) == pytest.approx(list(shown[columns]))
    assert " survives: " in analysis.card("robustness", "robustness").title


def test_on_uk_data_a_filtered_gap_and_2020_are_both_exposed(shared, tmp_path):
    case = shared / "cases/uk-corporate-stress"
    files = [str(case / "uk_quarterly.csv"), str(shared / "real/uk/ons_gdp_abmi.csv")]
    text = re.sub(r"files = .*|end = .*", "", (case / "view.toml").read_text())
    (view := tmp_path / "uk.toml").write_text(f"files = {files}\n{text}")
    official = analyse(view, QUICK | {"output": "ABMI", "exclude": ""})
    fitted = official.table("robustness").dropna(subset="peak")
    survives = (fitted["peak"] / fitted["peak"][0]).between(0.5, 2) & (fitted["lower"] > 0)
    verdict = f"does not survive {(~survives).sum()} of {len(fitted) - 1} variants"
    assert verdict in official.card("robustness", "robustness").title
    peaks = official.table("robustness").set_index("variant")["peak"]
    assert peaks["Hodrick–Prescott gap"] < peaks["As set"] / 10

    filtered = analyse(view, QUICK | {"series.gap": "hp_gap(ABMI)", "exclude": ""})
    assert warning(filtered, "Hodrick–Prescott")
    notice = warning(filtered, "2020Q2 is")
    assert notice.remedies[1].label == "End in 2019Q4"
    for remedy in notice.remedies:
        after = peak(analyse(filtered.view, encode_changes(remedy.changes)))["peak"]
        assert after > 5 * peak(filtered)["peak"]
        assert f"{after:.2f} if you" in notice.text


def spike(data):
    data.loc["2020Q2", "gap"] -= 12


def step(data):
    data.loc["2005Q2":, "inflation"] += 6


def shift(data):
    data.loc["2005Q2":, "write_offs"] += 0.8


def explosion(data):
    data["rate"] += 1.02 ** np.arange(len(data)) * 10


@pytest.mark.parametrize(
    ("fault", "query", "words"),
    [
        (spike, {"exclude": ""}, "2020Q2 is"),
        (step, {"lags": "2"}, "a break in inflation"),
        (shift, {}, "a break in write-offs"),
        (explosion, {}, "unstable"),
        (lambda data: None, {"start": "2012Q1", "lags": "4"}, "very few"),
        (lambda data: None, {"start": "2011Q1", "bands": "percentile"}, "far more often"),
    ],
)
def test_a_fault_is_explained_and_its_first_remedy_removes_it(tmp_path, fault, query, words):
    data = sample(130, 0)
    query = QUICK | {"bands": "bias_corrected"} | query
    clean = analyse(view_of(data, tmp_path), QUICK | {"bands": "bias_corrected"})
    assert not clean.report.notices
    fault(data)
    analysis = analyse(view_of(data, tmp_path), query)
    remedy = warning(analysis, words).remedies[0]
    cured = analyse(analysis.view, encode_changes(remedy.changes))
    assert not [x.text for x in cured.report.notices if x.level == "warning"]


def test_a_short_sample_compares_fewer_lags_and_says_so(tmp_path):
    analysis = analyse(view_of(sample(22, 0), tmp_path), QUICK | {"lags": "aic"})
    assert list(analysis.table("lags")["lags"]) == [1, 2]
    assert "too short to compare more than 2" in analysis.card("lags", "model").note
    assert all(isinstance(analysis.table(name), pd.DataFrame) for name in analysis.report.tables)


def test_results_do_not_depend_on_what_the_series_are_called(tmp_path):
    data, query = sample(60, 0), QUICK | {"dummies": "1995Q4", "fit_to": "2002"}
    plain = analyse(view_of(data, tmp_path), query)
    odd = analyse(
        view_of(data.set_axis(["A", "constant", "dummy", "baseline"], axis=1), tmp_path), query
    )
    for name in ("coefficients", "responses", "history", "forecast", "backtest"):
        assert_allclose(*(x.table(name).select_dtypes(float) for x in (plain, odd)))


def test_a_back_test_that_cannot_be_fitted_spoils_no_other_table(tmp_path):
    data = sample(40, 0)
    data.iloc[:33, 3] = 0.5
    analysis = analyse(view_of(data, tmp_path), QUICK)
    assert analysis.table("backtest").empty
    with pytest.raises(InputError, match="cannot be fitted up to 1997Q2"):
        analysis.section("backtest")


@pytest.mark.parametrize(
    ("periods", "query", "labels"),
    [
        (130, {"start": "2020Q3"}, ["Use the whole period", "Leave out inflation and rate"]),
        (20, {"lags": "4"}, ["Use 1 lag", "Leave out inflation and rate"]),
        (13, {"lags": "4", "series.rate": "2 * gap"}, ["Use 1 lag, leave out rate"]),
        (40, {"series.inflation": "2 * gap"}, ["Leave out inflation"]),
        (4, {}, []),
    ],
)
def test_a_model_that_cannot_be_fitted_offers_changes_that_fit(tmp_path, periods, query, labels):
    view = view_of(sample(periods, 0), tmp_path)
    with pytest.raises(InputError, match=r"too short|collinear") as error:
        analyse(view, QUICK | query)
    assert [way.label for way in error.value.remedies] == labels
    for way in error.value.remedies:
        assert analyse(view, QUICK | query | encode_changes(way.changes)).section().cards


def test_a_first_series_that_is_unlike_annual_losses_is_queried_until_the_view_says(tmp_path):
    def warnings(view, **query):
        notices = analyse(view, QUICK | query).report.notices
        return [x for x in notices if "to be losses" in x.text and x.level == "warning"]

    data = sample(130, 0)
    assert not warnings(view_of(data, tmp_path))
    stock = view_of(data.rename(columns={"write_offs": "arrears"}), tmp_path)
    assert "cumulative" not in peak(analyse(stock, QUICK))
    stock.write_text("format = 1\n" + stock.read_text())
    [doubt] = warnings(stock)
    assert "seems to be a stock" in doubt.text
    assert not warnings(stock, **encode_changes(doubt.remedies[0].changes))

    share = view_of(data, tmp_path)
    share.write_text(share.read_text().replace('"write_offs"', '"100 * write_offs / rate"'))
    assert "4 times as large" in warnings(share)[0].text
    assert not warnings(share, measure="annual_rate")


def test_a_response_against_a_series_meaning_is_headlined_as_a_doubt(tmp_path):
    data = sample(130, 0)
    assert "Against" not in analyse(view_of(data, tmp_path), QUICK).card("response").title
    view = view_of(data.assign(gap=-data["gap"]), tmp_path)
    for direction, claim in (
        ("adverse", "fall in the output gap lowers"),
        ("rise", "rise in the output gap raises"),
    ):
        title = analyse(view, QUICK | {"direction": direction}).card("response").title
        assert title.startswith(f"Against economic sense, a 1-point {claim} write-offs")
    stated = analyse(view, QUICK | {"adverse": "gap=rise"})
    assert stated.card("response").title.startswith("A 1-point rise in the output gap raises")
    assert peak(stated, direction="rise")["adverse"] == "true"


def test_a_shock_that_does_no_harm_gets_no_verdict_on_its_peak(tmp_path):
    query = QUICK | {"direction": "rise", "horizon": "1"}
    analysis = analyse(view_of(sample(130, 0), tmp_path), query)
    assert analysis.report.key_figures[-1].value == "Quarter 1 only"
    section = analysis.section("robustness")
    assert not section.cards and "never raises write-offs" in section.notices[-1].text
