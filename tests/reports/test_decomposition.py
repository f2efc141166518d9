import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.analyses.decomposition.report import what_if
from dashboard.analyses.ftp.curve import transfer_curve
from dashboard.compute.errors import InputError
from dashboard.library.view_registry import serve_views
from dashboard.reports.analysis import analyse
from tests.validation.check_lending import uk_view

SERIES = """period,loan,money,cds,late,policy,bond,losses,cards,stock,deposits
2007-06,6.0,5.5,0.1,1.5,5.0,4.8,0.10,0.2,6.2,3.0
2007-07,6.0,5.5,0.1,1.5,5.0,4.8,0.20,0.2,6.2,3.0
2007-08,4.0,1.0,1.5,3.0,0.5,2.0,0.25,1.0,3.0,0.4
"""
VIEW = """page = "decomposition"
files = ["s.csv"]
confirmed = [
  "ltv", "recovery", "pd_scale", "capital_ratio", "risk_weight", "cost_of_capital", "deposit_share"
]
[labels]
rate = "Tracker rate"
reference_rate = "3-month rate"
[series]
rate = "loan"
reference_rate = "money"
credit_spread = "cds"
arrears = "late"
policy_rate = "policy"
retail_rate = "bond"
write_offs = "losses"
existing_rate = "stock"
deposit_rate = "deposits"
"""
PANEL = """date,lender,rate,cds,share
2007-06,North,5,0.2,30
2007-06,South,7,0.6,10
2007-07,North,5,0.2,30
2007-07,South,9,,10
"""


@pytest.fixture
def view(tmp_path):
    (tmp_path / "s.csv").write_text(SERIES)
    (tmp_path / "mine.toml").write_text(VIEW)
    return tmp_path / "mine.toml"


def latest(view, query=None):
    return analyse(view, query).table("decomposition").iloc[-1]


def steps(card):
    return {step.label: step.value for step in card.chart.steps}


def test_the_quick_what_if_equals_the_pages_own(view):
    base = analyse(view, {"operating_cost_bp": "20", "pd_multiplier": "2"})
    query = {"operating_cost_bp": "20", "pd_multiplier": "3", "funding_shift_bp": "45"}
    signals = analyse(view, query).report.signals
    found = what_if(base.view, base.settings, base.data)(3, 45)
    assert found == pytest.approx(
        {name: signals[name] for name in ("residual_bp", "required_rate")}
    )


def test_what_changed_by_hand(view):
    analysis = analyse(view)
    spread = {
        "Money-market spread": 0,
        "Credit spread": 140,
        "Expected loss": 14,
        "Capital charge": 0,
        "Residual": 96,
    }
    rate_card, spread_card, _ = analysis.section("changes").cards
    assert steps(rate_card) == pytest.approx({"Policy rate": -450, **spread, "Total change": -200})
    assert steps(spread_card) == pytest.approx(spread | {"Total change": 250})
    assert (
        rate_card.title
        == "From Jun 2007 to Aug 2007 the rate fell 200 bp, led by the policy rate (−450 bp)"
    )
    assert "rose 250 bp" in spread_card.title
    swapped = analyse(view, {"since": "2007-08", "date": "2007-06"})
    assert steps(swapped.card("rate_change", "changes")) == steps(rate_card)
    assert analyse(view, {"date": "2007-07"}).card("rate_change", "changes").title == (
        "From Jun 2007 to Jul 2007 the rate was unchanged"
    )


@settings(max_examples=8)
@given(
    st.lists(st.integers(0, 270), min_size=2, max_size=2, unique=True),
    st.sampled_from(["decomposition-tracker", "decomposition-personal"]),
    st.integers(0, 100),
    st.integers(-50, 50),
)
def test_every_waterfall_ends_at_the_change_in_what_it_splits(offsets, name, retail, shift):
    first, last = (pd.Period("2003-01") + offset for offset in sorted(offsets))
    query = {"since": first, "date": last, "retail_share": retail, "funding_shift_bp": shift}
    analysis = analyse(name, {key: str(value) for key, value in query.items()})
    series = analysis.data.frame(list(analysis.view.series))
    moved = 100 * (series.loc[last] - series.loc[first])
    wholesale = moved["reference_rate"] + moved["credit_spread"]
    for tab, card, change in (
        ("changes", "rate_change", moved["rate"]),
        ("changes", "spread_change", moved["rate"] - moved["policy_rate"]),
        (
            "margin",
            "margin_change",
            moved["existing_rate"] - 0.7 * moved["deposit_rate"] - 0.3 * wholesale,
        ),
    ):
        *parts, total = steps(analysis.card(card, tab)).values()
        assert [sum(parts), total] == pytest.approx([change] * 2, abs=1e-8)


