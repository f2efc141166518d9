"""The margins page says only what its inputs can bear."""

import numpy as np
import pandas as pd
import pytest

from dashboard.library import demo
from dashboard.library.view_registry import find_view
from dashboard.library.views import load_view
from dashboard.reports.analysis import analyse
from tests.arithmetic import check_key_figures
from tests.hong_kong import write_view
from tests.reports.test_margins import everything, net, page

POSTED = {"series.time_deposit_rate": "time_deposit_rate / 10", "series.effective_deposit_rate": ""}
HIGH = {"end": str(demo.table("peg").set_index("period")["hibor"].iloc[90:].idxmax())}


def unpriced(**changes):
    view = find_view("margins-estimated").model_copy(update={"settings": {"model": "estimated"}})
    return page(view, **changes)


def standing(analysis, level):
    return [x for x in analysis.section().notices if x.level == level]


def test_no_level_is_headlined_until_todays_pricing_is_given_or_confirmed():
    analysis = unpriced()
    change = net(analysis, "change_bp").min()
    assert f"falls by {-change:.0f} bp" in analysis.card("margins").title
    three = analysis.card("scenarios", "scenarios")
    least, most = np.sort(-np.asarray(three.chart.panels[0].layers[0].y))[[0, -1]]
    assert f"falls by {least:.0f} to {most:.0f} bp" in three.title
    assert "net_bp" not in analysis.card("margins").table.frame
    assert not [x for x in analysis.report.key_figures if "chance" in x.label]
    assert "net_margin_bp" not in analysis.report.signals
    assert not analysis.tab("break_even").offered
    assert analysis.card("map", "break_even").title.startswith("On borrowed pricing")
    for key in ("margins", "causes"):
        assert analysis.card(key).title == unpriced(credit_cost_bp=90).card(key).title

    assert "2005" not in analysis.inputs("margins").summary()
    assert "Hong Kong in 2005" in analysis.inputs("scenarios").summary()

    [prompt] = standing(analysis, "prompt")
    assert f"would mean {demo.table('peg')['lending_rate'].iloc[-1] - 3:.2f}%" in prompt.text
    assert "discount" not in str(
        analysis.inputs("model").summary(analysis.section("model").cards[0].inputs)
    )
    assert list(prompt.asks) == ["new_discount_bp", "portfolio_discount_bp"]
    for changes in ({"new_discount_bp": 200}, {"confirmed": ",".join(prompt.asks)}):
        priced = unpriced(**changes)
        end = f"{net(priced)['new', 'hibor']:.0f}".replace("-", "−")
        assert priced.card("margins").title.endswith(f"to {end} bp, at 2005 costs")
    assert "2005" not in page("margins-estimated").card("margins").title


@pytest.mark.parametrize("product", ["prime", "capped"])
@pytest.mark.parametrize("discount", [0.5, 2.25, 4])
def test_a_series_of_actual_rates_gives_todays_pricing(product, discount):
    rate = f"lending_rate - {discount}"
    series = {"series.mortgage_rate": rate, "series.portfolio_rate": f"{rate} + 0.3"}
    analysis = unpriced(product=product, capped_share=40, **series)
    today = demo.table("peg").iloc[-1]
    margin = 100 * (today["lending_rate"] - discount - today["hibor"]) - 40
    now = net(analysis, "current_bp")
    assert [now["new", "hibor"], now["portfolio", "hibor"]] == pytest.approx([margin, margin + 30])
    assert " goes from " in analysis.card("margins").title
    check_key_figures(analysis)


def test_actual_rates_in_fractions_give_no_pricing():
    analysis = unpriced(**{"series.mortgage_rate": "(lending_rate - 2) / 100"})
    assert " falls by " in analysis.card("margins").title


def test_a_typed_discount_overrules_the_series():
    both = unpriced(new_discount_bp=200, **{"series.mortgage_rate": "lending_rate - 1"})
    assert net(both)["new"].tolist() == pytest.approx(
        net(page("margins-estimated"))["new"].tolist()
    )


def test_a_later_start_leaves_the_scenario_where_it_was():
    peg = demo.table("peg").set_index("period")
    premium = peg["hibor"] - peg["libor"]
    for start in ("", "2012-01", "2019-01"):
        end = page("margins-estimated", start=start).table("paths")["premium"].iloc[-1]
        assert end == pytest.approx(premium.mean())
    old = find_view("margins-estimated").model_copy(update={"format": 1})
    end = page(old, start="2019-01").table("paths")["premium"].iloc[-1]
    assert end == pytest.approx(premium["2019-01":].mean())


def test_a_crisis_that_is_not_named_stays_out_of_the_premiums_mean():
    peg = demo.table("peg").set_index("period")
    spike = {"series.hibor": "hibor + step('2010-01', 0, 9) - step('2010-04', 0, 9)"}
    analysis = page("margins-estimated", **spike)
    calm = (peg["hibor"] - peg["libor"]).drop(peg["2010-01":"2010-03"].index)
    assert analysis.report.signals["mean_premium_bp"] == pytest.approx(100 * calm.mean())
    assert any("leave out 3 extreme months" in x.text for x in standing(analysis, "note"))


