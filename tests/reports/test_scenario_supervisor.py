"""The joined Scenario under a supervisor's scenario, and with any kind of stress view."""

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.scenario.system_path import system_path
from dashboard.callbacks.screen import screen
from dashboard.compute.errors import InputError
from dashboard.editor.draft import first_draft, starting_point
from dashboard.library import store
from dashboard.library.view_registry import find_view
from dashboard.library.views import View, load_view
from dashboard.pages.serial import to_json
from dashboard.reports.analysis import analyse
from dashboard.reports.registry import PAGES
from dashboard.server.routes.table_file import cells_of
from tests.arithmetic import check_key_figures
from tests.library.test_scenarios import LAYOUTS, add, written
from tests.reports.test_scenario import effects, page, quick, said
from tests.reports.test_scenario_files import HISTORY, LAST, SEVERE, stress_view

JOBS = {"jobs": "UNRATE", "rate": "FEDFUNDS"}
TOTALS = "loans = 1000\nprofit = 20\ntier1 = 100"
NAMED = "scenario_file = 's.csv'"


def joined(folder, series=JOBS, settings=NAMED, rows=None, head="", stress=""):
    stress_view(folder, series, stress, head)
    (folder / "s.csv").write_text(rows or SEVERE.format(2018, 2019))
    text = f"page = 'scenario'\n[views]\nstress = 'stress.toml'\n[settings]\n{settings}"
    (file := folder / "joined.toml").write_text(text)
    return file


def paths(analysis, column="scenario", table="forecast"):
    return analysis.table(table).groupby("variable")[column].agg(np.array)


def saved(name, view, **keys):
    store.current().save_document("views", name, view.model_copy(update=keys).to_toml())
    return name


@pytest.mark.parametrize(
    "series",
    [JOBS, {"gap": "hp_gap(GDPC1)"}, {"growth": "yoy(GDPC1)", "houses": "yoy(`House prices`)"}],
)
def test_both_pages_give_the_same_paths_over_the_scenarios_own_span(tmp_path, series):
    ours = analyse(joined(tmp_path, series, stress=NAMED))
    theirs = analyse(tmp_path / "stress.toml", {"horizon": "4"})
    for name, path in paths(theirs, table="scenario_means").items():
        assert paths(ours)[name] == pytest.approx(path)
    card = ours.card("write_offs")
    assert card.title.startswith("Severe 2019: ") and "2019Q1 to 2019Q4" in card.subtitle
    assert "Fitted up to 2007Q4" in card.note


def test_the_credit_spread_is_the_mean_rise_between_two_yields(tmp_path):
    analysis = analyse(joined(tmp_path, settings=f"{NAMED}\n{TOTALS}"))
    # The spread is 4, 5, 5 and 4 points, from 1.5.
    assert analysis.table("shocks")["credit_spread_bp"][0] == pytest.approx(300)
    card = analysis.card("columns", "paths")
    assert card.note.endswith("Real GDP growth, CPI inflation rate, Home price index and Oil.")
    other = {"scenario_columns": "jobs=Unemployment rate,credit_spread=BBB corporate yield"}
    changed = analyse(tmp_path / "joined.toml", other)
    assert changed.table("shocks")["credit_spread_bp"][0] == pytest.approx(100)


def test_a_spread_with_no_past_is_measured_from_its_lowest_with_a_warning(tmp_path):
    rows = "\n".join(x for x in SEVERE.format(2018, 2019).split("\n") if "Actual" not in x)
    analysis = analyse(joined(tmp_path, rows=rows))
    assert analysis.table("shocks")["credit_spread_bp"][0] == pytest.approx(50)
    assert "may be too small" in said(analysis, "warning")


def test_paths_without_a_spread_say_so_in_the_title_until_it_is_settled():
    table = {"preset": "file", "file_paths": '{"gdp_growth":[-8,-8]}'}
    analysis = quick(**table)
    assert analysis.card("profit").title.endswith("before any rise in funding costs")
    [asked] = [x for x in analysis.section().notices if "credit_spread_bp" in x.asks]
    assert asked.level == "warning"
    for answer in ({"credit_spread_bp": 200}, {"confirmed": "credit_spread_bp"}):
        assert "credit spread, so" not in said(quick(**table, **answer), "warning")


