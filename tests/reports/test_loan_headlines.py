"""The loan pricing page says only what its inputs can bear, and reads a tape's terms rightly."""

import json

import numpy as np
import pytest

from dashboard.compute.errors import InputError
from dashboard.export.pack import chapter
from dashboard.library.loans.other_columns import schedule_terms
from dashboard.reports.analysis import analyse, open_view
from dashboard.work import jobs
from tests.arithmetic import check_key_figures
from tests.cases import run
from tests.reports import test_loans
from tests.reports.test_loans import demo, said

view = test_loans.view
COSTS = {"fee_ratio": 0, "cost_ratio": 40, "cost_of_equity": 10}
YEARS = {"term_months": 60, "rating": "B"}


def titles(analysis, tab=None):
    return [card.title for card in analysis.section(tab).cards]


def test_a_bare_tape_leads_with_its_own_rates_and_asks_for_the_rest(view):
    loans = {"rating": "A", "rate": 12, "amount": 300}, {"rating": "G", "rate": 28}
    path = view(*loans, without=["pd", "lgd"])
    path.write_text(path.read_text().partition("[settings]")[0])
    analysis = analyse(path)
    assert titles(analysis)[0].endswith("16.0% on average, from 12.0% for rating A to 28.0% for G")
    assert all("placeholder" in x for x in titles(analysis)[1:] + titles(analysis, "breakdown"))
    assert not [x for x in analysis.report.key_figures if "return" in x.label]
    [prompt] = [x for x in analysis.section().notices if x.level in ("prompt", "warning")]
    assert {"assumptions", "curve", "fee_ratio", "cost_ratio"} < set(prompt.asks)
    check_key_figures(analysis)

    assert [x.card.key for x in chapter(analysis, annex=False).exhibits] == ["known"]

    funded = analyse(path, {"curve": "[[1, 2]]"})
    assert "earns 14.0% over its cost of funds" in titles(funded)[0]
    dearer = titles(analyse(path, {"curve": "[[1, 2]]", "funding_shift_bp": "900"}))[0]
    assert "earns 5.0% over" in dearer and dearer.endswith("(what if: funding +900 bp)")
    risks = json.dumps([{"group": "All", "pd": 10, "lgd": 50}])
    risky = analyse(path, {"curve": "[[1, 2]]", "assumptions": risks})
    # 14 less a loss of 1.16 × 5, less 8% of capital of 5
    assert "earns 780 bp more than its funding, losses and capital, before fees" in titles(risky)[0]
    assert titles(risky)[0].endswith(", if equity costs 8%")
    check_key_figures(risky)


def test_borrowed_inputs_of_capital_are_asked_for_until_they_are_given(view):
    path = view(fee_ratio=0, cost_ratio=40, without=["capital"])
    analysis = analyse(path)
    assert [x.asks for x in analysis.section().notices if x.asks] == [["cost_of_equity", "loading"]]
    assert titles(analysis, "capital")[0].startswith("On an illustrative factor loading")
    given = analyse(path, {"confirmed": "cost_of_equity,loading"})
    assert not [x for x in given.section().notices if x.asks]
    assert "illustrative" not in titles(given)[0] + titles(given, "capital")[0]


def test_a_deck_has_no_empty_slide_where_no_loan_is_underpriced(view):
    keys = [x.card.key for x in chapter(analyse(view(**COSTS)), annex=False).exhibits]
    assert len(keys) > 2
    assert "worst" not in keys


def test_the_command_names_the_settings_that_the_headline_waits_for(view):
    assert "--set: fee_ratio, cost_ratio, cost_of_equity." in run("run", view()).stderr


def test_an_equity_return_that_nobody_earns_is_headlined_as_a_doubt(view):
    analysis = analyse(view({"rate": 25}, **COSTS))
    assert "of 263% is too high to believe; losses of 125 bp look too low" in titles(analysis)[0]
    assert titles(analysis, "distribution")[0].startswith("On doubtful inputs")
    assert "capital of 0.1% looks too low" in titles(analyse(view({"capital": 0.1}, **COSTS)))[0]


