from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.callbacks.screen import screen
from dashboard.charts.plotly import figure
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.pages.serial import to_json
from dashboard.reports.analysis import analyse
from tests.cases import run

DEMO = "scenario-recession"
PAGES = ("stress", "decomposition", "dispersion", "margins", "loans")


def page(view=DEMO, only=PAGES, **changes):
    """The demo scenario, by default through every model."""
    changes |= {f"views.{name}": "" for name in PAGES if name not in only}
    return analyse(view, {key: str(value) for key, value in changes.items()})


def quick(**changes):
    return page(only=PAGES[:-1], **changes)


def effects(analysis, column="effect"):
    return analysis.table("effects").set_index("measure")[column]


def profit(analysis):
    return analysis.table("profit").set_index("item")["amount"]


def said(analysis, level, tab=None):
    return " ".join(n.text for n in analysis.section(tab).notices if n.level == level)


def everything(analysis):
    """All the cards' words, once every chart is drawn and every table written."""
    cards = [card for tab in analysis.report.tabs for card in analysis.section(tab.key).cards]
    for card in cards:
        assert card.chart is None or figure(card.chart)["data"]
    for name in analysis.report.tables:
        analysis.table(name)
    return " ".join(f"{card.title} {card.subtitle} {card.note}" for card in cards)


def test_the_empty_scenario_has_no_effect():
    analysis = page(preset="none")
    assert len(effects(analysis)) == 10
    assert (effects(analysis) == 0).all()
    assert "profit over 3 years stays at" in analysis.section().cards[0].title
    # The margin drifts all the same, and that is not put down to the scenario.
    assert np.ptp(analysis.table("book")["no_shock_bp"]) > 1


def test_paths_held_at_the_baseline_have_no_effect():
    baseline = quick(preset="none").table("forecast").groupby("variable")["baseline"].agg(list)
    paths = {f"path.{x}": ",".join(map(repr, baseline[x][:5])) for x in ("gap", "rate")}
    assert effects(quick(preset="none", **paths)).abs().max() < 1e-9


def test_each_step_agrees_with_its_own_page():
    paths = {"path.gap": "-1,-2,-3,-3", "path.rate": "3,2.5,2,2"}
    analysis = page(preset="none", quarters=4, credit_spread_bp=80, premium_shift_bp=40, **paths)
    ours, before = effects(analysis, "scenario"), effects(analysis, "no_shock")

    forecast = analyse("stress-aggregate", paths | {"horizon": "4", "draws": "100"}).table(
        "forecast"
    )
    by_name = forecast.set_index("variable")
    losses, rate = by_name.loc["write_offs"], by_name.loc["rate"]
    assert ours["write_offs_mean"] == pytest.approx(losses["scenario"].mean())
    assert before["write_offs_mean"] == pytest.approx(losses["baseline"].mean())

    multiplier = losses["scenario"].sum() / losses["baseline"].sum()
    assert multiplier > 1.05
    shock = {"pd_multiplier": str(multiplier), "funding_shift_bp": "80"}
    rate_bp = 100 * (rate["scenario"] - rate["baseline"])
    price = analyse("decomposition-tracker", shock).report.signals
    assert ours["residual_bp"] == pytest.approx(price["residual_bp"])
    market = (rate_bp.mean() + np.mean([10, 20, 30, 40])) / 100
    assert ours["required_rate"] == pytest.approx(price["required_rate"] + market)
    lenders = analyse("dispersion-tracker", shock).report.signals["lenders_below_cost"]
    assert ours["lenders_below_cost"] == lenders > before["lenders_below_cost"]
    tape = analyse("loans-register", shock | {"stress_capital": "false"}).report.signals
    assert ours["underpriced_share"] == pytest.approx(tape["underpriced_share"])
    assert before["underpriced_share"] == pytest.approx(
        analyse("loans-register").report.signals["underpriced_share"]
    )

    now = 100 * analyse("margins-estimated").table("paths")["premium"][0]
    for result, path, shift in ((ours, rate_bp, 40), (before, [0], 0)):
        query = {"libor_path_bp": ",".join(map(str, path)), "premium_target_bp": str(now + shift)}
        margins = (
            analyse("margins-estimated", query).table("margins").set_index(["book", "funding"])
        )
        assert result["margin_bp"] == pytest.approx(margins.at[("portfolio", "own_mix"), "net_bp"])


