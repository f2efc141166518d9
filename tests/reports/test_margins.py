from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from dashboard.analyses.margins.study import Outlook
from dashboard.analyses.margins.tabs.paper import paper_outlook, paper_targets_bp
from dashboard.charts.plotly import figure
from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import ErrorCorrection
from dashboard.library import demo
from dashboard.library.published import hkma
from dashboard.reports.analysis import analyse
from tests.hong_kong import write_view

RATES = ("lending_rate", "time_deposit_rate", "effective_deposit_rate")


def page(view="margins-published", **changes):
    return analyse(view, {key: str(value) for key, value in changes.items()})


def net(analysis, column="net_bp", table="margins"):
    return analysis.table(table).set_index(["book", "funding"])[column]


def everything(analysis):
    """All that the page says, once every chart is drawn and every table written."""
    sections = [analysis.section(tab.key) for tab in analysis.report.tabs]
    cards = [card for section in sections for card in section.cards]
    for card in cards:
        assert card.chart is None or figure(card.chart)["data"]
        assert len(card.numbers().frame)
    for name in analysis.report.tables:
        analysis.table(name)
    said = [x for card in cards for x in (card.title, card.subtitle, card.note)]
    said += [notice.text for section in sections for notice in section.notices]
    return "\n".join(said)


def test_table_1_as_recomputed_elsewhere():
    effects = page().table("effects").groupby(["effect", "rate"])["change_bp"].agg(list)
    recomputed = ([57.1, 162.7, 222.0], [85.7, 240.2, 327.0], [67.3, 197.0, 269.9])
    for role, expected in zip(RATES, recomputed, strict=True):
        assert effects["cumulative", role] == pytest.approx(expected, abs=0.051)
    assert effects["cumulative", "hibor"] == pytest.approx([120, 316, 426])
    assert effects["long_term", "hibor"] == pytest.approx([120, 316, 426])


@pytest.mark.parametrize("term", ["short_term", "long_term"])
def test_table_1s_other_rows_follow_from_the_larger_rise_that_the_paper_used(term):
    effects = paper_outlook().effects_bp(np.array([120, 355, 488]) - 120 - 197.0)[term]
    for role, printed in hkma()[f"{term}_bp"].items():
        # Half a unit in a coefficient's second decimal, and in the printed figure.
        assert (np.abs(effects[role] - printed) <= 0.005 * effects["hibor"] + 0.5).all()


def test_table_1_lies_inside_the_range_that_rounding_allows():
    outlook, rng = paper_outlook(), np.random.default_rng(0)
    changes = []
    for _ in range(150):
        models = {
            role: ErrorCorrection(
                {term: b + rng.choice([-0.005, 0.005]) for term, b in model.estimates.items()}, {}
            )
            for role, model in outlook.market.models.items()
        }
        nudged = Outlook(replace(outlook.market, models=models), outlook.settings)
        changes.append([nudged.effects_bp(paper_targets_bp())["cumulative"][x] for x in RATES])
    printed = np.array([hkma()["cumulative_bp"][role] for role in RATES])
    assert (np.min(changes, axis=0) < printed).all()
    assert (printed < np.max(changes, axis=0)).all()


def test_rates_drift_with_no_shock():
    paths = page(libor_change_bp=0, premium_target_bp=-197).table("paths")[list(RATES)]
    drift = 100 * (paths.iloc[-1] - paths.iloc[0])
    assert drift.tolist() == pytest.approx([-17.3, -7.3, -14.8], abs=0.051)
    assert net(page(), "drift_bp", "causes")["new", "hibor"] == pytest.approx(-17.3, abs=0.051)