def test_borrowed_funding_terms_are_asked_for_and_not_headlined(tmp_path):
    file = joined(tmp_path, {"jobs": "UNRATE"}, f"{NAMED}\n{TOTALS}")
    asked = analyse(file, {"scenario_columns": "credit_spread=BBB corporate yield"})
    assert "credit losses over 1 year" in asked.card("profit").title
    [prompt] = [x for x in asked.section().notices if x.level == "prompt"]
    assert list(prompt.asks) == ["wholesale_share", "refinancing_months"]
    query = {"scenario_columns": "credit_spread=BBB corporate yield", "wholesale_share": "30"}
    told = analyse(file, query | {"refinancing_months": "12"})
    assert "profit over 1 year falls from 20.0" in told.card("profit").title
    for analysis in (asked, told):
        check_key_figures(analysis)


def test_a_preset_reaches_a_model_of_unemployment_or_of_growth(tmp_path):
    gap = np.array([-1, -2.2, -3.3, -4, -4])
    series = {"UNRATE": -0.5 * gap, "yoy(GDPC1)": gap - [0, 0, 0, 0, -1]}
    series["400 * diff(log(GDPC1))"] = 4 * np.diff(gap, prepend=0)
    for formula, moved in series.items():
        analysis = analyse(joined(tmp_path, {"x": formula}, "preset = 'recession'\nquarters = 5"))
        assert paths(analysis)["x"] - paths(analysis, "baseline")["x"] == pytest.approx(moved)


@pytest.mark.parametrize("frequency", ["monthly", "annual"])
def test_a_monthly_or_annual_model_runs_by_quarter(tmp_path, frequency):
    file = joined(tmp_path, {"jobs": "UNRATE"}, head=f"frequency = '{frequency}'")
    analysis = analyse(file)
    expected = [6, 7, 8, 9] if frequency == "monthly" else [7.5] * 4
    assert paths(analysis)["jobs"] == pytest.approx(expected)
    assert str(analysis.table("forecast")["period"][0]) == "2019Q1"


def test_losses_in_logs_are_turned_back_before_they_are_added_up(tmp_path):
    file = joined(tmp_path)
    plain = effects(analyse(file), "no_shock")["write_offs_mean"]
    stress = tmp_path / "stress.toml"
    stress.write_text(stress.read_text().replace("'losses'", "'log(losses)'"))
    assert effects(analyse(file), "no_shock")["write_offs_mean"] == pytest.approx(plain, rel=0.02)


def test_history_above_a_views_own_paths_is_not_run(tmp_path):
    past = "".join(f"{when},0,1\n" for when in pd.period_range("2015Q1", "2017Q4", freq="Q"))
    (tmp_path / "p.csv").write_text(f",A,B\n{past}Projections,,\n2018Q1,-1,4\n2018Q2,-3,5\n")
    (file := tmp_path / "s.toml").write_text(
        "page = 'scenario'\nfiles = ['p.csv']\n[views]\nstress = 'stress-aggregate'\n"
        "[series]\ngap = 'A'\nrate = 'B'\n[settings]\npreset = 'file'"
    )
    assert paths(analyse(file))["gap"][:2] == pytest.approx([-1, -3])


def test_the_table_of_paths_can_name_a_file(tmp_path):
    analysis = analyse(joined(tmp_path, settings="preset = 'file'\nfile_paths = 's.csv'"))
    assert paths(analysis)["jobs"] == pytest.approx([6, 7, 8, 9])


def test_the_default_episode_is_the_costliest_and_keeps_clear_of_2020():
    default = page(only=["stress"], preset="episode")
    assert default.report.hints["episode"].value[:4] in ("2007", "2008")
    assert "2020 left out of the fit" in default.card("profit").subtitle
    for other in ("1990Q2", "2007Q1", "2019Q4"):
        less = effects(page(only=["stress"], preset="episode", episode=other))
        assert less["write_offs_mean"] < effects(default)["write_offs_mean"]


def test_a_downturn_that_raises_profit_is_headlined_as_a_doubt(home):
    view = analyse("stress-aggregate", {"draws": "100"}).view
    perverse = saved("odd", view, series=view.series | {"write_offs": "3 - write_offs"})
    analysis = page(only=["stress"], credit_spread_bp=0, **{"views.stress": perverse})
    for card in analysis.section().cards:
        assert "doubtful" in card.title and "the wrong way with the output gap" in card.title