def test_the_tape_gives_its_own_pages_share_when_shocks_are_added_to_a_filtered_view(home):
    own = {"pd_multiplier": "0.4", "funding_shift_bp": "-20", "start": "2019-10"}
    own["capital_method"] = "irb"
    store.current().save_document("views", "mine", analyse("loans-register", own).view.to_toml())
    for shock in (-9, -9.2):  # the second solves the same loans again
        analysis = page(only=["stress", "loans"], gap_shock=shock, **{"views.loans": "mine"})
        query = dict(parse_qsl(analysis.table("steps")["address"][1].partition("?")[2]))
        expected = analyse("mine", query).report.signals["underpriced_share"]
        assert effects(analysis, "scenario")["underpriced_share"] == pytest.approx(expected)


def test_the_addresses_of_the_steps_give_the_same_figures():
    analysis = quick()
    query = dict(parse_qsl(analysis.table("steps")["address"][1].partition("?")[2]))
    residual = analyse(query["view"], query).report.signals["residual_bp"]
    assert residual == effects(analysis, "scenario")["residual_bp"]


def test_the_waterfall_by_hand():
    totals = {"loans": 1000, "mortgage_share": 40, "profit": 20, "tier1": 80}
    analysis = quick(quarters=8, credit_spread_bp=100, wholesale_share=30, **totals)
    items, book = profit(analysis), analysis.table("book")
    assert items["baseline_profit"] == 40
    extra = effects(analysis)["write_offs_mean"]
    assert items["credit_losses"] == pytest.approx(-1000 * extra / 100 * 2)
    # Debt that is renewed evenly over two years is half renewed, on average, during them.
    assert items["credit_spread"] == pytest.approx(-1000 * 0.30 * 0.01 * 0.5 * 2)
    area = np.trapezoid(book["scenario_bp"] - book["no_shock_bp"], book["month"] / 12)
    assert items["mortgage_margin"] == pytest.approx(400 * area / 10_000)
    share = 100 * (40 - items["stressed_profit"]) / 80
    assert effects(analysis)["loss_share_of_tier1"] == pytest.approx(share)


@settings(max_examples=8)
@given(st.floats(-8, 3), st.integers(-300, 400), st.integers(-50, 300), st.sampled_from([1, 12]))
def test_the_waterfalls_sum_and_the_findings_have_the_right_sign(gap, rate, spread, quarters):
    shocks = {"gap_shock": gap, "rate_shock_bp": rate, "credit_spread_bp": spread}
    analysis = page(only=("stress", "decomposition", "margins"), quarters=quarters, **shocks)
    for card in (analysis.card("profit"), analysis.card("price", "lending")):
        *parts, total = (step.value for step in card.chart.steps)
        assert sum(parts) == pytest.approx(total)
    change = round(effects(analysis)["profit"], 1)
    assert ("falls" in analysis.card("profit").title) == (change < 0)
    assert ("rises" in analysis.card("profit").title) == (change > 0)


@pytest.mark.parametrize(
    ("shock", "item"),
    [
        ({"gap_shock": -3, "rate_shock_bp": 0}, "credit_losses"),
        ({"premium_shift_bp": 100}, "mortgage_margin"),
        ({"credit_spread_bp": 100}, "credit_spread"),
    ],
)
def test_each_shock_reaches_profit_once(shock, item):
    changes = profit(quick(preset="none", **shock)).iloc[1:-1]
    assert changes[item] < -0.1
    assert changes.drop(item).abs().max() < 1e-9


