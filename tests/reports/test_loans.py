import json

import pandas as pd
import pytest
import tomli_w

from dashboard.analyses.ftp.curve import transfer_curve
from dashboard.analyses.loans import pricing
from dashboard.app import create_app
from dashboard.callbacks.loans import CLICKS
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.demo import register
from dashboard.library.loans.columns import propose_columns
from dashboard.library.loans.paper import published
from dashboard.reports.address import encode_changes
from dashboard.reports.analysis import analyse
from dashboard.reports.wiring import Click
from dashboard.work import jobs
from tests.cases import check_case, run

USUAL = {
    "bank": "North",
    "origination": "2019-03-15",
    "term_months": 12,
    "amount": 100,
    "rate": 4,
    "repayment": "bullet",
    "payments_per_year": 1,
    "pd": 2,
    "lgd": 50,
    "capital": 5,
}


@pytest.fixture
def view(tmp_path):
    """Writes a view whose loans differ from USUAL as given. A text with lines becomes a file."""

    def write(*loans, without=(), tape=None, **settings):
        rows = pd.DataFrame([USUAL | loan for loan in loans or [{}]], dtype=object)
        rows.drop(columns=list(without)).to_csv(tmp_path / "tape.csv", index=False)
        for name, value in settings.items():
            if isinstance(value, str) and "\n" in value:
                (tmp_path / f"{name}.csv").write_text(value)
                settings[name] = f"{name}.csv"
        settings = {"curve": [[1, 1]]} | settings
        keys = {"page": "loans", "tape": {"file": "tape.csv"} | (tape or {}), "settings": settings}
        (tmp_path / "view.toml").write_text(tomli_w.dumps(keys))
        return tmp_path / "view.toml"

    return write


def demo(**query):
    return analyse("loans-register", {key: str(value) for key, value in query.items()})


def said(analysis, tab=None):
    return " ".join(notice.text for notice in analysis.section(tab).notices)


@pytest.mark.parametrize("case", ["loan-returns", "loan-capital"])
def test_a_worked_case_gives_its_tables(shared, case, tmp_path):
    check_case(shared / "cases" / case, tmp_path)


def test_one_loan_by_hand_through_every_tab(view, tmp_path):
    result = run("run", view(fee_ratio=50, cost_ratio=40, cost_of_equity=10), "--out", tmp_path)
    assert result.exit_code == 0
    loan = pd.read_csv(tmp_path / "loans.csv").iloc[0]
    assert loan["excess_return"] == pytest.approx(3 + 1.5 - 1.8 - 1.04 - 0.5)
    assert loan["equity_return"] == pytest.approx(10 + 100 * 1.16 / 5)
    # 0.9 (c − 1) − 0.01 (100 + c) − 0.5 = 0
    assert loan["break_even_rate"] == pytest.approx(2.4 / 0.89)
    assert "earns 116 bp more than its costs" in result.stdout
    assert "could rise by 64.4%" in result.stdout


def test_a_break_even_rate_far_below_the_loans_own_is_found(view):
    path = view({"term_months": 520, "payments_per_year": 0, "rate": 40, "pd": 0, "capital": 0})
    # With no loss and no capital, the one payment need only repay the 1% cost of funds.
    fair = 100 * (1.01 ** (520 / 12) - 1) / (520 / 12)
    assert analyse(path).table("loans")["break_even_rate"].item() == pytest.approx(fair)