def test_the_rate_and_spread_of_a_panel_are_weighted_over_the_same_lenders(view):
    view.with_name("p.csv").write_text(PANEL)
    view.write_text(VIEW + '[panel]\nfile = "p.csv"\ncredit_spread = "cds"\nweight = "share"')
    both = analyse(view, {"series.rate": "", "series.credit_spread": ""})
    assert both.table("decomposition")[["rate", "funding"]].to_numpy() == pytest.approx(
        np.array([[5.5, 5.8], [5, 5.7]])
    )
    assert any("credit spread: 1 lender-period" in x.text for x in both.section().notices)
    assert latest(view, {"series.rate": ""})["rate"] == 6
    assert latest(view, {"series.credit_spread": ""})["funding"] == pytest.approx(5.7)


def test_a_panel_in_basis_points_or_short_of_a_weight_gets_a_warning(view):
    view.with_name("p.csv").write_text(
        "date,lender,cds,share\n2007-06,North,20,30\n2007-07,North,60,30\n2007-07,South,60,\n"
    )
    panel = '[panel]\nfile = "p.csv"\nrate = ""\ncredit_spread = "cds"\nweight = "share"\n'
    for scale, doubted in (("", True), ("scale = { credit_spread = 0.01 }", False)):
        view.write_text(VIEW + panel + scale)
        notices = analyse(view, {"series.credit_spread": ""}).section().notices
        warnings = " ".join(x.text for x in notices if x.level == "warning")
        assert ("scale = { credit_spread = 0.01 }" in warnings) == doubted
        assert "In 1 month the panel gives no mean, for want of weights" in warnings


def test_blended_funding_epsilon_and_the_mark_up(view):
    assert latest(view, {"retail_share": "40"})["funding"] == pytest.approx(0.6 * 2.5 + 0.4 * 2)
    unsecured = {"product": "unsecured", "series.card_write_offs": "cards"}
    assert latest(view, unsecured)["expected_loss"] == pytest.approx(0.25 * 3 * 0.9)
    costed = analyse(view, {"operating_cost_bp": "120", "fee_income_bp": "20"})
    row = costed.table("decomposition").iloc[-1]
    assert [row["residual"], row["mark_up"]] == pytest.approx([0.94, -0.06])
    assert "fell 6 bp short of all its costs" in costed.card("components").title
    bars = [layer.y[-1] for layer in costed.card("components").chart.layers[:6]]
    assert sum(bars) == pytest.approx(4)


def test_a_schedule_of_risk_weights_bounds_the_ltv_that_sensitivity_tries(view):
    schedule = {
        "risk_weights": json.dumps([{"start": "2007-08", "ltv_below": 78, "risk_weight": 20}])
    }
    analysis = analyse(view, schedule)
    assert analysis.table("decomposition")["capital_charge"].tolist() == pytest.approx(
        [0.28, 0.28, 0.16]
    )
    ltv = analysis.table("sensitivity").set_index("setting").loc["ltv"]
    assert ltv["high"] == pytest.approx(78)
    assert ltv["mark_up_at_high_bp"] == pytest.approx(150 - 16 - 210 * (1 - 65 / 78), abs=1e-3)


def test_sensitivity_agrees_with_moving_the_settings_themselves(view):
    analysis = analyse(view, {"date": "2007-08"})
    assert analysis.card("explained", "sensitivity").title == (
        "Trebling expected loss would explain 60% of the residual, and doubling the capital "
        "charge 30% of it"
    )
    rows = analysis.table("sensitivity")
    assert rows["break_even"].notna().sum() >= 7
    for row in rows.itertuples():
        at_high = latest(view, {row.setting: str(row.high)})["mark_up"]
        assert 100 * at_high == pytest.approx(row.mark_up_at_high_bp)
        if not np.isnan(row.break_even):
            left = latest(view, {row.setting: str(row.break_even)})["mark_up"]
            assert left == pytest.approx(0, abs=1e-6)


def test_sensitivity_claims_no_share_of_a_shortfall(view):
    cards = analyse(view, {"funding_shift_bp": "400"}).section("sensitivity").cards
    assert cards[1].title.startswith("There is no residual to explain")
    assert cards[2].title == (
        "Funding 306 bp cheaper would remove the shortfall (what if: funding +400 bp)"
    )
    assert "stays negative" in cards[3].title
    assert all("What if: funding +400 bp" in card.subtitle for card in cards)


@pytest.mark.parametrize("name", ["decomposition-tracker", "dispersion-tracker", "loans-register"])
@pytest.mark.parametrize("shock", [{"funding_shift_bp": "150"}, {"pd_multiplier": "2"}])
def test_no_title_that_a_what_if_moves_can_be_quoted_as_fact(name, shock):
    calm, shocked = analyse(name), analyse(name, shock)
    titles = [
        (before.title, after.title)
        for tab in calm.report.tabs
        for before, after in zip(*(x.section(tab.key).cards for x in (calm, shocked)), strict=True)
    ]
    moved = [after for before, after in titles if after != before]
    assert len(moved) > 1
    assert [x for x in moved if "(what if: " not in x] == []
    assert not any("what if" in before for before, _ in titles)


