import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from dashboard.analyses.ftp.curve import transfer_curve
from dashboard.analyses.ftp.settings import Settings
from dashboard.compute.errors import InputError
from dashboard.reports.analysis import analyse
from tests.arithmetic import check_key_figures
from tests.cases import check_case


def ftp(view="ftp-examples", **changes):
    return analyse(
        view, {k: x if isinstance(x, str) else json.dumps(x) for k, x in changes.items()}
    )


def quantities(case, **changes):
    table = ftp(**changes).table("ftp")
    return table[table["case"] == case].set_index("quantity")["value"]


def loan(**columns):
    return {"product": "A", "side": "loan", "years": 5} | columns


def priced(product, **changes):
    return ftp(products=[product], **changes).table("products").iloc[0]


def test_the_worked_case_gives_its_table(shared, tmp_path):
    check_case(shared / "cases" / "ftp-examples", tmp_path)


def test_each_layer_alone_agrees_with_its_own_case():
    bare = {"buffer": False, "stable_funding": False, "credit_spread_bp": 0}
    short, typical = loan(years="3M"), loan(repayment="annuity")
    sticky = loan(side="Deposits", years=10, repayment="sticky")
    assert priced(typical, **bare)["price"] == approx(quantities(1)["matched_loan_ftp"])
    break_even = quantities(2, pass_through=40)["break_even_rate"]
    assert priced(sticky, **bare, pass_through=40)["price"] == approx(break_even)
    for side in ("loan", "deposit"):
        product, capped = short | {"side": side}, {"loan_to_deposit_cap": 120}
        rationed = priced(product, **bare, **capped, rationed=True)["price"]
        assert rationed == approx(quantities(3, **capped)[f"rationed_{side}_ftp"])
        buffered = priced(product, **bare | {"buffer": True})["price"]
        assert buffered == approx(quantities(4)[f"{side}_ftp"])
    assert priced(typical)["price"] == approx(quantities(6)["stable_funding_ftp"])


def test_a_long_loan_costs_what_the_banks_bonds_cost_however_the_spread_is_split():
    flat = {"curve": [[1, 3]], "debt_spreads": [[5, 130]]}
    for credit in (0, 50, 130):
        assert priced(loan(), **flat, credit_spread_bp=credit)["price"] == approx(4.3)
    apart = priced(loan(), **flat, credit_spread_bp=50, spreads_include_credit=False)
    assert apart["price"] == approx(4.8)
    assert priced(loan(asset_spread_bp=20), **flat, credit_spread_bp=50)["price"] == approx(4.0)


@pytest.mark.parametrize(
    ("side", "reported", "flagged"),
    [("loan", 2.8, True), ("loan", 2.9, False), ("deposit", 3.2, True), ("deposit", 2, False)],
)
def test_a_cheap_loan_and_an_overpaid_deposit_are_undercharged(side, reported, flagged):
    product = loan(side=side, years=0.25, reported=reported, amount=1000)
    row = priced(product, buffer=False, credit_spread_bp=0)
    assert row["undercharged"] == flagged
    assert abs(row["yearly_shortfall"]) == approx(10 * abs(reported - 3))


def test_of_many_products_the_chart_draws_the_worst_and_the_table_has_all():
    products = [loan(product=f"P{n}", reported=5 - n / 10) for n in range(30)]
    analysis = ftp(products=[loan(), *products])
    assert analysis.card("products").chart.layers[0].x[:2] == ["P29", "P28"]
    assert len(analysis.card("layers").table.frame) == 31


def test_a_bank_that_lends_interbank_pays_no_buffer_on_its_loans():
    surplus = quantities(4, deposits=150)
    assert (surplus["loan_ftp"], surplus["buffer"]) == approx((3, 15))


def test_the_curve_comes_from_series_at_a_date():
    analysis = ftp("ftp-series", date="2010-06")
    quoted = analysis.data.frame(["rate_5y"])["rate_5y"]["2010-06"]
    assert analysis.table("curve").set_index("years")["market"][5] == approx(quoted)
    assert analysis.as_of == "Jun 2010"
    found = quantities(2, view="ftp-series")
    assert found["estimated_persistence_lower"] < 60 < found["estimated_persistence_upper"]


def test_other_pages_get_zero_rates_at_which_a_loan_at_its_price_is_worth_par():
    curve = transfer_curve("ftp-examples", [1, 2, 3, 4, 5])
    discount = (1 + curve.frame["zero_rate"] / 100) ** -curve.frame.index.to_numpy()
    assert curve.frame["price"][5] == approx(3.9 + 1.3)
    assert curve.frame["price"][5] / 100 * discount.sum() + discount[5] == approx(1)
    assert curve.illustrative
    with pytest.raises(InputError, match="belongs to the page"):
        transfer_curve("margins-published")