def test_all_of_table_2_follows_from_table_1s_published_changes():
    outlook = paper_outlook()
    paths = {
        role: hkma()["levels"][role] + np.outer(changes, [0, 0.01])
        for role, changes in hkma()["cumulative_bp"].items()
    }
    after = {
        ("new", "hibor"): [16, -78, -131],
        ("new", "time_deposits"): [76, 31, 6],
        ("new", "deposit_mix"): [103, 80, 67],
        ("portfolio", "hibor"): [76, -18, -71],
        ("portfolio", "time_deposits"): [136, 91, 66],
        ("portfolio", "deposit_mix"): [163, 140, 127],
    }
    before = [
        [200, -70, 130, -30, -10, 90],
        [200, -37, 163, -30, -10, 123],
        [200, -33, 167, -30, -10, 127],
        [260, -70, 190, -30, -10, 150],
        [260, -37, 223, -30, -10, 183],
        [260, -33, 227, -30, -10, 187],
    ]
    accounts = page().table("accounts").groupby(["book", "funding"]).first()
    for (key, expected), today in zip(after.items(), before, strict=True):
        assert outlook.margin(key, paths)[:, -1] == pytest.approx(expected)
        assert hkma()["net_bp"][key[0]][key[1]] == expected
        assert accounts.loc[key, "pricing_bp":"current_bp"].tolist() == pytest.approx(today)


def test_published_figures_are_shown_only_where_they_apply():
    assert "paper:\xa0−131" in page(premium_target_bp=109).report.key_figures[0].label
    for change in ({"libor_change_bp": 125}, {"months": 6}, {"cash_rebate": 1}):
        assert "paper" not in page(**change).report.key_figures[0].label


@given(
    st.integers(-500, 500),
    st.integers(-400, 400),
    st.sampled_from(["prime", "capped"]),
    st.sampled_from(["", 0]),
)
def test_the_causes_sum_to_the_change(libor, premium, product, floor):
    analysis = page(
        libor_change_bp=libor, premium_target_bp=premium, product=product, deposit_floor=floor
    )
    causes = analysis.table("causes")
    total = causes[["current_bp", "drift_bp", "libor_bp", "premium_bp"]].sum(axis=1)
    assert total.tolist() == pytest.approx(net(analysis).tolist(), abs=1e-9)


def test_each_cause_is_nil_without_its_shock():
    assert not net(page(libor_change_bp=0), "libor_bp", "causes").round(9).any()
    assert not net(page(premium_target_bp=-197), "premium_bp", "causes").round(9).any()


def test_the_own_mix_is_the_weighted_mean_of_the_pure_ones():
    margins = net(page(interbank_share=40, time_deposit_share=25))["new"]
    pure = margins[["hibor", "time_deposits", "deposit_mix"]]
    assert margins["own_mix"] == pytest.approx(pure @ np.array([0.4, 0.15, 0.45]))


def test_the_rebate_falls_on_new_loans_until_it_is_written_off():
    plain, rebated = (net(page(months=40, cash_rebate=x), table="margin_paths") for x in (0, 1))
    cost = plain - rebated
    new = cost.xs(("new", "hibor")).tolist()
    assert new == pytest.approx([100 / 3] * 37 + [0] * 4)
    assert not cost["portfolio"].any()
    assert "of 0.25% costs 8 bp" in page(cash_rebate=0.25).card("rebate", "pricing").title


def test_the_capped_margin_is_constant_until_the_cap_binds():
    analysis = page(product="capped")
    paths, cap = analysis.table("paths"), analysis.table("cap")
    linked, ceiling = paths["hibor"] + 1.30, paths["lending_rate"] - 1.75
    assert cap["cap_binds"].tolist() == (linked > ceiling).tolist() == [False] * 10 + [True] * 3
    expected = 130 - 40 - 100 * np.maximum(linked - ceiling, 0)
    assert analysis.table("margin_paths")["net_bp"][:13].tolist() == pytest.approx(
        expected.tolist()
    )
    assert "binds from Nov 2005" in analysis.card("cap", "pricing").title
    assert "does not bind" in page(cap_discount_bp=0).card("cap", "pricing").title
    assert "now and throughout" in page(cap_discount_bp=400).card("cap", "pricing").title


@pytest.mark.parametrize("product", ["prime", "capped"])
def test_the_break_even_points_and_the_maps_line_leave_nothing(product):
    analysis = page(product=product)
    row = analysis.table("break_even").iloc[0]
    line = analysis.card("map", "break_even").chart.overlay[0]
    scenarios = [{key: row[key]} for key in ("libor_change_bp", "premium_target_bp")]
    scenarios.append({"libor_change_bp": line.x[0], "premium_target_bp": line.y[0]})
    for scenario in scenarios:
        assert net(page(product=product, **scenario)).iloc[0] == pytest.approx(0, abs=1e-6)