def test_rows_that_cannot_be_priced_are_listed_with_their_reasons_and_stop_nothing(view):
    bad = {
        "The amount is not a number": {"amount": "lots"},
        "The amount is not above zero": {"amount": -5},
        "The origination is not a date": {"origination": "2019-02-30"},
        "The PD is outside 0% to 100%; the LGD is missing": {"pd": 140, "lgd": ""},
        "The borrower is in default (a PD of 100%)": {"pd": 100},
        "The repayment is not bullet, annuity or linear": {"repayment": "revolving"},
        "The rate or spread is missing": {"rate": "n/a"},
        "It matures on or before its origination": {"maturity": "2019-01-01"},
        "The bank is missing": {"bank": ""},
    }
    worded = {"term_months": "12 months", "payments_per_year": "Annual", "repayment": "BULLET"}
    analysis = analyse(view({}, *bad.values(), worded | {"bank": "north"}))
    unpriced, loans = analysis.table("unpriced"), analysis.table("loans")
    assert list(unpriced["reason"]) == list(bad)
    assert list(unpriced["row"]) == list(range(3, 12))
    assert unpriced["amount"].iloc[0] == "lots"
    assert list(loans["net_interest"]) == pytest.approx([3, 3])
    assert list(loans["bank"]) == ["North", "North"]
    total = analysis.table("coverage").iloc[0]
    assert (total["loans_priced"], total["exposure_priced"]) == pytest.approx((200 / 11, 200 / 9))
    assert "9 of the tape's 11 rows" in said(analysis)

    with pytest.raises(InputError, match="in 1 row the PD is missing"):
        analyse(view({"pd": ""}))


def test_the_curve_is_that_of_the_month_and_funding_may_be_the_banks_own(view):
    floating = {"rate": "", "spread": 2}
    loans = (
        {},
        {"origination": "2019-04-02"},
        floating,
        {"bank": "South"},
        {"origination": "2019-05-02"},
    )
    path = view(
        *loans,
        curve="month,years,rate\n2019-03,1,1\n2019-04,0.5,1\n2019-04,1.5,3\n",
        deposit_rates="bank,years,rate\nNorth,1,1.5\nsouth,1,0.25\n",
    )

    def interest(**query):
        return list(analyse(path, query).table("loans")["net_interest"])

    assert interest() == pytest.approx([3, 2, 2, 3])
    assert "no curve" in analyse(path).table("unpriced")["reason"].item()
    assert interest(funding="deposits") == pytest.approx([2.5, 2.5, 1.5, 3.75, 2.5])
    assert interest(funding_shift_bp="50") == pytest.approx([2.5, 1.5, 1.5, 2.5])
    assert interest(curve_shift_bp="50") == pytest.approx([2.5, 1.5, 2, 2.5])
    price = transfer_curve("ftp-examples").frame.loc[1.0, "zero_rate"]
    assert interest(funding="ftp")[:3] == pytest.approx([4 - price, 4 - price, 3 - price])


def test_ratios_follow_the_bank_and_quarter_and_a_slider_moves_them_in_proportion(view):
    ratios = "bank,quarter,fee_ratio,cost_ratio\nNorth,2019Q1,20,50\nNorth,2019Q2,60,50\n"
    path = view({}, {"origination": "2019-04-01"}, {"bank": "South"}, ratios=ratios)
    assert list(analyse(path).table("loans")["fees"]) == pytest.approx([0.6, 1.8, 1.2])
    assert "lacks the bank and quarter of 1 loan" in said(analyse(path))
    doubled = analyse(path, {"fee_ratio": "80"}).table("loans")["fees"]
    assert list(doubled) == pytest.approx([1.2, 3.6, 2.4])


def test_missing_pds_come_from_a_table_and_are_shown_as_assumptions(view):
    path = view({"rating": "B", "rate": 9}, {"rating": "A"}, without=["pd", "lgd"])
    first = analyse(path)
    assert "does not say: PDs and LGDs, fees and operating costs" in said(first)
    assert first.table("loans")["pd"].is_monotonic_decreasing
    table = [{"group": "a", "pd": 1, "lgd": 80}, {"group": "All", "pd": 5, "lgd": 60}]
    own = analyse(path, {"assumptions": json.dumps(table), "fee_ratio": "0", "cost_ratio": "40"})
    assert list(own.table("loans")["expected_loss"]) == pytest.approx([1.09 * 3, 1.04 * 0.8])
    assert "placeholders" not in said(own)
    assert "assumed PD and LGD" in own.section().cards[0].subtitle