def test_an_underpriced_kind_is_found_though_no_group_is_on_average(view):
    kinds = [
        {"sector": sector, "rating": rating, "rate": 2 if (sector, rating) == ("Farms", "B") else 9}
        for sector in ("Farms", "Trade")
        for rating in "AB"
    ]
    analysis = analyse(view(*kinds, **COSTS))
    assert (analysis.table("groups")["excess_return_bp"] > 0).all()
    first, *others = titles(analysis, "breakdown")
    assert first.startswith("Rating B, Farms: 100% is underpriced, and makes up 100% of all")
    assert analysis.table("kinds")["kind"][1] == "Rating B, rate 2–3%"
    largest = "the largest share of underpriced lending is 50% (Farms)"
    assert f"No sector is underpriced on average; {largest}" in others
    assert "kinds" not in demo(confidential=True).report.tables


def test_the_worst_loans_go_by_the_tapes_own_names_and_currency(view):
    loan = {"Contract": "007", "Customer ID": "C-9", "grade": "B", "town": "Faro", "rate": 1}
    tape = {"loan_id": "Contract", "rating": "grade", "amount": "Amount (EUR)"}
    path = view(loan | {"Amount (EUR)": 1e6}, without=["amount"], tape=tape, **COSTS)
    card = analyse(path, {"columns": "town"}).card("worst", "loans")
    row = card.table.frame.rename(columns=card.table.labels).iloc[0]
    assert row[["Contract", "Customer ID", "grade", "town"]].tolist() == ["007", "C-9", "B", "Faro"]
    assert row["Shortfall a year, EUR"] == pytest.approx(15_100)
    assert "short by EUR 15,100 a year" in card.title
    assert "short by £15,100" in analyse(path, {"currency": "£"}).card("worst", "loans").title
    mixed = view({"currency": "EUR"}, {"currency": "USD"})
    assert "several currencies" in said(analyse(mixed))
    assert "several currencies" not in said(analyse(mixed, {"where": "currency = EUR"}))


@pytest.mark.parametrize(
    ("heading", "amount", "money"),
    [
        ("Amount (EUR thousands)", 1000, "EUR "),
        ("Amount, £'000", 1000, "£"),
        ("Betrag TEUR", 1000, "EUR "),
        ("amount_czk_mn", 1, "CZK "),
        ("Loan (HK$m)", 1, "HK$"),
        ("Amount in 2000", 1e6, ""),
    ],
)
def test_sums_of_money_follow_the_multiple_in_the_amounts_heading(view, heading, amount, money):
    path = view({heading: amount, "rate": 1}, without=["amount"], tape={"amount": heading}, **COSTS)
    card = analyse(path).card("worst", "loans")
    assert f"short by {money}15,100 a year" in card.title
    assert card.table.frame[["amount", "shortfall"]].iloc[0].tolist() == pytest.approx(
        [1e6, 15_100]
    )


def test_a_link_cannot_add_the_loans_at_a_zero_rate_to_a_confidential_total(view):
    loans = [{"bank": f"Lender {x}", "borrower": f"Firm {x}"} for x in "ABCDEFGH"]
    path = view(*loans, loans[0] | {"rate": 0, "pd": 30}, confidential=True, **COSTS)
    assert (
        analyse(path, {"zero_rates": "true"})
        .table("summary")
        .equals(analyse(path).table("summary"))
    )


@pytest.mark.parametrize("query", [{}, {"cost_ratio": 85, "rank_by": "rate"}])
def test_the_lists_break_even_rates_are_those_of_pricing_each_loan_again(query):
    analysis = demo(sector="Construction", **query)
    listed = analysis.card("worst", "loans").table
    exact = analysis.table("loans").set_index("row").loc[map(int, listed.row_keys)]
    assert np.allclose(
        listed.frame["break_even_rate"], exact["break_even_rate"], atol=1e-4, equal_nan=True
    )


def test_average_life_is_not_called_maturity(view):
    path = view({"term_months": 36, "repayment": "annuity", "payments_per_year": 12}, **COSTS)
    card = analyse(path).card("statistics", "distribution")
    assert "average life 18.5 months" in card.title
    assert "maturity" not in card.title + " ".join(card.table.frame["variable"])


def test_a_rate_of_exactly_zero_is_queried(view):
    path = view({}, {"rate": 0}, {"rate": "", "spread": 0})
    analysis = analyse(path)
    [query] = [x for x in analysis.section().notices if x.level == "warning"]
    assert "1 loan has a rate of exactly zero" in query.text
    assert len(analysis.table("loans")) == 2
    assert len(analyse(path, {"zero_rates": "true"}).table("loans")) == 3
    with pytest.raises(InputError, match="rate is exactly zero"):
        analyse(view({"rate": 0}))