@pytest.mark.parametrize(
    ("shock", "link", "measure"),
    [
        ({"gap_shock": -3}, "pd_link", "residual_bp"),
        ({"gap_shock": -3}, "write_off_scale", "profit"),
        ({"rate_shock_bp": 200}, "policy_link", "margin_bp"),
        ({"premium_shift_bp": 100}, "premium_link", "required_rate"),
        ({"credit_spread_bp": 100}, "spread_link", "residual_bp"),
        ({"credit_spread_bp": 100}, "wholesale_share", "profit"),
    ],
)
def test_a_link_can_be_switched_off(shock, link, measure):
    assert abs(effects(quick(preset="none", **shock))[measure]) > 0.1
    assert effects(quick(preset="none", **shock, **{link: 0}))[measure] == pytest.approx(
        0, abs=1e-9
    )


def test_rates_that_do_not_track_the_market_lose_its_whole_move():
    held = {"preset": "none", "path.rate": "1", "path_basis": "deviation"}
    tracking, fixed = (
        effects(page(only=["decomposition"], **held, tracking_link=x)) for x in (100, 0)
    )
    assert (tracking["residual_bp"], fixed["residual_bp"]) == pytest.approx((0, -100))
    assert (tracking["required_rate"], fixed["required_rate"]) == pytest.approx((1, 1))


def test_the_worst_year_is_harsher_than_the_mean():
    mean, worst = (
        effects(quick(pricing_window=x))["residual_bp"] for x in ("horizon", "worst_year")
    )
    assert worst < mean < 0


def test_a_slider_scales_the_path_and_can_be_undone():
    preset, doubled = quick(), quick(gap_shock=-8)
    assert doubled.table("shocks")["gap"].tolist() == (2 * preset.table("shocks")["gap"]).tolist()
    assert doubled.card("profit").title.startswith("Recession, adjusted")
    undo = next(n.remedies[0] for n in doubled.section().notices if n.remedies)
    assert effects(quick(**{"gap_shock": -8} | undo.changes)).equals(effects(preset))


def test_the_premium_reverts_to_its_mean():
    analysis = page(
        only=["margins"], preset="premium_reverts", **{"views.margins": "margins-published"}
    )
    assert analysis.table("shocks")["premium_bp"].iloc[-1] == 196


def test_an_episode_replays_the_changes_that_followed():
    analysis = quick(preset="episode", episode="2008Q1", quarters=6)
    shocks = analysis.table("shocks")
    past = analyse("stress-aggregate").data.frame(["gap", "rate"]).loc["2008Q1":"2009Q3"]
    moves = (past - past.iloc[0]).iloc[1:]
    assert shocks["gap"].tolist() == pytest.approx(moves["gap"].tolist())
    assert shocks["rate_bp"].tolist() == pytest.approx((100 * moves["rate"]).tolist())
    spread = analyse("decomposition-tracker").data.frame(["credit_spread"])["credit_spread"]
    rise = spread["2008-04":"2009-09"].mean() - spread["2008-01":"2008-03"].mean()
    assert shocks["credit_spread_bp"][0] == pytest.approx(100 * rise)
    assert "taken as zero" in said(quick(preset="episode", episode="1990Q1"), "note")
    assert quick(preset="episode").table("shocks")["gap"].min() < -4


def test_the_default_episode_lies_in_the_fitted_sample_and_another_is_flagged(home):
    early = analyse("stress-aggregate", {"end": "2006Q4", "draws": "100"})
    store.current().save_document("views", "early", early.view.to_toml())
    views = {"views.stress": "early", "preset": "episode"}
    within = page(only=["stress"], **views)
    assert within.report.hints["episode"].value < "2006Q4"
    assert "outside the sample" not in said(within, "warning")
    assert "outside the sample" in said(page(only=["stress"], episode="2008Q1", **views), "warning")