def test_a_rating_comes_from_the_pd_and_the_matrix_sets_later_years(view):
    two_years = {"term_months": 24, "payments_per_year": 0}
    matrix = "from,Good,Poor,Default\nPoor,0,90,10\nGood,50,50,0\n"
    scale = [["Good", 2], ["Poor", 100]]
    path = view(two_years, two_years | {"rating": "Junk"}, transitions=matrix, rating_scale=scale)
    analysis = analyse(path)
    loan = analysis.table("loans").iloc[0]
    defaulted = 1 - 0.98 * 0.95
    assert loan["rating"] == "Good"
    assert loan["expected_loss"] == pytest.approx(
        100 * 1.08**0.5 * (1 - (1 - defaulted / 2) ** 0.5)
    )
    assert "not in the transition matrix" in analysis.table("unpriced")["reason"].item()


@pytest.mark.parametrize(
    ("setting", "text", "cause"),
    [
        ("transitions", "r,A,D\nA,80,10\n", "transitions.csv is not a valid .* sums to 90"),
        ("factor_correlation", "s,A,B\nA,1,0.5\nB,0.4,1\n", "not symmetric"),
        ("factor_correlation", "s,A,B,C\nA,1,0,0\nB,0,1,0\n", "must be square"),
        ("loading", "sector,loading\nA,0.3\nB,40\n", "row 3: 'loading' must be from 0 to 0.95"),
        ("curve", "years,rate\n1,2\n1,3\n", "row 3: this tenor is given twice"),
        ("stock", "month,amount,pd,lgd,pool\n2019-03,1,1,1,maybe\n", "true or false"),
    ],
)
def test_an_invalid_side_file_is_refused_with_the_cause(view, setting, text, cause):
    with pytest.raises(InputError, match=cause) as refused:
        analyse(view(without=["capital"], **{setting: text}))
    assert refused.value.field.startswith(setting)


def test_capital_is_measured_within_the_stock_and_the_page_says_so(view):
    stock = (
        "bank,month,borrower,sector,amount,pd,lgd,pool\n"
        "North,2019-03,Homes,Homes,1000000,1,20,true\n"
        "North,2019-03,ACME,Trade,1000000,2,50,false\n"
        "North,2019-03,Gone,Trade,9000000,100,50,false\n"
    )
    loans = ({"borrower": "Acme", "sector": "Trade"}, {"borrower": "Other", "sector": "Trade"})
    analysis = analyse(view(*loans, without=["capital"], stock=stock))
    bank = analysis.table("banks").iloc[0]
    assert (bank["exposure"], bank["expected_loss"]) == pytest.approx((2_000_200, 12_002))
    # The bank's worst years are those in which its one large borrower fails.
    known, other = analysis.table("loans")["capital"]
    assert known == pytest.approx(49, rel=1e-3)
    assert 0 < other < 20
    assert "from the stock file" in analysis.section().cards[0].note
    assert "1 row of the stock in default" in said(analysis)
    assert "tape's own" in analyse(view(*loans, without=["capital"])).section().cards[0].note


def test_a_negative_contribution_is_flagged_with_a_way_out(view):
    path = view({"amount": 1e6, "pd": 0.02}, *[{}] * 50, without=["capital"])
    (notice,) = [x for x in analyse(path).section().notices if "negative capital" in x.text]
    assert analyse(path, notice.remedies[0].changes).table("loans")["capital"].min() > 0


def test_a_column_in_fractions_is_flagged_and_can_be_scaled(view):
    assert "'lgd' is read as per cent" in said(analyse(view({"lgd": 0.5})))
    assert "per cent" not in said(analyse(view({"lgd": 0.5}, tape={"scale": {"lgd": 1}})))
    scaled = analyse(view({"lgd": 0.5}, tape={"scale": {"lgd": 100}}))
    assert scaled.table("loans")["expected_loss"].item() == pytest.approx(1.04)