def test_own_products_beside_illustrative_inputs_get_a_warning():
    notices = ftp(products=[loan(reported=0.045)], credit_spread_bp=60).section().notices
    text = " ".join(notice.text for notice in notices)
    assert "Still illustrative: the market rates" in text
    assert "the credit spread" not in text
    assert "write 4.5, not 0.045" in text


@pytest.mark.parametrize(
    ("tab", "field", "value", "cause"),
    [
        ("matched", "curve", [], "empty"),
        ("matched", "curve", [[1, 3], ["12M", 4]], "listed 2 times"),
        ("matched", "curve", [[1, 3], [2, "high"]], "row 2"),
        ("matched", "first_loan_income", 0, "never cross"),
        ("rationing", "deposit_cost_rise", 0, "never crosses"),
        ("sticky", "persistence", 101, "at most 100"),
        ("buffer", "interbank_outflow", -1, "at least 0"),
        ("long-term", "debt_spreads", [], "empty"),
        ("own-credit", "default_probability", 100, "certain to default"),
        ("own-credit", "recovery", 99, "would not fail"),
        ("products", "products", [], "no products"),
        ("products", "products", [loan(), loan()], "called 'A'"),
        ("products", "products", [loan(side="asset")], "row 1, side"),
        ("products", "products", [loan(persistence=80)], "has a persistence"),
        ("products", "products", [loan(fixed_years=24)], "lasts only 5"),
    ],
)
def test_an_impossible_input_is_named(tab, field, value, cause):
    with pytest.raises(InputError, match=cause) as caught:
        ftp(**{field: value}).section(tab)
    assert caught.value.field == field


def _allowed(name, control):
    if control.kind == "switch":
        return st.booleans()
    if Settings.model_fields[name].annotation is int:
        return st.integers(*control.limits)
    return st.sampled_from(control.limits) | st.floats(*control.limits)


@settings(max_examples=20)
@given(
    st.fixed_dictionaries(
        {},
        optional={
            name: _allowed(name, control)
            for name, control in Settings.controls().items()
            if control.limits or control.kind == "switch"
        },
    )
)
def test_any_allowed_inputs_give_findings_or_a_message(changes):
    analysis = ftp(**changes)
    for tab in analysis.report.tabs:
        with suppress(InputError):
            for card in tab.build().cards:
                assert "n/a" not in card.title
                assert "nan" not in card.formula
            if max(changes.get(name, 0) for name in ("loans", "deposits")) < 1e9:
                check_key_figures(analysis, tab.key)
    with suppress(InputError):
        assert np.isfinite(analysis.table("ftp")["value"]).all()


def test_the_example_products_are_not_passed_off_beside_the_users_own_curve():
    def warned(changes):
        notices = analyse("ftp-examples", changes).section().notices
        return any(x.level == "warning" and "made up" in x.text for x in notices)

    assert warned({"curve": "[[1, 2.0], [10, 2.5]]"})
    assert not warned({})


def test_the_title_leaves_out_add_ons_until_they_are_the_banks_own():
    mine = {
        "curve": [[1, 3], [10, 3]],
        "products": [loan(reported=3.2), loan(product="B", reported=2)],
    }
    unconfirmed = ftp(**mine)
    assert unconfirmed.card("products").title == (
        "At market rates, before any add-on, the bank undercharges on 1 of 2 loan products"
    )
    assert unconfirmed.card("buffer", "buffer").title.startswith("On example inputs, the buffer")
    assert unconfirmed.card("matched", "matched").title.startswith("Funds for")
    [prompt] = [x for x in unconfirmed.section().notices if x.asks]
    confirmed = ftp(**mine, confirmed=",".join(prompt.remedies[0].changes["confirmed"]))
    assert confirmed.card("products").title.startswith("The bank undercharges on 2 of 2")
    assert confirmed.card("buffer", "buffer").title.startswith("The buffer")
    assert "Borrowed" not in confirmed.inputs().summary(confirmed.card("products").inputs)


def test_made_up_products_are_not_judged_on_a_real_curve_nor_made_real_by_confirming():
    analysis = ftp(curve=[[1, 2], [5, 2.5]], confirmed="products")
    assert analysis.card("products").title.endswith("2.00% for a year and 2.50% for 5 years")
    assert "undercharged_products" not in analysis.report.signals
    assert ftp(confirmed="curve,products").synthetic


@pytest.mark.parametrize(
    "changes",
    [
        {"rationed": True, "loan_to_deposit_cap": 80, "payments_per_year": 12, "deposits": 150},
        {"stable_funding": False, "pass_through": 40, "interbank_rate": 12, "curve_basis": "zero"},
    ],
)
def test_the_arithmetic_adds_up_in_other_positions(changes):
    analysis = ftp("ftp-series", **changes)
    for tab in analysis.report.tabs:
        check_key_figures(analysis, tab.key)