def test_the_margin_in_the_key_figures_bears_the_credit_spread():
    analysis = page(
        only=["margins"], preset="none", credit_spread_bp=200, wholesale_share=40, quarters=20
    )
    # By then all the debt is renewed: 40% of the funding costs 200 bp more.
    moved = effects(analysis)[["margin_bp", "margin_after_spread_bp"]]
    assert moved.tolist() == pytest.approx([0, -80])
    after = effects(analysis, "scenario")["margin_after_spread_bp"]
    assert analysis.section().key_figures[-1].value == f"{after:.0f} bp"


def test_a_file_a_table_and_a_typed_path_give_the_same(tmp_path):
    (tmp_path / "paths.csv").write_text("Date,Gap,Bank Rate\n2031Q1,-1,3\n2031Q2,-2.5,2\n")
    (tmp_path / "s.toml").write_text(
        'page = "scenario"\nfiles = ["paths.csv"]\n[views]\nstress = "stress-aggregate"\n'
        '[series]\ngap = "Gap"\nrate = "`Bank Rate`"\n[settings]\npreset = "file"'
    )
    typed = page(only=["stress"], preset="none", **{"path.gap": "-1,-2.5", "path.rate": "3,2"})
    table = page(only=["stress"], preset="file", file_paths='{"gap":[-1,-2.5],"rate":[3,2]}')
    file = analyse(tmp_path / "s.toml")
    assert effects(typed).equals(effects(table))
    assert effects(typed).equals(effects(file))
    assert "paths.csv" in file.credit
    assert "under Paths by quarter" in said(quick(preset="file"), "prompt")


def test_growth_stands_in_for_the_gap_and_the_treasury_rate_for_the_policy_rate():
    def paths(**changes):
        table = '{"gdp_growth":[-8,-8,-8,-8,3,3],"treasury_rate":[2,0.5]}'
        analysis = page(only=["stress"], preset="file", file_paths=table, **changes)
        assert "built up from annualised real GDP growth" in said(analysis, "note")
        return analysis.table("forecast").groupby("variable")["scenario"].agg(list)

    # In a year output loses 8% and potential gains 3%. Then they grow together.
    start = analyse("stress-aggregate").data.values("gap").iloc[-1]
    found = paths(potential_growth=3)
    assert found["gap"][3:6] == pytest.approx([(100 + start) * 0.92 / 1.03 - 100] * 3)
    assert found["rate"][:2] == pytest.approx([2, 0.5])
    baseline = quick().table("forecast").groupby("variable")["baseline"].agg(list)
    assert paths(path_basis="deviation")["gap"][3] == pytest.approx(baseline["gap"][3] - 8)


def test_three_scenarios_side_by_side_are_each_their_own_result(home):
    saved = 'page = "scenario"\ntitle = "Ours"\n[settings]\ncredit_spread_bp = 200'
    store.current().save_document("views", "ours", saved)
    table = quick(compare_with="ours,higher_for_longer").table("comparison")
    alone = {
        "Recession": quick(),
        "Ours": quick(preset="none", credit_spread_bp=200),
        "Rates higher for longer": quick(preset="higher_for_longer"),
    }
    assert table["name"].unique().tolist() == list(alone)
    for name, analysis in alone.items():
        assert table[table["name"] == name]["effect"].tolist() == effects(analysis).tolist()


@pytest.mark.parametrize("only", [(), *([name] for name in PAGES)])
def test_a_model_without_a_view_is_left_out_with_a_note(only):
    analysis = page(only=only)
    assert "n/a" not in everything(analysis)
    assert "No view is chosen" in said(analysis, "note")
    assert ("margin_bp" in effects(analysis)) == ("margins" in only)


def test_a_broken_or_deleted_view_is_left_out_with_a_warning(home):
    library = store.current()
    library.save_document("views", "empty", 'page = "decomposition"')
    views = '[views]\ndecomposition = "empty"\nstress = "gone"\nmargins = "margins-published"'
    library.save_document("views", "mine", f'page = "scenario"\n{views}')
    warnings = said(analyse("mine"), "warning")
    assert "Rate decomposition is left out" in warnings
    assert "There is no view 'gone'" in warnings