def test_the_month_in_which_the_margin_turns_negative():
    paths = page().table("paths")
    month = (100 * (paths["lending_rate"] - paths["hibor"]) < 340).idxmax()
    assert f"turns negative in month {month} " in page().card("map", "break_even").title
    assert "already" in page(credit_cost_bp=200).card("map", "break_even").title
    assert "stays above" in page(funding="deposit_mix").card("map", "break_even").title


def test_a_path_by_quarter_and_an_early_move():
    assert net(page(libor_path_bp="30,60,90,120")).tolist() == pytest.approx(net(page()).tolist())
    paths = page(libor_path_bp="150, 0", move_months=3).table("paths")
    assert (paths["libor"][[3, 6, 12]] - 2.67).tolist() == pytest.approx([1.5, 0, 0])
    assert paths["premium"][3:].tolist() == pytest.approx([-0.01] * 10)


def test_a_negative_deposit_rate_is_flagged_and_can_be_floored():
    falling = {"libor_change_bp": -200, "premium_target_bp": -197}
    remedy = page(**falling).section().notices[0].remedies[0]
    floored = page(**falling, **remedy.changes)
    assert floored.table("paths")[list(RATES[1:])].min().tolist() == [0, 0]
    assert not floored.section().notices
    assert net(floored)["new", "deposit_mix"] < net(page(**falling))["new", "deposit_mix"]


def test_the_chance_of_a_loss_agrees_with_the_band_and_the_central_path():
    row = page("margins-estimated").table("margins").iloc[0]
    assert row["lower_bp"] < row["net_bp"] < row["upper_bp"]
    for edge, chance, within in (("lower_bp", 5, 0.2), ("net_bp", 50, 4), ("upper_bp", 95, 0.2)):
        at_edge = page("margins-estimated", new_discount_bp=200 + row[edge])
        assert at_edge.report.signals["probability_negative"] == pytest.approx(chance, abs=within)


def test_the_demo_recovers_the_models_that_made_it():
    table = page("margins-estimated", lags=1).table("models")
    truth = [hkma()["models"][row.model][row.term][0] for row in table.itertuples()]
    assert ((table["estimate"] - truth).abs() < 3.5 * table["std_error"]).all()


def test_the_splice_joins_at_the_date_set_and_reports_its_step():
    peg = demo.table("peg").set_index("period")
    analysis = page("margins-capped", splice_date="2020-01", fallback_spread_bp=90)
    libor = analysis.table("history").set_index("period")["libor"]
    assert libor[:"2019-12"].tolist() == pytest.approx(peg["term_rate"][:"2019-12"].tolist())
    successor = peg["overnight_rate"] + 0.9
    assert libor["2020-01":].tolist() == pytest.approx(successor["2020-01":].tolist())
    step = 100 * (successor - peg["term_rate"])["2019-12"]
    warning = next(n for n in analysis.section().notices if n.level == "warning")
    assert f"in Dec 2019, is +{step:.0f} bp" in warning.text
    lines = [line.name for line in analysis.card("levels", "history").chart.layers]
    assert lines[-2:] == ["Anchor rate", "Overnight rate +90 bp"]


@pytest.mark.parametrize("window", [{"end": "2015-12"}, {"start": "2024-01"}])
def test_a_sample_may_lie_on_one_side_of_the_splice(window):
    said = everything(page("margins-capped", **window))
    assert ("wholly after the join" in said) == ("start" in window)
    assert "The step" not in said


def test_renamed_rates_leave_no_trace_of_hong_kong():
    said = everything(page("margins-estimated", local_label="CIBOR", anchor_label="Euribor"))
    assert "CIBOR moves by" in said
    assert "with Euribor +120 bp" in said
    assert "HIBOR" not in said
    assert "LIBOR" not in said