@pytest.mark.parametrize("tab", ["result", "lending"])
def test_every_key_figure_adds_up(tab):
    check_key_figures(quick(), tab)
    check_key_figures(quick(preset="higher_for_longer", gap_shock=4, tracking_link=40), tab)


def test_only_tabs_with_data_are_offered():
    tabs = page(only=["stress"]).report.tabs
    assert [x.key for x in tabs if x.offered and not x.annex] == ["result", "paths", "compare"]


@pytest.mark.parametrize(
    ("query", "control"),
    [
        ({"preset": "episode", "views.stress": ""}, "Demo corporate write-offs"),
        ({"preset": "library:gone"}, "Funding squeeze"),
        ({"gap_series": "rate"}, "Inflation"),
    ],
)
def test_a_fault_keeps_the_control_that_mends_it(query, control):
    shown = screen("scenario", {"view": "scenario-recession", "views.loans": ""} | query)
    assert shown["failed"] and control in to_json(shown["regions"]["controls"]).decode()


def test_only_views_of_the_same_economy_are_offered(home):
    stress, price = (analyse(x).view for x in ("stress-aggregate", "decomposition-tracker"))
    for name, view, economy in (("s", stress, "US"), ("us", price, "USA"), ("uk", price, "UK")):
        saved(name, view, economy=economy)
    analysis = page(only=["stress"], **{"views.stress": "s"})
    assert list(analysis.report.hints["views.decomposition"].options) == ["", "us"]
    ways = [way.changes for x in analysis.section().notices for way in x.remedies]
    assert ways == [{"views.decomposition": "us"}]


def test_a_new_scenario_starts_from_one_economys_views_and_its_scenario(home, tmp_path):
    for name, kind, title in (
        ("cards", "stress", "US cards"),
        ("loans", "decomposition", "US loans"),
        ("mortgages", "decomposition", "UK mortgages"),
        ("panel", "dispersion", "Lenders of nowhere"),
    ):
        saved(name, View(page=kind, title=title))
    for where in ("US", "UK"):
        (tmp_path / f"{where}.csv").write_text(
            f"Case,Date,{where} unemployment\n{where} slump,2019Q1,8\n{where} slump,2019Q2,9\n"
        )
        add(tmp_path / f"{where}.csv")
    draft = first_draft(PAGES["scenario"], starting_point(find_view("scenario-recession")))
    assert draft.views == {"stress": "cards", "decomposition": "loans"}
    assert draft.settings == {"preset": "library:US slump 2019"}


def test_a_confidential_scenario_offers_no_scenario_that_names_a_lender(home, tmp_path):
    (tmp_path / "s.csv").write_text(SEVERE.format(2018, 2019))
    for name in ("Lender A's own", "Ours"):
        add(tmp_path / "s.csv", name=name)
    panel = saved("panel", analyse("dispersion-tracker", {"confidential": "true"}).view)
    hints = page(only=["dispersion"], **{"views.dispersion": panel}).report.hints
    assert "Ours" in hints["preset"].options.values() and "Lender A" not in str(hints)


def test_other_pages_get_the_systems_path_from_either_kind_of_view(home, tmp_path):
    file = joined(tmp_path, settings="preset = 'recession'")
    add(tmp_path / "s.csv")
    expected = paths(analyse(file, {"preset": "library:Severe 2019"}))["write_offs"]
    for view in (file, tmp_path / "stress.toml"):
        path = system_path(load_view(view), "Severe 2019")
        assert path.write_offs == pytest.approx(expected)
        assert path.rate_change == pytest.approx(np.array([1, 0.5, 0.1, 0.1]) - LAST["FEDFUNDS"])
        lower, upper = path.band()
        assert (lower < upper).all() and path.periods[0] == HISTORY.index[-1] + 1