def test_real_data_is_not_mixed_in_silence():
    assert not said(quick(), "warning")
    mixed = quick(**{"views.margins": "margins-published"})
    assert "mix real and synthetic" in said(mixed, "warning")
    assert mixed.synthetic


def test_a_negative_policy_rate_and_stale_views_are_flagged(home):
    assert "takes the policy rate to −" in said(quick(rate_shock_bp=-600), "warning")
    floored = quick(rate_shock_bp=-600, rate_floor=0)
    assert not said(floored, "warning").count("policy rate")
    rates = floored.table("forecast").query("variable == 'rate'")["scenario"]
    assert rates.min() == pytest.approx(0, abs=1e-9)
    old = analyse("decomposition-tracker", {"end": "2015-06"}).view
    store.current().save_document("views", "old", old.to_toml())
    assert "apart: Jun 2015" in said(quick(**{"views.decomposition": "old"}), "warning")


def test_negative_deposit_rates_flatter_the_margin_until_they_are_floored():
    cuts = {"only": ["margins"], "rate_shock_bp": -600}
    free = page(**cuts)
    (way,) = next(n for n in free.section().notices if "below zero" in n.text).remedies
    floored = page(**cuts, **way.changes)
    assert "below zero" not in said(floored, "warning")
    assert floored.table("book")["scenario_bp"][20] < free.table("book")["scenario_bp"][20] - 50


def test_warnings_are_merged_and_leave_out_what_a_scenario_does_not_use(home):
    window = {"start": "2005Q1", "end": "2015Q4", "draws": "100", "bands": "percentile"}
    short = analyse("stress-aggregate", window)
    assert "percentile bands" in said(short, "warning")
    store.current().save_document("views", "short", short.view.to_toml())
    views = {"views.stress": "short", "views.margins": "margins-published"}
    analysis = page(only=["stress", "margins"], rate_shock_bp=-600, **views)
    profit, rest = (n for n in analysis.section().notices if n.level == "warning")
    assert profit.text.startswith("This profit leaves out")
    assert [list(way.changes) for way in rest.remedies] == [["rate_floor"], ["deposit_floor"]]
    assert "mix real and synthetic" in rest.text and "a year apart" in rest.text


def test_money_carries_its_sign_and_its_currency():
    totals = {"loans": 250_000, "profit": -400, "unit": "£m", "preset": "none"}
    assert "stays at −£1,200m" in page(only=[], **totals).card("profit").title


def test_profit_needs_totals_and_says_what_it_leaves_out():
    assert "under Balance sheet" in said(page(only=["margins"]), "prompt")
    partial = page(only=["margins"], loans=100, profit=1, mortgage_share=50)
    assert "leaves out credit losses." in said(partial, "warning")
    assert "loss_share_of_tier1" not in effects(partial)


def test_the_demos_share_of_mortgages_is_not_lent_to_other_loans(home):
    assert "55% are mortgages" in quick().card("profit").subtitle
    store.current().save_document("views", "mine", analyse("stress-aggregate").view.to_toml())
    others = (quick(**{"views.stress": name}) for name in ("mine", "stress-corporate"))
    for analysis in (quick(loans=100), *others):
        assert "mortgage_margin" not in profit(analysis)
        assert "Give the share of mortgages" in said(analysis, "warning")


def test_a_view_that_is_saved_again_is_run_again(home):
    residuals = []
    for ltv in (75, 100):
        view = analyse("decomposition-tracker", {"ltv": str(ltv)}).view
        store.current().save_document("views", "mine", view.to_toml())
        analysis = page(only=["decomposition"], **{"views.decomposition": "mine"})
        residuals.append(effects(analysis, "no_shock")["residual_bp"])
    assert residuals[1] < residuals[0]