def test_losses_and_the_margin_by_hand(view):
    analysis = analyse(view, {"deposit_share": "50"})
    assert analysis.card("losses", "losses").title == (
        "Expected loss covered write-offs in 2 of 3 months, averaging 18.7 bp against 18.3 bp"
    )
    assert analysis.card("margin_change", "margin").title == (
        "The margin fell 35 bp, with −95 bp from the endowment, −120 bp from the back book and "
        "+180 bp from the rest"
    )


def test_a_shock_raises_the_required_rate_by_what_it_takes_from_the_residual(view):
    signals = analyse(view, {"pd_multiplier": "3", "funding_shift_bp": "50"}).report.signals
    assert signals["required_rate"] == pytest.approx(4 + 0.56 + 0.5)
    assert signals["residual_bp"] == pytest.approx(94 - 106)
    assert analyse(view).report.signals["required_rate"] == pytest.approx(4)


def test_transfer_price_add_ons_leave_out_the_credit_spread(view):
    curve = transfer_curve("ftp-examples", [5]).frame.iloc[0]
    added = latest(view, {"transfer_view": "ftp-examples"})["funding"] - 2.5
    assert 0 < added == pytest.approx(curve["add_ons"] - curve["credit_spread"])


def test_products_keep_their_own_assumptions_and_never_mix_with_synthetic_ones(view):
    other = view.with_name("other.toml")
    other.write_text(VIEW + '[settings]\nproduct = "unsecured"')
    serve_views([view, other])
    try:
        rows = analyse("mine", {"ltv": "60"}).table("products").groupby("product").last()
        assert rows["expected_loss"].to_dict() == pytest.approx({"mine": 0, "other": 2.7})
        section = analyse("mine", {"compare": "decomposition-tracker"}).section("products")
        assert [len(card.chart.layers) for card in section.cards] == [2]  # its own, and policy
        assert "never drawn together" in section.notices[0].text
    finally:
        serve_views([])


def test_the_least_that_a_view_can_give_opens_every_tab(view):
    bare = {f"series.{role}": "" for role in ("policy_rate", "write_offs", "existing_rate")}
    analysis = analyse(view, bare | {"start": "2007-08"})
    for tab in analysis.report.tabs:
        section = analysis.section(tab.key)
        assert section.cards or section.notices[-1].level == "prompt"
    assert all(len(analysis.table(name)) for name in analysis.report.tables)


@pytest.mark.parametrize(
    ("query", "tab", "cause"),
    [
        ({"retail_share": "10", "series.retail_rate": ""}, None, "needs the series 'retail_rate'"),
        ({"series.arrears": "100 * late"}, None, "150 in Jun 2007"),
        ({"risk_weights": '[{"ltv_below":60,"risk_weight":9}]'}, None, "an LTV of 75%"),
        ({"risk_weights": '[{"risk_weight":9},{"risk_weight":8}]'}, None, "Row 2"),
        ({"product": "unsecured", "series.card_write_offs": "0 * cards"}, None, "ε cannot"),
        ({"transfer_view": "decomposition-tracker"}, None, "belongs to the page"),
        ({"since": "2001-01"}, "changes", "runs from 2007-06"),
        ({"ranges": '[{"setting":"lvt","low":1,"high":2}]'}, "sensitivity", "Did you mean 'ltv'"),
        ({"ranges": '[{"setting":"ltv","low":90,"high":2}]'}, "sensitivity", "low then high"),
    ],
)
def test_bad_input_names_its_cause_and_its_field(view, query, tab, cause):
    with pytest.raises(InputError, match=cause) as raised:
        analyse(view, query).section(tab)
    assert raised.value.field in query


def test_uk_findings_agree_with_the_publishers_files(shared, tmp_path):
    analysis = analyse(uk_view(tmp_path), {"date": "2009Q1", "since": "2007Q2"})
    bank = pd.read_csv(shared / "real" / "uk" / "boe_balances.csv", index_col="DATE")
    rates = bank[["IUMBV34", "IUQABEDR"]].groupby(pd.to_datetime(bank.index).to_period("Q")).mean()
    rate, policy = 100 * (rates.loc["2007Q2"] - rates.loc["2009Q1"])
    assert analysis.card("rate_change", "changes").title.endswith(
        f"2009Q1 the rate fell {rate:.0f} bp, led by the policy rate (−{policy:.0f} bp)"
    )
    losses = analysis.table("losses").set_index("period").loc["2009Q1"]
    written_off = 400 * bank.at["31 Mar 2009", "RPQTFHD"] / bank.at["31 Dec 2008", "RPQB73D"]
    assert losses["write_offs"] == pytest.approx(written_off)