def test_progress_moves_and_can_stop_while_the_file_itself_is_read(view, monkeypatch):
    shares = []

    def first_job(_key, work, _message):
        def progress(share):
            shares.append(share)
            if share > 0:
                raise pricing.jobs.Stopped("", "Cancelled.")

        return work(progress)

    monkeypatch.setattr(pricing.jobs, "run", first_job)
    monkeypatch.delattr(pricing, "read_tape")
    with pytest.raises(pricing.jobs.Stopped):
        analyse(view())
    assert 0 < shares[-1] <= 0.5


def test_columns_are_proposed_from_their_names_but_never_assumed(view):
    headings = ["Loan Amount", "PD (%)", "Spread (bp)", "grade", "sub_grade", "issue_month"]
    proposed = {"amount": "Loan Amount", "pd": "PD (%)", "rating": "grade"}
    assert propose_columns(headings) == proposed | {"origination": "issue_month"}
    with pytest.raises(InputError, match='perhaps as amount = "principal"'):
        analyse(view({"principal": 5}, without=["amount"]))


def test_the_demo_follows_table_1_and_its_parts_add_up():
    analysis = demo()
    assert analysis.synthetic
    assert "is read as per cent" not in said(analysis)
    ours = analysis.table("statistics").set_index("variable")
    for name in ("rate", "spread", "average_maturity", "pd", "lgd"):
        quartiles = published()["statistics"][name][4:7]
        assert list(ours.loc[name, "p25":"p75"]) == pytest.approx(quartiles, rel=0.1)
        assert ours.at[name, "mean"] == pytest.approx(published()["statistics"][name][0], rel=0.03)
    summary, loans = analysis.table("summary").set_index("weighting"), analysis.table("loans")
    groups = analysis.table("groups").eval("part = weight * excess_return_bp / 100")
    for (_, weighting), total in groups.groupby(["dimension", "weighting"])["part"].sum().items():
        assert total == pytest.approx(summary.at[weighting, "excess_return_bp"])
    horizons = analysis.table("horizons").query("sample == 'All months'")
    assert list(horizons["equity_return"].iloc[[0, -1]]) == pytest.approx(
        list(summary["equity_return"])
    )
    assert loans["amount"] @ loans["capital"] / 100 == pytest.approx(
        analysis.table("banks")["new_capital"].sum()
    )
    assert loans["capital"].min() > 0
    assert len(loans) + len(analysis.table("unpriced")) == 12_000


def test_sliders_and_filters_recompute_nothing_and_the_cost_cut_breaks_even(monkeypatch):
    base = demo()
    monkeypatch.delattr(pricing, "economic_capital")
    assert (
        demo(funding="deposits").report.signals["excess_return_bp"]
        < base.report.signals["excess_return_bp"]
    )
    assert (
        demo(pd_multiplier=2, stress_capital=False).report.signals["underpriced_share"]
        > base.report.signals["underpriced_share"]
    )
    monkeypatch.delattr(pricing, "loan_rates")
    assert demo(cost_of_equity=12, fee_ratio=40, sector="Construction").section().cards
    cut = base.table("summary")["break_even_cost_cut"].iloc[1]
    ratio = register.ratios()["cost_ratio"].mean() * (1 - cut / 100)
    assert demo(cost_ratio=ratio).report.signals["long_run_excess_return_bp"] == pytest.approx(0)


