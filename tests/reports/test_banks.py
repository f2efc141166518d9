"""The Banks page, on the worked cases, the demo and synthetic returns."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dashboard.callbacks.screen import screen
from dashboard.compute.errors import InputError
from dashboard.editor.examples import example
from dashboard.library import demo, store
from dashboard.library.view_registry import find_view, serve_views
from dashboard.library.view_saving import save_view
from dashboard.library.views import load_view
from dashboard.pages.serial import to_json
from dashboard.reports.analysis import analyse
from dashboard.reports.registry import PAGES
from tests.arithmetic import check_key_figures
from tests.cases import check_case, run
from tests.simulated_banks import PATH, simulate, write_view

SIMULATED = simulate()
RETURNS = SIMULATED.returns
TODAY = RETURNS[RETURNS["date"] == "2024Q4"].set_index("bank")
SMALL = pd.DataFrame(
    {
        "bank": ["North", "South", "West"],
        "loans": [800, 400, 400],
        "pre_provision_profit": [4, 0, 2],
        "capital": [100, 40, 30],
        "rwa": [1000, 500, 250],
    }
)


def said(analysis, tab=None):
    return " ".join(notice.text for notice in analysis.section(tab).notices)


def standing(view, **query):
    return analyse(view, query).table("standing").set_index("bank")


@pytest.mark.parametrize("case", ["banks-small", "banks-us-2019"])
def test_the_worked_cases(shared, tmp_path, case):
    check_case(shared / "cases" / case, tmp_path)


def test_one_row_a_bank_is_enough(tmp_path):
    view = write_view(tmp_path, SMALL, path=[4, 4, 4], amounts="millions", currency="£")
    analysis = analyse(view)
    # South loses 4 a quarter from 40, and needs 35.
    assert analysis.section().cards[0].title == (
        "If 3.0% of loans are lost and profit holds, 1 of 3 banks falls below 7% from quarter 2, "
        "short by £7.0m"
    )
    assert "securities" in analysis.section().cards[0].note
    assert "taken to be for a quarter" in said(analysis)
    assert standing(view).loc["South", "breaking_multiple"] == approx(5 / 12)
    assert standing(view, flows_per="year").loc["North", "min_ratio"] == approx(10 - 2.1)
    for tab in analysis.report.tabs:
        check_key_figures(analysis, tab.key)


@pytest.mark.parametrize(
    "filed",
    [
        RETURNS[RETURNS["bank"] == "Lender 1"],
        RETURNS.assign(write_offs=0),
        RETURNS.assign(capital=RETURNS["capital"].where(RETURNS["bank"] != "Lender 1", -500)),
        RETURNS.assign(**RETURNS[["loans", "write_offs"]].where(RETURNS["bank"] != "Lender 1", 0)),
        RETURNS[(RETURNS["bank"] < "Lender 11") | (RETURNS["date"] > "2022")],
        RETURNS.drop(columns="assets").assign(income_beta=0.5, expense_beta=0.4),
    ],
    ids=["one bank", "no losses", "insolvent", "no loans", "late entrants", "no assets"],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_odd_returns_give_every_table_and_a_screen(tmp_path, filed):
    analysis = analyse(write_view(tmp_path, filed, SIMULATED.policy_rate))
    for name in analysis.report.tables:
        analysis.table(name)
    for tab in analysis.report.tabs:
        if tab.key != "backtest" or "backtest" in analysis.report.tables:
            check_key_figures(analysis, tab.key)
            assert not any("nan" in card.title for card in analysis.section(tab.key).cards)


def test_the_filled_template_gives_the_demos_banks(tmp_path):
    filled = standing(write_view(tmp_path, example(PAGES["banks"])))
    assert filled["start_ratio"].to_dict() == approx(
        standing("banks-system")["start_ratio"].to_dict()
    )


def test_an_amount_of_unknown_unit_is_not_called_millions(tmp_path):
    thousands = SMALL.assign(**SMALL.iloc[:, 1:] * 10**6)
    title = analyse(write_view(tmp_path, thousands, path=[4, 4, 4])).section().cards[0].title
    assert title.endswith("short by 0.4% of all banks' RWA")


def test_a_hurdle_can_differ_by_bank(tmp_path):
    files = {
        "returns.csv": RETURNS,
        "own.csv": pd.DataFrame({"bank": ["Lender 2"], "hurdle": [10.5]}),
    }
    view = write_view(tmp_path, files, buffer_banks=["Lender 3"], buffer=2)
    hurdles = standing(view)["hurdle"]
    assert hurdles[["Lender 1", "Lender 2", "Lender 3"]].tolist() == [7, 10.5, 9]
    assert "their hurdles" in analyse(view).section().cards[0].title


def test_severity_at_the_breaking_multiple_meets_the_hurdle(tmp_path):
    view = write_view(tmp_path, RETURNS, provision_quarters=4, payout=40)
    multiple = standing(view, severity="2").loc["Lender 5", "breaking_multiple"]
    assert standing(view, severity=repr(float(multiple))).loc["Lender 5", "min_ratio"] == approx(7)


def test_no_bank_vanishes(tmp_path):
    last = RETURNS["date"] == "2024Q4"
    filed = RETURNS[(RETURNS["bank"] != "Lender 1") | (RETURNS["date"] < "2023")].copy()
    filed.loc[last & (RETURNS["bank"] == "Lender 2"), "rwa"] = np.nan
    filed.loc[RETURNS["bank"] == "Lender 3", "capital"] /= 1000
    analysis = analyse(write_view(tmp_path, filed))
    reasons = analysis.table("left_out").set_index("bank")["reason"]
    assert reasons["Lender 1"] == "Stopped reporting after 2022Q4"
    assert reasons["Lender 2"] == "No risk-weighted assets for 2024Q4"
    assert "different units" in reasons["Lender 3"]
    assert {*reasons.index, *analysis.table("standing")["bank"]} == set(TODAY.index)
    assert "9 of 12 banks" in analysis.section().cards[0].subtitle
    assert len(analysis.card("left_out", "ranking").table.frame) == 3


def test_a_quarter_that_few_have_filed_offers_the_one_before(tmp_path):
    analysis = analyse(write_view(tmp_path, RETURNS.iloc[:-9]))
    [warning] = [x for x in analysis.section().notices if x.level == "warning"]
    assert warning.text == "Only 3 of 12 banks have filed for 2024Q4."
    assert warning.remedies[0].changes == {"end": "2024Q3"}


def test_a_merger_is_asked_about_and_its_profit_can_be_scaled(tmp_path):
    filed = simulate(noise=0).returns
    merged = (filed["bank"] == "Lender 1") & (filed["date"] == "2024Q4")
    filed.loc[merged, filed.columns[2:]] *= 2
    view, profit = (
        write_view(tmp_path, filed, path=[0]),
        filed.loc[merged, "pre_provision_profit"].item(),
    )
    assert "Lender 1 (+102%)" in said(analyse(view))
    for mergers, share in (("reported", 0.62), ("scaled", 1)):
        rows = analyse(view, {"mergers": mergers}).table("capital").set_index(["bank", "quarter"])
        assert rows.loc[("Lender 1", 1), "pre_tax_profit"] == approx(share * profit, rel=0.01)


def test_net_income_stands_in_for_profit(tmp_path):
    net = 0.75 * (RETURNS["pre_provision_profit"] + RETURNS["loans"] / 100 - RETURNS["write_offs"])
    clean = RETURNS.assign(pre_provision_profit=net / 0.75 + RETURNS["write_offs"])
    expected = standing(write_view(tmp_path, clean))["min_ratio"]
    view = write_view(tmp_path, RETURNS.drop(columns="pre_provision_profit").assign(net_income=net))
    assert standing(view)["min_ratio"][expected.index].to_numpy() == approx(expected)
    assert "estimated from net income" in said(analyse(view))


def test_betas_and_multiples_are_recovered_from_a_file(tmp_path):
    analysis = analyse(
        write_view(tmp_path, RETURNS, SIMULATED.policy_rate, persistence=100, rate_shock_bp=-200)
    )
    truth = SIMULATED.truth
    betas, risks = (
        analysis.table(x).set_index("bank").loc[truth.index] for x in ("betas", "standing")
    )
    assert risks["relative_risk"].to_numpy() == approx(truth["multiple"], rel=0.08)
    for side in ("income_beta", "expense_beta"):
        assert betas[side].to_numpy() == approx(truth[side], abs=0.04)
    net = betas["income_beta"] - betas["expense_beta"]
    assert betas["income_change"].to_numpy() == approx(
        -2 * net * TODAY["assets"] / TODAY["capital"]
    )


def test_each_kind_of_loan_can_have_its_own_path(tmp_path):
    filed = SMALL.assign(**{"Credit card loans": [0, 400, 100]})
    view = write_view(tmp_path, filed, path=[2], extra="write_offs_cards = [10]")
    lost = analyse(view).table("capital").query("quarter == 1").set_index("bank")["write_offs"]
    assert lost[["North", "South", "West"]].tolist() == approx([4, 10, 2.5 + 1.5])


def test_returns_with_no_capital_open_on_the_back_test(tmp_path):
    analysis = analyse(write_view(tmp_path, RETURNS.drop(columns=["capital", "rwa"])))
    assert analysis.tab().key == "backtest"
    assert "less error than treating all alike" in analysis.section().cards[0].title
    assert "the returns have no capital and risk-weighted assets" in said(analysis)
    assert len(analysis.table("left_out")) == 12


def test_with_no_path_the_scenario_is_borrowed_until_one_is_chosen(tmp_path):
    view = write_view(tmp_path, RETURNS, path=None)
    assert analyse(view).inputs().listed["scenario"].kind == "borrowed"
    rates = analyse(view, {"scenario": "worst"}).table("system")["write_off_rate"]
    sums = RETURNS.groupby("date")[["write_offs", "loans"]].sum()
    assert rates.sum() == approx((400 * sums["write_offs"] / sums["loans"]).rolling(9).sum().max())


def test_a_stress_view_gives_the_path_and_a_range_for_the_shortfall(tmp_path):
    stress = find_view("stress-aggregate")
    settings = stress.settings | {"draws": 100, "horizon": 8}
    stress = stress.model_copy(update={"path": {"gap": [-3.0, -6, -6]}, "settings": settings})
    (tmp_path / "stress.toml").write_text(stress.to_toml())
    extra = '[views]\nstress = "stress.toml"'
    analysis = analyse(
        write_view(tmp_path, RETURNS, path=None, extra=extra, hurdle=11, profit_haircut=100)
    )
    forecast = analyse(tmp_path / "stress.toml").table("forecast").query("variable == 'write_offs'")
    system = analysis.table("system")
    assert system["write_off_rate"][1:].to_numpy() == approx(forecast["scenario"])
    assert system["gap_lower"].max() < system["gap"].max() < system["gap_upper"].max()
    assert "95% band" in analysis.section().key_figures[2].label
    check_key_figures(analysis)


def test_the_demos_returns_add_up_to_its_totals():
    returns = demo.table("returns").groupby("date").sum(numeric_only=True)
    cycle = demo.table("cycle").set_index("period")
    cycle = cycle.set_axis(cycle.index.asfreq("Q")).loc[returns.index]
    for kind in ("", "corporate_", "household_"):
        assert returns[f"{kind}loans"].to_numpy() == approx(cycle[f"{kind}loans"])
        rates = 400 * returns[f"{kind}write_offs"] / returns[f"{kind}loans"]
        assert rates.to_numpy() == approx(cycle[f"{kind}write_offs"])
    totals = find_view("stress-aggregate").settings
    assert returns["capital"].iloc[-1] == approx(totals["tier1"])
    profit = returns["pre_provision_profit"] - returns["write_offs"]
    assert profit.iloc[-4:].sum() == approx(totals["profit"])


def test_a_kinds_stress_view_runs_in_the_systems_scenario():
    analysis = analyse("banks-system", {"views.corporate": "stress-corporate", "severity": "1"})
    lines = {x.name: x.y for x in analysis.card("scenario").chart.layers if hasattr(x, "y")}
    baseline = analyse("stress-corporate", {"draws": "100"}).table("forecast")["baseline"][0]
    assert lines["Corporate"].max() > 1.3 * baseline > lines["All loans"].min()


def test_pricing_stands_beside_capital_unless_it_is_confidential(home, tmp_path):
    quotes = pd.DataFrame(
        {"date": "2024-12", "lender": TODAY.index.str.upper() + " plc", "rate": 5.0}
    )
    weakest = standing(view := write_view(tmp_path, RETURNS)).index[0]
    quotes.loc[TODAY.index == weakest, "rate"] = 4.4
    quotes.to_csv(tmp_path / "quotes.csv", index=False)
    prices = tmp_path / "prices.toml"
    try:
        prices.write_text('page = "dispersion"\n[panel]\nfile = "quotes.csv"')
        serve_views([prices])
        title = analyse(view).card("pricing_dispersion", "bank").title
        assert title.startswith(f"{weakest} is both thin and underpricing")
        assert title.endswith("60 bp below the median")
        other = analyse(view, {"bank": standing(view).index[-1]}).card("pricing_dispersion", "bank")
        assert "over its hurdle at its lowest" in other.title
        prices.write_text(prices.read_text() + "\n[settings]\nconfidential = true")
        for query in ({}, {"views.dispersion": "prices"}):
            cards = analyse(view, query).section("bank").cards
            assert [card.key for card in cards] == ["waterfall", "history"]
    finally:
        serve_views([])


def test_confidential_mode_gives_no_bank_away(home, tmp_path):
    filed = RETURNS[(RETURNS["bank"] != "Lender 12") | (RETURNS["date"] < "2023")]
    filed = filed.assign(bank="Zebedee" + filed["bank"].str[7:])
    own = standing(write_view(tmp_path, filed, SIMULATED.policy_rate))
    hurdle = float(own["min_ratio"].nsmallest(2).mean())
    view = write_view(tmp_path, filed, SIMULATED.policy_rate, confidential=True, hurdle=hurdle)
    analysis = analyse(view, {"hurdle": "20", "confidential": "false"})
    assert [x.value for x in analysis.section().key_figures[:2]] == ["under 3 of 11", "Withheld"]
    assert list(analysis.report.tables) == ["system"]
    assert analysis.table("system")[["min", "max"]].isna().all(axis=None)
    try:
        serve_views([view])
        for tab in analysis.report.tabs:
            check_key_figures(analysis, tab.key)
            reply = json.loads(to_json(screen("banks", {"view": tmp_path.name, "tab": tab.key})))
            assert not reply["failed"]
            assert "Zebedee" not in json.dumps(reply)
    finally:
        serve_views([])
    view.write_text('title = "Zebedee3 and its peers"\n' + view.read_text())
    with pytest.raises(InputError, match="is named"):
        analyse(view)


def test_confidential_views_that_differ_by_one_bank_share_no_export(home, tmp_path):
    def view(name, returns, **keys):
        (tmp_path / name).mkdir()
        return write_view(tmp_path / name, returns, confidential=True, **keys)

    everyone, out = view("all", RETURNS), tmp_path / "pack.html"
    fewer = view("fewer", RETURNS[RETURNS["bank"] != "Lender 12"])
    assert "each is safe alone" in run("pack", everyone, fewer, "--out", out).stderr
    milder = view("milder", RETURNS, path=[1, 1, 1])
    assert run("pack", everyone, milder, "--out", out).exit_code == 0


def test_saving_a_view_keeps_its_joined_files(home, tmp_path):
    files = {
        "a.csv": RETURNS.drop(columns="capital"),
        "b.csv": RETURNS[["date", "bank", "capital"]],
    }
    name = save_view(load_view(view := write_view(tmp_path, files)), "Ours")
    expected, fingerprint = standing(view), analyse(view).data.fingerprint
    files["b.csv"].assign(capital=1).to_csv(tmp_path / "b.csv", index=False)
    assert analyse(view).data.fingerprint != fingerprint
    assert standing(name).equals(expected)
    assert find_view(name).path == {"write_offs": PATH}
    assert store.current().find("a.csv")[1].kind == "returns"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"path.writeoffs": "1"}, "Did you mean 'write_offs'"),
        ({"scenario": "worse"}, "Did you mean 'worst'"),
        ({"scenario": "view", "views.stress": "ftp-examples"}, "gives no write-offs"),
        ({"end": "1990"}, "The returns run from 2015Q1 to 2024Q4"),
        ({"buffer_banks": "nobody"}, "Pick it again"),
    ],
)
def test_a_fault_is_named(tmp_path, query, message):
    with pytest.raises(InputError, match=message):
        analyse(write_view(tmp_path, RETURNS), query)


def title(view, **query):
    return analyse(view, query).section().cards[0].title


def test_the_title_does_not_rest_on_placeholders(tmp_path):
    # With no profit, West can lose 12.5 and South 5 of their 400 of loans; North 30 of 800.
    view = write_view(tmp_path, SMALL.assign(pre_provision_profit=[8, 4, 4]), path=[4, 4, 4, 4])
    assert title(view).endswith("none of 3 banks falls below 7%; with no profit, 3 do")
    assert title(view, confirmed="profit_haircut").endswith("none of 3 banks falls below 7%")
    # South can now lose 8, and 7.2 more if it earns its profit for nine quarters.
    filed = SMALL.assign(capital=[100, 43, 30], pre_provision_profit=[4, 0.8, 2])
    view = write_view(tmp_path, filed, path=None)
    assert title(view) == (
        "Losses of 3.8% of loans in nine quarters take the first of 3 banks to 7% if profit holds, "
        "and 2.0% with no profit"
    )
    assert title(view, scenario="example").startswith("If 5.5% of loans are lost")


def test_a_model_of_other_loans_is_headlined_as_a_doubt(tmp_path):
    filed = demo.table("returns")[["date", "bank", "loans", "write_offs", "capital", "rwa"]]
    filed = filed.assign(
        write_offs=filed["write_offs"] / 5, pre_provision_profit=filed["rwa"] / 200
    )
    view = write_view(tmp_path, filed, path=None, extra='[views]\nscenario = "scenario-recession"')
    assert "far riskier loans" in title(view)
    [doubt] = [x for x in analyse(view).section().notices if "other loans" in x.text]
    assert doubt.remedies[0].changes == {"severity": 0.2}
    assert "other loans" not in said(analyse(view, {"severity": "0.2"}))


def test_a_quarter_that_few_have_filed_is_not_headlined(tmp_path):
    view = write_view(tmp_path, RETURNS.iloc[:-9])
    assert "from 3 of 12 banks, it is too early" in title(view)
    assert set(analyse(view).table("left_out")["reason"]) == {"No return for 2024Q4"}


def test_one_banks_slip_is_not_taken_for_a_result(tmp_path):
    filed, last = RETURNS.copy(), RETURNS["date"] == "2024Q4"
    filed.loc[last & (filed["bank"] == "Lender 1"), "write_offs"] *= 1e4
    analysis = analyse(view := write_view(tmp_path, filed))
    assert "Lender 1: a quarter's write-offs exceed all loans" in said(analysis)
    risks = standing(view)["relative_risk"]
    clean = standing(write_view(tmp_path, RETURNS))["relative_risk"]
    assert risks[clean.index].to_numpy() == approx(clean, rel=0.02)
    filed.loc[filed["bank"] == "Lender 2", "pre_provision_profit"] *= 1000
    filed.loc[last & (filed["bank"] == "Lender 3"), "capital"] = 0
    reasons = analyse(write_view(tmp_path, filed)).table("left_out").set_index("bank")["reason"]
    assert "profit seems to be in another unit" in reasons["Lender 2"]
    assert reasons["Lender 3"] == "No capital for 2024Q4"
