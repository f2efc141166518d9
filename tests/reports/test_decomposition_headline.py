"""What the page dares to say: of slow series, of fixed rates, and of inputs that are not data."""

import numpy as np
import pytest

from dashboard import InputError, analyse
from dashboard.editor.draft import first_draft, starting_point
from dashboard.editor.review import review
from tests.arithmetic import check_key_figures

MONTHS = [f"{year}-{month:02}" for year in (2024, 2025) for month in range(1, 13)][:20]
RATES = "period,loan,card,money,cds,policy\n" + "".join(
    f"{month},{5 + n / 10:.1f},{20 - n / 10:.1f},4,0.5,{4 - n / 20:.2f}\n"
    for n, month in enumerate(MONTHS)
)
ARREARS = "period,late,spread\n2024Q1,1,0.2\n2024Q2,1,0.2\n2024Q3,2,0.2\n2024Q4,3,0.4\n"
VIEW = """page = "decomposition"
files = ["rates.csv", "arrears.csv"]
[series]
rate = "loan"
reference_rate = "money"
credit_spread = "cds"
arrears = "late"
policy_rate = "policy"
"""
OWN = {"confirmed": "ltv,recovery,pd_scale,capital_ratio,risk_weight,cost_of_capital"}
MATCHED = {"fixed_years": "2", "reference_years": "2"}


@pytest.fixture
def view(tmp_path):
    for name, text in {"rates.csv": RATES, "arrears.csv": ARREARS, "v.toml": VIEW}.items():
        (tmp_path / name).write_text(text)
    return tmp_path / "v.toml"


def title(view, query, tab=None):
    return analyse(view, query).section(tab).cards[0].title


def remedies(analysis):
    return {way.label: way.changes for x in analysis.section().notices for way in x.remedies}


def test_slow_arrears_are_carried_forward_and_marked(view):
    analysis = analyse(view)
    table = analysis.table("decomposition").set_index("period")
    assert [str(x) for x in table.index[table["carried_forward"]]] == MONTHS[12:]
    assert table["expected_loss"].iloc[-1] == pytest.approx(0.7 * 3 * (1 - 65 / 75))
    card = analysis.card("components")
    assert card.subtitle.endswith("Arrears rate carried forward from Dec 2024 (shaded)")
    assert [(str(x.start), str(x.end)) for x in card.chart.spans] == [("2024-12", "2025-08")]
    [arrears] = [
        x for x in analysis.report.key_figures[2].arithmetic().walk() if x.note == "Carried forward"
    ]
    assert (arrears.value, arrears.date) == (3, "Dec 2024")
    assert remedies(analysis)["Stop carrying forward"] == {"carry_months": 0}
    assert "carried" not in analysis.card("funding", "funding").subtitle
    assert analyse(view, {"start": "2025-03"}).table("decomposition")["carried_forward"].sum() == 6


def test_carrying_has_a_limit_and_can_be_switched_off(view):
    short = analyse(view, {"carry_months": "3"})
    assert short.as_of == "Mar 2025"
    assert remedies(short)["Carry it forward 8 months"] == {"carry_months": 8}
    assert analyse(view, {"carry_months": "0"}).as_of == "2024Q4"
    view.write_text("format = 1\n" + VIEW)
    assert analyse(view).as_of == "2024Q4"


def test_a_market_price_is_carried_only_if_it_is_published_slowly(view):
    assert analyse(view, {"series.credit_spread": "spread"}).as_of == "Aug 2025"
    view.with_name("rates.csv").write_text(RATES.replace("18.1,4,0.5", "18.1,4,"))
    assert analyse(view).as_of == "Jul 2025"


def test_the_editor_promises_the_sample_that_the_page_gives(view):
    analysis = analyse(view)
    found = review(analysis.page, first_draft(analysis.page, analysis.view), analysis.view)
    assert found.frequency == "monthly"
    assert found.coverage.endswith("Jan 2024 to Aug 2025.")


def test_the_residual_is_headlined_only_once_nothing_is_borrowed_or_unknown(view):
    opening = "In Aug 2025 the 6.90% rate"
    assert title(view, {}) == f"{opening} was 290 bp above the reference rate"
    assert title(view, OWN) == title(view, {})
    assert title(view, MATCHED) == f"{opening} was 240 bp above its cost of funds"
    assert title(view, MATCHED | OWN).endswith("capital with 184 bp to spare")
    asked = [x.asks for x in analyse(view, {"product": "unsecured"}).section().notices if x.asks]
    assert asked == [["fixed_years", "reference_years"], OWN["confirmed"].split(",")[1:]]