@pytest.mark.parametrize(
    "changes",
    [
        {"start": "2024-10"},
        {"method": "two_step", "months": 1, "crisis": "2008-09,2009-06"},
        {"series.time_deposit_rate": "", "series.effective_deposit_rate": "", "months": 120},
    ],
)
def test_every_tab_copes_with_unusual_views(changes):
    said = everything(page("margins-estimated", **changes))
    assert "n/a" not in said
    assert " nan" not in said


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"splice_date": "2010-01"}, "between 2018-04 and 2023-07"),
        ({"splice_date": "2021"}, "spans several"),
        ({"crisis": "2009-01,2008-01"}, "first month, then its last"),
        ({"crisis": "1990,2030"}, "under a year"),
        ({"libor_path_bp": "50,lots"}, "row 2"),
        ({"series.time_deposit_rate": "", "funding": "time_deposits"}, "no deposit rate"),
        ({"series.time_deposit_rate": "0.01"}, "Time deposit rate: It never moved"),
        ({"series.lending_rate": "hibor"}, "are the same series"),
        ({"local_label": "x" * 41}, "at most 40"),
        ({"start": "2026-05"}, "too short"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        page("margins-capped", **changes)


def test_hong_kong_to_2005_in_one_step_and_two(shared):
    view = shared / "cases" / "hk-estimated" / "view.toml"
    for method, expected in (("one_step", 0.73), ("two_step", 0.60)):
        terms = page(view, method=method).table("models").set_index(["model", "term"])["estimate"]
        assert terms["lending_rate", "long_run"] == pytest.approx(expected, abs=0.005)
    analysis = page(view)
    residuals = market_residuals(analysis)
    box = sm.stats.acorr_ljungbox(residuals, [6, 12]).to_numpy().ravel()
    assert analysis.table("fit").loc[0, "q6":"q12_p_value"].tolist() == pytest.approx(box)
    assert not [n for n in analysis.section().notices if n.level == "warning"]


def market_residuals(analysis):
    x = analysis.table("history")
    change = x["lending_rate"].diff()
    terms = [x[["lending_rate", "hibor"]].shift(), x[["libor", "premium"]].diff(), change.shift()]
    regressors = sm.add_constant(pd.concat([*terms, x["crisis"] * 1.0], axis=1).to_numpy())
    return sm.OLS(change.to_numpy(), regressors, missing="drop").fit().resid


def test_a_short_sample_is_refused_or_flagged():
    with pytest.raises(InputError, match="at least 24 months"):
        page("margins-estimated", start="2020-01", end="2020-09")
    for end, flagged in (("2022-12", True), ("2024-12", False)):
        notices = page("margins-estimated", start="2020-01", end=end).section().notices
        assert any("rest on only" in x.text for x in notices if x.level == "warning") == flagged


def test_a_window_longer_than_the_sample_offers_one_that_fits():
    short = {"start": "2020-01", "end": "2023-12"}
    [way] = page("margins-estimated", **short).section("stability").notices[-1].remedies
    assert page("margins-estimated", **short, **way.changes).section("stability").cards


def test_rates_that_were_read_before_still_credit_their_source():
    for _ in range(2):
        analysis = page("margins-capped", end="2025-03")
        assert analysis.synthetic
        assert analysis.data.as_of == pd.Period("2025-03")
    lower = page("margins-capped", end="2025-03", **{"series.sofr": "overnight_rate - 1"})
    assert lower.table("paths")["libor"][0] == pytest.approx(
        analysis.table("paths")["libor"][0] - 1
    )


def test_hong_kong_today(shared, tmp_path):
    view = write_view(shared, tmp_path)
    analysis = page(view, product="capped")
    said, history = everything(analysis), analysis.table("history").set_index("period")
    folder = shared / "real" / "hk"
    daily = [
        pd.read_csv(folder / name, index_col=0, parse_dates=True, na_values=".").iloc[:, 0]
        for name in ("fred_usd_libor_3m_daily.csv", "fred_sofr_daily.csv")
    ]
    libor, sofr = (x.groupby(x.index.to_period("M")).mean() for x in daily)
    assert history.index[-1] == sofr.index[-1]
    assert history["libor"].iloc[-1] == pytest.approx(sofr.iloc[-1] + 0.26161)
    assert f"Oct 2019, is +{100 * (sofr - libor)['2019-10'] + 26.161:.0f} bp" in said
    assert "It never moved from 5% between Dec 2008 and Aug 2018" in said
    assert any("has broken down" in n.text for n in page(view, regime="all").section().notices)
    # Windows that end just after the standstill fit explosive models, which must not be drawn.
    assert analysis.table("rolling")["first_year"].abs().max() < 150
    with pytest.raises(InputError, match="never moved from 5%"):
        page(view, start="2009-01", end="2017-12")