def test_a_posted_deposit_rate_is_no_cost_of_funds():
    analysis = page("margins-estimated", **POSTED, **HIGH)
    [warning] = standing(analysis, "warning")
    assert "posted" in warning.text
    assert set(analysis.card("margins").table.frame["funding"]) == {"Interbank funds"}
    assert net(analysis, "posted_rate")["new"].tolist() == [False, True, True]
    paid = page("margins-estimated", **POSTED, **HIGH, **warning.remedies[0].changes)
    assert "Time deposits" in set(paid.card("margins").table.frame["funding"])
    assert not standing(page("margins-estimated", **HIGH), "warning")


def test_a_posted_rate_is_still_known_when_rates_have_fallen_near_zero():
    hibor = demo.table("peg").set_index("period")["hibor"].iloc[60:]
    low = {"end": str(hibor.index[(hibor < 1) & (hibor.rolling(24).max() > 2)][0])}
    [posted] = [
        x for x in standing(page("margins-estimated", **POSTED, **low), "warning") if x.asks
    ]
    assert "% in " in posted.text
    assert not [x for x in standing(page("margins-estimated", **low), "warning") if x.asks]


def test_a_composite_rate_that_is_too_low_is_queried():
    [warning] = standing(page("margins-estimated", composite_rate=0.02, **HIGH), "warning")
    assert "0.02% is too low to be the cost of all funds" in warning.text


@pytest.mark.parametrize(
    "composite",
    [
        {"composite_rate": 1.5},
        {"series.composite_rate": "(hibor + lag(hibor, 2) + lending_rate) / 6"},
    ],
)
def test_a_composite_rate_takes_the_place_of_a_posted_one(composite):
    analysis = page("margins-estimated", funding="time_deposits", **POSTED, **HIGH, **composite)
    today, now = analysis.table("paths").iloc[0], net(analysis, "current_bp")["new"]
    assert list(now.index) == ["hibor", "composite", "own_mix"]
    gross = 100 * (today["lending_rate"] - today["composite_rate"]) - 200
    assert now[1:].tolist() == pytest.approx([gross - 70, gross - 62.5])
    assert not [x for x in standing(analysis, "warning") if "posted" in x.text]
    assert " nan" not in everything(analysis)
    check_key_figures(analysis)


def test_hong_kongs_composite_rate_of_december_2024(shared):
    view = shared / "faults/views/hk-posted-deposit-rate/view.toml"
    assert "(0.08%) must be posted" in standing(page(view), "warning")[0].text
    now = net(page(view, end="2024-12", composite_rate=2.24), "current_bp")["new"]
    assert [now["composite"], now["own_mix"]] == pytest.approx([64, 71], abs=0.6)


def test_hong_kong_opens_on_the_months_since_its_standstill(shared, tmp_path):
    view = load_view(write_view(shared, tmp_path))
    analysis = analyse(view)
    assert "fitted since Aug 2018" in analysis.card("margins").subtitle
    pd.testing.assert_frame_equal(
        analysis.table("models"), page(view, start="2018-08").table("models")
    )
    assert len(standing(analysis, "warning") + standing(analysis, "prompt")) <= 2
    assert "in the latest regime" in analysis.card("back_test", "back_test").title
    assert "too seldom to put a chance on a loss" in analysis.card("margins").note
    assert not [x for x in page(view, new_discount_bp=175).report.key_figures if "%" in x.value]
    whole = page(view, start="1997-01", new_discount_bp=175)
    assert "cannot be projected" in whole.card("margins").title
    assert "probability_negative" not in whole.report.signals
    assert [x.label for x in whole.report.key_figures if "unreliable" not in x.label] == [
        "HIBOR in 12 months"
    ]
    assert whole.card("rates").title.startswith("On an unreliable model, HIBOR moves")
    untitled = analyse(view.model_copy(update={"title": "Our view"}))
    assert untitled.card("margins").title.startswith("Hong Kong, Aug 2026: ")


def test_the_bands_hold_as_often_as_they_should_where_the_model_is_true():
    analysis = page("margins-estimated")
    assert analysis.table("coverage")["coverage"].between(80, 97).all()
    held = analysis.table("back_test").query("over == 'hibor'")["held"].iloc[-20:].sum()
    assert analysis.card("margins").note.endswith(f"held {held} times out of 20.")
    assert "chance below zero" in analysis.report.key_figures[1].label
    assert page("margins-estimated", level=50).table("coverage")["coverage"].between(35, 65).all()


def test_the_range_that_rounding_allows_stands_beside_the_published_margin():
    card = page().card("margins")
    assert "gives −78 bp" in card.note
    assert "allow −84 to −41 bp" in card.note
    for points in (panel.layers[-1] for panel in card.chart.panels):
        assert (np.diff([points.lower, points.y, points.upper], axis=0) > 0).all()
    assert page().card("rounding", "paper").title.startswith("30 of the HKMA's 30")


def test_spreads_are_labelled_as_spreads():
    lines = page("margins-estimated").card("spreads", "history").chart.layers
    assert all(line.name.startswith("Spread over ") for line in lines)


@pytest.mark.parametrize("tab", ["margins", "break_even"])
@pytest.mark.parametrize(
    "make",
    [
        page,
        unpriced,
        lambda: page("margins-capped"),
        lambda: page("margins-capped", book="portfolio", funding="own_mix", time_deposit_share=30),
        lambda: unpriced(**POSTED, **HIGH),
    ],
)
def test_each_key_figure_adds_up(make, tab):
    check_key_figures(make(), tab)