def test_a_fixed_rate_against_an_overnight_one_is_headlined_as_such(view):
    query = OWN | {"fixed_years": "2", "reference_years": "0"}
    assert "fixed for 2 years, was 290 bp above an overnight rate" in title(view, query)
    assert "residual and curve slope" in title(view, query, "changes")
    [warning] = [x for x in analyse(view, query).section().notices if x.level == "warning"]
    assert "Give a 2-year swap rate" in warning.text
    assert "Give" not in warning.caveat
    assert "to spare" in title(view, query | {"series.swap_cost": "cds"})
    assert "variable, was" in title(view, OWN | {"fixed_years": "0", "reference_years": "10"})
    assert "to spare" in title(view, OWN | {"fixed_years": "30", "reference_years": "10"})


@pytest.mark.parametrize(
    ("loan", "reference", "years"),
    [
        ("Two-year fixed, 75% LTV", "SONIA", (2, 0)),
        ("5yr fix", "swap_5y", (5, 5)),
        ("Lifetime tracker", "Euribor 3-month", (0, 0.25)),
        ("25-year mortgage", "2-year overnight index swap", (None, 2)),
        ("2 or 5-year fixed or variable", "Market rate", (None, None)),
    ],
)
def test_terms_are_read_from_names_only_where_they_are_plain(view, loan, reference, years):
    view.write_text(f'{VIEW}[labels]\nrate = "{loan}"\nreference_rate = "{reference}"')
    hints = analyse(view).report.hints
    assert (hints["fixed_years"].value, hints["reference_years"].value) == years


def test_the_demos_terms_and_confirmations_do_not_pass_to_a_view_of_own_data():
    fresh = starting_point(analyse("decomposition-tracker").view)
    assert (fresh.settings, fresh.confirmed) == ({}, ())


def test_a_typed_spread_is_never_a_finding(view):
    typed = OWN | MATCHED | {"series.credit_spread": "0.6", "series.deposit_rate": "money"}
    condition = ", if the credit spread is 0.6%"
    assert title(view, typed, "funding") == f"In Aug 2025 funding would cost 4.60%{condition}"
    assert title(view, typed).endswith(f"to spare{condition}")
    assert "holesale" not in title(view, typed, "margin")


def test_rates_by_product_stand_against_the_policy_rate(view):
    card = analyse(view, {"series.other_rate_1": "card"}).card("product_rates", "products")
    assert [line.name for line in card.chart.layers] == ["v", "card", "Policy rate"]
    assert np.array([line.y[-1] for line in card.chart.layers]) == pytest.approx([6.9, 18.1, 3.05])
    assert card.title == (
        "From Aug 2024 to Aug 2025 rates on new loans moved by between −120 bp and +120 bp, "
        "while the policy rate fell 60 bp"
    )


def test_a_tab_without_data_is_not_offered_but_its_link_opens(view):
    analysis = analyse(view)
    assert [tab.key for tab in analysis.report.tabs if not tab.offered] == ["losses", "margin"]
    assert analysis.section("losses").notices


@pytest.mark.parametrize(("field", "tab"), [("date", None), ("since", "changes")])
def test_a_period_inside_the_data_is_refused_for_what_it_lacks(view, field, tab):
    view.with_name("rates.csv").write_text(RATES.replace("19.5,4,0.5", "19.5,4,"))
    with pytest.raises(InputError, match="no value for 'Credit spread'") as raised:
        analyse(view, {field: "2024-06"}).section(tab)
    assert raised.value.field == field


@pytest.mark.parametrize(
    "query",
    [
        {"retail_share": "30", "funding_shift_bp": "40", "transfer_view": "ftp-examples"},
        {"ltv": "50", "operating_cost_bp": "60", "fee_income_bp": "10", "date": "2009-03"},
        {"pd_multiplier": "500", "series.epsilon": "1.2", "series.wholesale_rate": "money_rate"},
    ],
)
def test_the_arithmetic_adds_up_under_every_kind_of_cost(query):
    analysis = analyse("decomposition-tracker", query)
    for tab in analysis.report.tabs:
        check_key_figures(analysis, tab.key)