@pytest.mark.parametrize(
    ("heading", "balloon"),
    [("balloon", 4000), ("Balloon (%)", 40), ("balloon", "40%"), ("balloon", 40)],
)
def test_a_balloon_and_a_grace_period_are_priced(view, heading, balloon):
    loan = {"amount": 10_000, "term_months": 48, "repayment": "linear", "rate": 10}
    path = view(loan | {heading: balloon, "grace_months": "1 year"}, tape={"balloon": heading})
    flows = analyse(path, {"loan": "2"}).card("cash-flows", "loans").table.frame
    assert flows["Principal"].tolist() == pytest.approx([0, 2000, 2000, 6000], abs=1e-6)
    assert flows["Interest"].tolist() == pytest.approx([1000, 1000, 800, 600])


def test_terms_that_are_not_priced_are_named(view):
    terms = {"balloon": "Y", "GracePeriod": 6, "Origination fee": 1, "Teaser rate": 0}
    [warning] = [x for x in analyse(view(terms)).section().notices if x.level == "warning"]
    assert warning.caveat.endswith("the tape's 'balloon', 'GracePeriod' and 'Origination fee'.")


def test_terms_of_repayment_are_known_under_other_headings():
    terms = ["BALLOONAMT", "Repayment holiday", "IO_term", "Amortization term", "Final payment"]
    others = ["Residual maturity", "Final payment date", "debt_ratio", "Amortisation type"]
    assert schedule_terms([*terms, *others]) == terms


@pytest.mark.parametrize(
    "matrix",
    [
        "r,A,B,D,Not rated (NR)\nA,72,7.2,0.8,20\nB,9,72,9,10\n",
        "r,A,B,Rating withdrawals,D\nA,72,7.2,20,0.8\nB,9,72,10,9\n",
        "r,A,B,D,NR\nA,72,7.2,0.8,20\nB,9,72,9,10\nD,0,0,100,0\nNR,0,0,0,100\n",
        "r,A,B,D,NR\nA,72,7.2,0.8,20\nB,9,72,9,10\n",
        "From/To,A,B,WR,Def\nB,0.09,0.72,0.1,0.09\nA,0.72,0.072,0.2,0.008\n",
        "r,Default,A,B,Withdrawn\nA,1,90,9,20\nB,10,10,80,10\n",
    ],
)
def test_withdrawn_ratings_are_not_defaults(view, matrix):
    plain = analyse(view(YEARS, transitions="r,A,B,D\nA,90,9,1\nB,10,80,10\n")).table("loans")
    analysis = analyse(view(YEARS, transitions=matrix))
    assert analysis.table("loans")["expected_loss"].item() == pytest.approx(
        plain["expected_loss"].item()
    )
    assert "are no defaults" in said(analysis)


def test_a_second_final_state_that_is_not_known_is_refused(view):
    with pytest.raises(InputError, match="no borrower leaves: D, Sans note"):
        analyse(view(YEARS, transitions="r,B,D,Sans note\nB,80,10,10\n"))


def test_an_agencys_matrix_gives_the_return_worked_out_elsewhere(shared):
    analysis = analyse(shared / "faults/views/transitions-withdrawn-read-as-default/view.toml")
    losses = analysis.table("loans")["expected_loss"].tolist()
    assert losses == pytest.approx([0.159, 0.679, 2.522], abs=5e-4)
    assert "earns 37 bp more than its costs" in titles(analysis)[0]


def test_both_readings_of_the_papers_ratios_are_shown(view):
    table = analyse(view(**COSTS)).card("paper-ratios", "paper").table.frame
    readings = ((0.613, 0.506), (0.505, 0.506), (0.506, 0.613))
    by_hand = [300 * (1 + fees) * (1 - costs) - 104 - 50 for fees, costs in readings]
    assert table["short_run_bp"].tolist() == pytest.approx([*by_hand, 11])


def test_the_demo_is_waited_for_and_its_key_figures_add_up(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 0.01)
    with jobs.background():
        analysis = analyse(open_view("loans-register"))
    assert not [x for x in analysis.section().notices if x.asks]
    assert len([x for x in analysis.report.tabs if not x.annex]) == 5
    check_key_figures(analysis)