def test_real_views_of_two_economies_through_the_command(shared, tmp_path):
    case = shared / "cases" / "uk-corporate-scenario"
    text = (
        (case / "view.toml")
        .read_text()
        .replace('files = ["', f'economy = "UK"\nfiles = ["{case.as_posix()}/')
    )
    (tmp_path / "uk.toml").write_text(text)
    stress = analyse(tmp_path / "uk.toml")
    paths = "\n".join(f"{name} = {levels}" for name, levels in stress.view.path.items())
    (tmp_path / "s.toml").write_text(
        f'page = "scenario"\n[views]\nstress = "uk.toml"\nmargins = "margins-published"\n'
        f"[path]\n{paths}\n[settings]\nquarters = {stress.settings.horizon}"
    )
    result = run("run", tmp_path / "s.toml", "--out", tmp_path / "out")
    assert "different economies: UK (Stress responses) and Hong Kong" in result.stderr
    assert "SYNTHETIC" not in result.stdout
    keys = ["period", "variable"]
    expected = pd.read_csv(case / "expected" / "forecast.csv", index_col=keys)[
        ["baseline", "scenario"]
    ]
    ours = pd.read_csv(tmp_path / "out" / "forecast.csv", index_col=keys).loc[expected.index]
    assert ours.to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-6)


def test_a_series_that_is_not_write_offs_gives_no_credit_losses_until_converted():
    arrears = {"views.stress": "stress-mortgages", "loans": 500, "profit": 9}
    assert "credit_losses" not in profit(quick(**arrears))
    assert "first series is not write-offs" in said(quick(**arrears), "warning")
    converted = quick(**arrears, write_off_scale=0.1)
    expected = -500 * 0.1 * effects(converted)["write_offs_mean"] / 100 * 3
    assert profit(converted)["credit_losses"] == pytest.approx(expected)


def test_a_scenario_is_confidential_only_if_every_view_of_lenders_is(home):
    def saved(name, view, title="", **query):
        view = analyse(view, query).view.model_copy(update={"title": title})
        store.current().save_document("views", name, view.to_toml())
        return name

    panel = {"views.dispersion": saved("panel", "dispersion-tracker", confidential="true")}
    one_bank = saved("one", "loans-register", "Lender A only", bank="Lender A")
    mixed = page(**panel, **{"views.loans": one_bank})
    assert not mixed.confidential and not quick().confidential
    assert "not confidential, although" in mixed.section().notices[0].text

    both = panel | {"views.loans": saved("tape", "loans-register", confidential="true")}
    assert "Lender A" not in str(to_json(screen("scenario", both | {"view": "scenario-recession"})))
    named = saved("named", "decomposition-tracker", "Lender B's tracker")
    with pytest.raises(InputError, match="Rate decomposition: A lender is named under 'title'"):
        page(**both, **{"views.decomposition": named})
    analysis = page(**both)
    assert analysis.confidential
    assert "lenders_below_cost" in effects(analysis)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"views.stress": "margins-published"}, "belongs to the page 'margins'"),
        ({"views.stress": "../stress-aggregate.toml"}, "only a view file on disk"),
        ({"views.margin": "margins-published"}, "Did you mean 'margins'"),
        ({"path.inflation": "2"}, "no path 'inflation'"),
        ({"path.rate": "350"}, "not in basis points"),
        ({"path.gap": "-1", "views.stress": ""}, "no stress view gives its baseline"),
        ({"preset": "episode", "episode": "1950Q1"}, "An episode can follow"),
        ({"preset": "episode", "views.stress": ""}, "needs a stress view"),
        ({"compare_with": "recession,episode,premium_reverts"}, "at most two"),
        ({"preset": "file", "file_paths": '{"gdp_growth":[-116]}'}, "annualised rates"),
        ({"gap_series": "rate"}, "two different series"),
        ({"quarters": 400}, "at most 40"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        quick(**changes)