def test_filters_pick_the_rows_that_the_tape_has():
    tape = register.table().dropna(subset=["pd", "maturity"])

    def exposure(**query):
        return demo(**query).report.signals["exposure"]

    young = tape.query("founded > 2013 and in_group == 'no'")
    assert exposure(where="founded > 2013,in_group = No") == young["amount"].sum()
    assert exposure(column="assets", at_least=1e7) == tape.query("assets >= 1e7")["amount"].sum()
    assert exposure(start="2019") == exposure(where="origination >= 2019-01-01")
    options = demo(column="new_customer").report.hints["values"].options
    (yes,) = [key for key, value in options.items() if value == "yes"]
    new = tape.query("new_customer == 'yes'")
    assert exposure(column="new_customer", values=yes) == new["amount"].sum()

    changes = CLICKS["bank"](Click("Lender B"), demo())
    assert "Lender" not in str(changes)
    picked = demo(bank=changes["bank"][0])
    assert picked.report.signals["exposure"] == tape.query("bank == 'Lender B'")["amount"].sum()
    assert len(picked.card("bank", "breakdown").chart.panels[0].layers[0].x) == 7
    assert CLICKS["bank"](Click("Lender B"), picked) == {"bank": []}
    query = {"sector": "Utilities", "start": "2019", "column": "founded", "at_most": "2000"}
    (way,) = demo(**query).section().notices[1].remedies
    assert exposure(**query | encode_changes(way.changes)) == tape["amount"].sum()
    with pytest.raises(InputError, match="another version of the tape"):
        demo(column="new_customer", values=yes + "0")
    for condition, cause in (("age > 3", "no column"), ("size > 3", "needs a column of numbers")):
        with pytest.raises(InputError, match=cause):
            demo(where=condition)


def test_the_worst_loan_opens_with_cash_flows_that_repay_it():
    table = demo().card("worst", "loans").table
    loans = demo().table("loans")
    worst = loans.loc[(loans["amount"] * loans["excess_return"]).idxmin()]
    assert table.frame["loan_id"].iloc[0] == worst["loan_id"]
    assert table.frame["break_even_rate"].iloc[0] == pytest.approx(worst["break_even_rate"])
    opened = demo(loan=table.row_keys[0])
    assert opened.card("loan", "loans").chart.steps[-1].value == pytest.approx(
        100 * worst["excess_return"]
    )
    assert opened.card("cash-flows", "loans").table.frame["Principal"].sum() == pytest.approx(
        worst["amount"]
    )


def test_confidential_mode_names_no_bank_borrower_or_loan():
    analysis = demo(confidential=True, loan=5, column="borrower")
    shown = [analysis.table(name).to_csv() for name in analysis.report.tables]
    for tab in analysis.report.tabs:
        section = analysis.section(tab.key)
        shown += [repr(section), *(card.numbers().frame.to_csv() for card in section.cards)]
    assert not pd.Series(shown).str.contains(r"Lender [A-G]|Firm \d|L\d{5}").any()
    assert analysis.table("statistics")[["min", "max"]].isna().all(axis=None)
    with pytest.raises(InputError, match="withholds"):
        demo(confidential=True, where="amount > 3000000")


def test_a_bank_is_named_in_no_picker_control_or_download_of_a_confidential_view(home):
    one = demo(bank="Lender A").view.model_copy(update={"title": "Lender A only"})
    store.current().save_document("views", "one", one.to_toml())
    client = create_app().server.test_client()
    assert "Lender A only" in client.get("/screen/loans?view=loans-register").text
    for address in (
        "screen/loans?view=loans-register",
        "screen/loans?view=one",
        "library/view.toml?view=one",
    ):
        assert "Lender A" not in client.get(f"/{address}&confidential=true").text


def test_confidential_whiskers_end_at_no_extreme_loan(view):
    loans = [{"bank": f"Bank {n}", "rate": 3 + n / 10} for n in range(41)]
    hidden, plain = (
        analyse(view(*loans, confidential=x)).card("boxes", "distribution").chart.layers[0]
        for x in (True, False)
    )
    assert (hidden.low > plain.low).all() and (hidden.high < plain.high).all()


def test_confidential_mode_joins_small_groups_so_that_subtraction_reveals_none(view):
    def sector(name, banks, amount):
        return [{"sector": name, "bank": f"Bank {n}", "amount": amount} for n in range(banks)]

    loans = [*sector("Trade", 5, 900), *sector("Farms", 5, 100), *sector("Mines", 1, 100)]
    groups = analyse(view(*loans, confidential=True)).table("groups")
    shown = groups.query("dimension == 'sector' and weighting == 'exposure'")
    assert dict(zip(shown["group"], shown["loans"], strict=True)) == {"Trade": 5, "All others": 6}