def test_the_table_editor_offers_a_workbooks_scenarios_without_their_history(tmp_path):
    content = written(tmp_path, LAYOUTS["history on each sheet"]).read_bytes()
    headings = ["Policy rate", "Unemployment rate"]
    with pytest.raises(InputError, match="several scenarios") as asked:
        cells_of(content, "s.xlsx", headings)
    answer = {asked.value.field: list(asked.value.choices)[1]}
    rows = cells_of(content, "s.xlsx", headings, answer)["rows"]
    assert rows == [headings, ["1", "6.5"], ["0.5", "8.5"]]


def test_the_federal_reserves_spread_reaches_new_loans(shared, tmp_path):
    real, views = shared / "real/us_eu", shared / "faults/views/fed-spread-ignored"
    (file := tmp_path / "s.toml").write_text(
        f"page = 'scenario'\nfiles = ['{real / 'fed_2024_historic_domestic.csv'}']\n"
        f"[views]\nstress = '{views / 'us-cards.toml'}'\n"
        f"decomposition = '{views / 'us-loans.toml'}'\n[settings]\nquarters = 9\n{TOTALS}\n"
        f"scenario_file = '{real / 'fed_2024_severely_adverse_domestic.csv'}'"
    )
    analysis = analyse(file)
    assert analysis.table("shocks")["credit_spread_bp"][0] == pytest.approx(331, abs=0.5)
    assert effects(analysis)["residual_bp"] < -331
    assert not said(analysis, "warning")


def test_a_view_of_the_first_format_keeps_its_episode_and_is_offered_the_costliest():
    today = page(only=["stress"], preset="episode")
    old = analyse(today.view.model_copy(update={"format": 1}))
    assert old.report.hints["episode"].value[:4] in ("2018", "2019")  # The fall of 2020.
    [offer] = [x for x in old.section().notices if "saved with" in x.text]
    assert effects(analyse(old.view, offer.remedies[0].changes)).equals(effects(today))
    assert "saved with" not in said(analyse(old.view, {"preset": "recession"}), "prompt")


def test_a_supervisors_scenario_is_assumed_and_not_observed(home, tmp_path):
    file = joined(tmp_path, settings="", stress=NAMED)
    add(tmp_path / "s.csv")
    ours, theirs = (
        analyse(file, {"preset": "library:Severe 2019"}),
        analyse(tmp_path / "stress.toml"),
    )
    for line in (
        ours.inputs().summary(ours.card("write_offs").inputs),
        theirs.inputs("scenario").summary(),
    ):
        observed, assumed = line.split("Assumed: ")
        assert "Severe 2019" in assumed and "scenario" not in observed


def test_typed_paths_without_a_spread_offer_the_librarys_whole_scenario(home, tmp_path):
    file = joined(tmp_path, settings=f"preset = 'file'\nfile_paths.rate = [1, 0.5]\n{TOTALS}")
    add(tmp_path / "s.csv")
    [asked] = [x for x in analyse(file).section().notices if "credit_spread_bp" in x.asks]
    whole = analyse(file, asked.remedies[0].changes)
    assert whole.table("shocks")["credit_spread_bp"][0] == pytest.approx(300)


def test_a_profit_that_leaves_out_credit_losses_says_so_in_its_title(tmp_path):
    arrears = joined(tmp_path, settings=f"{NAMED}\n{TOTALS}", stress="measure = 'level'")
    assert "before credit losses" in analyse(arrears).card("profit").title
    losses = joined(tmp_path, settings=f"{NAMED}\n{TOTALS}")
    assert "before credit losses" not in analyse(losses).card("profit").title


def test_both_pages_say_when_a_scenario_is_run_from_another_date(tmp_path):
    for year, moved in ((2019, False), (2022, True)):
        file = joined(tmp_path, rows=SEVERE.format(year - 1, year), stress=NAMED)
        theirs = analyse(tmp_path / "stress.toml").card("scenario", "scenario")
        for card in (analyse(file).card("write_offs"), theirs):
            assert ("(run from 2019Q1)" in card.title) == moved


def test_other_pages_are_told_of_borrowed_potential_growth(tmp_path):
    for settings, told in ((NAMED, True), (f"{NAMED}\npotential_growth = 1.5", False)):
        file = joined(tmp_path, {"gap": "`Output gap`"}, settings, stress=settings)
        for view in (file, tmp_path / "stress.toml"):
            notices = system_path(load_view(view)).notices
            assert any("rest on potential growth of 2.0%" in x.text for x in notices) == told