def test_a_small_underpriced_bank_is_found_among_more_than_the_chart_holds(view):
    large = [{"bank": f"Bank {n}", "sector": f"S{n}", "amount": 1000} for n in range(20)]
    analysis = analyse(view(*large, {"bank": "Tiny", "sector": "Mines", "rate": 1, "capital": 9}))
    card = analysis.card("bank", "breakdown")
    assert "1 of 21 banks" in card.title
    assert "Tiny" in card.title
    assert "Tiny" in set(card.table.frame["group"])
    assert len(card.chart.panels[0].layers[0].x) == 15
    assert "Of the sectors shown" in analysis.card("capital-sector", "capital").title


def test_assumed_pds_and_lgds_are_counted_apart(view):
    table = [{"group": "All", "pd": 5, "lgd": 60}]
    analysis = analyse(view({"pd": ""}, {"lgd": ""}, {"lgd": ""}, assumptions=table))
    counts = "PD of 1 loan and the LGD of 2 loans"
    assert counts in analysis.card("assumptions", "coverage").title
    assert counts in said(analysis)


def test_a_driver_that_could_be_chance_is_not_stated_as_a_finding(view):
    # At either PD, half the loans pay 8 points more than the others.
    loans = [{"pd": chance, "rate": rate} for chance in (1, 2) for rate in (2, 10)] * 3
    assert "could be chance" in analyse(view(*loans)).card("effects", "drivers").title
    assert "chance" not in demo().card("effects", "drivers").title


def test_a_link_to_a_bank_is_refused_once_the_tape_has_changed(view):
    path = view({"amount": 1}, {"bank": "South", "amount": 2})
    link = encode_changes(CLICKS["bank"](Click("South"), analyse(path)))
    assert analyse(path, link).report.signals["exposure"] == 2
    view({"bank": "East"}, {"bank": "Middle"}, {"bank": "South"})
    with pytest.raises(InputError, match="another version of the tape") as refused:
        analyse(path, link)
    assert refused.value.field == "bank"
    assert analyse(path, {"bank": "south"}).report.signals["exposure"] == 100
    with pytest.raises(InputError, match="Did you mean 'South'"):
        analyse(path, {"bank": "Suoth"})


@pytest.mark.parametrize(
    ("loan", "settings", "doubt"),
    [
        ({"rate": "", "spread": 250}, {}, "'spread' is read as per cent, but looks like basis"),
        ({}, {"ratios": "quarter,fee_ratio,cost_ratio\n2019Q1,0.6,0.5\n"}, "ratios.csv"),
        ({}, {"stock": "month,amount,pd,lgd\n2019-03,9000,0.02,0.45\n"}, "stock.csv"),
        ({}, {"curve": "years,rate\n1,0.021\n5,0.034\n"}, "the market curve"),
        ({"lgd": ""}, {"assumptions": [{"group": "All", "lgd": 0.45}]}, "assumed LGDs"),
    ],
)
def test_an_input_in_another_unit_gets_a_warning(view, loan, settings, doubt):
    notices = analyse(view(loan, without=["capital"], **settings)).section().notices
    (warning,) = [x for x in notices if "is read as per cent" in x.text]
    assert doubt in warning.text
    assert warning.level == "warning"


def test_typed_conditions_are_a_job_since_each_may_read_a_whole_column(view, monkeypatch):
    file = view({"amount": 100}, {"amount": 300})
    analyse(file)
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", -1)
    with pytest.raises(jobs.Pending, match="Filtering the loans"), jobs.background():
        analyse(file, {"where": "amount > 200"})
    assert analyse(file, {"where": "amount > 200"}).report.signals["exposure"] == 300


def test_a_bank_named_na_is_a_bank_in_the_tape_and_in_its_stock(view):
    stock = "bank,month,amount,pd,lgd\nNA,2019-03,5000,1,40\n"
    file = view({"bank": "NA"}, {"bank": "North"}, without=["capital"], stock=stock)
    banks = analyse(file).table("banks").set_index("bank")
    assert banks["exposure"].to_dict() == {"NA": 5100, "North": 100}
