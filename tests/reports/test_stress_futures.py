"""The stress page's scenarios, reverse stress and back-test."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from dashboard.compute.errors import InputError
from dashboard.reports.analysis import analyse
from tests.simulated_var import sample, view_of

QUICK = {"draws": "100"}
DATA = sample(130, 0)  # to 2022Q2


def paths(analysis, table="scenario_means", column="scenario"):
    return analysis.table(table).pivot(index="period", columns="variable", values=column)


def said(analysis):
    return " ".join(notice.text for notice in analysis.section("scenario").notices)


@pytest.fixture
def with_file(tmp_path):
    def view(rows, **query):
        (tmp_path / "s.csv").write_text(rows)
        return analyse(view_of(DATA, tmp_path, 'scenario_file = "s.csv"'), QUICK | query)

    return view


def test_an_episode_is_replayed_from_the_last_level_and_typing_overrides_it(tmp_path):
    query = {"replay": "gap,rate", "episode_from": "2000Q1", "episode_to": "2001Q1"}
    analysis = analyse(view_of(DATA, tmp_path), QUICK | query | {"path.rate": "7"})
    past = DATA["gap"]["2000Q1":"2001Q1"].to_numpy()
    assert_allclose(paths(analysis)["gap"][:4], DATA["gap"].iloc[-1] + past[1:] - past[0])
    fixed = paths(analysis, column="fixed").sum()
    assert dict(fixed) == {"gap": 4, "inflation": 0, "rate": 1, "write_offs": 0}
    assert " in the scenario, 20" in analysis.section("scenario").key_figures[0].label
    extra = (paths(analysis) - paths(analysis, column="baseline"))["write_offs"] / 4
    for figure, quarters in zip(
        analysis.section("scenario").key_figures[1:], (4, 20), strict=False
    ):
        assert figure.label.endswith(f"in {quarters} quarters")
        shown = float(figure.value.strip("%").replace("−", "-"))
        assert shown == pytest.approx(extra[:quarters].sum(), abs=0.05)


def test_a_scenario_is_as_implausible_as_it_is_far(tmp_path):
    peer, view = VAR(DATA.to_numpy()).fit(1), view_of(DATA, tmp_path)
    mean, sd = peer.forecast(DATA.to_numpy()[-1:], 1)[0, 1], peer.sigma_u[1, 1] ** 0.5
    analysis = analyse(view, QUICK | {"path.gap": str(mean - 1.96 * sd)})
    assert analysis.section("scenario").key_figures[-1].value == "2.5%"
    card = analysis.card("plausibility", "scenario")
    assert "2.0 standard deviations below" in card.title
    assert "in any direction, is 5.0%" in card.note
    far = analyse(view, QUICK | {"path.gap": "-30"}).card("plausibility", "scenario")
    assert "no move as large" in far.title


def test_a_file_is_lined_up_by_date_or_else_with_a_warning(with_file):
    rows = "date,Gap,Bill\n2022Q1,9,9\n2022Q2,8,8\n2022Q3,-2,1\n2022Q4,-3,\n"
    analysis = with_file(rows)
    assert list(paths(analysis)["gap"][:2]) == pytest.approx([-2, -3])
    assert "2 quarters of it fall in the sample" in said(analysis)
    assert "matches inflation and the interest rate" in said(analysis)
    assert "s.csv" in analysis.source
    chosen = with_file(rows, scenario_columns="rate=Bill", scenario_from="2022Q1")
    assert list(paths(chosen)["rate"][:3]) == pytest.approx([9, 8, 1])
    assert paths(chosen, column="fixed").sum().sum() == 3
    assert "not written for" in said(with_file(rows.replace("2022", "2030")))
    with pytest.raises(InputError, match="Did you mean 'Bill'"):
        with_file(rows, scenario_columns="rate=Bil").section("scenario")


def test_the_federal_reserves_scenario_runs_through_the_views_formulas(shared, tmp_path):
    folder = shared / "real/us_eu"
    files = [str(folder / f"{x}.csv") for x in ("fred_CORCCACBS", "fed_2024_historic_domestic")]
    (view := tmp_path / "us.toml").write_text(
        f"""page = "stress"
        files = {files}
        [series]
        charge_offs = "fred_CORCCACBS"
        unemployment = "`Unemployment rate`"
        houses = "diff(`House Price Index (Level)`)"
        [settings]
        scenario_file = '{folder / "fed_2024_severely_adverse_domestic.csv"}'
        """
    )
    analysis = analyse(view, QUICK)
    scenario = paths(analysis)
    assert str(scenario.index[0]) == "2024Q1"
    assert (scenario["unemployment"].iloc[0], scenario["unemployment"].max()) == pytest.approx(
        (5.6, 10)
    )
    last = analysis.data.evaluate("`House Price Index (Level)`")["2023Q4"]
    assert list(scenario["houses"][:2]) == pytest.approx([261.4 - last, 241.1 - 261.4])
    assert paths(analysis, column="fixed").sum().sum() == 26


@pytest.mark.parametrize(
    ("query", "total"),
    [({}, 4 * 3), ({"loss_unit": "tier1"}, 4 * 3 / 12), ({"measure": "level"}, 3 * 8)],
)
def test_the_reverse_stress_path_adds_up_to_the_named_loss(query, total):
    analysis = analyse("stress-aggregate", QUICK | query | {"loss": "3", "loss_periods": "8"})
    change = paths(analysis, "reverse", "path") - paths(analysis, "reverse", "baseline")
    assert change["write_offs"].sum() == pytest.approx(total)
    assert not paths(analysis, "reverse", "shock_sd")["write_offs"].any()
    assert (
        f"output gap, to {-change['gap'].min():.2f} points below"
        in analysis.card("reverse", "reverse").title
    )


def test_the_reverse_stress_is_quoted_where_it_bites_and_not_at_a_high_start(tmp_path):
    data = DATA.copy()
    data.iloc[-1, 0] += 3
    analysis = analyse(view_of(data, tmp_path), QUICK | {"loss": "0.1"})
    change = paths(analysis, "reverse", "path") - paths(analysis, "reverse", "baseline")
    title = analysis.card("reverse_losses", "reverse").title
    assert f"in {change['write_offs'].idxmax()}," in title


def test_tier_1_needs_its_amounts(tmp_path):
    with pytest.raises(InputError, match="needs the amounts"):
        analyse(view_of(DATA, tmp_path), QUICK | {"loss_unit": "tier1"}).section("reverse")


def test_the_back_test_is_a_scenario_fitted_before_2008(tmp_path):
    view = view_of(DATA, tmp_path)
    table, later = analyse(view, QUICK).table("backtest"), DATA["2008Q1":][:20]
    typed = {f"path.{name}": ",".join(map(str, later[name])) for name in later.columns[1:]}
    scenario = paths(analyse(view, QUICK | typed | {"end": "2007Q4"}))
    assert_allclose(table["conditional"], scenario["write_offs"])
    assert_allclose(table["actual"], later["write_offs"])
    assert_allclose(table["no_change"], DATA["write_offs"]["2007Q4"])
    section = analyse(view, QUICK).section("backtest")
    error = np.sqrt(np.mean((scenario["write_offs"].to_numpy() - later["write_offs"]) ** 2))
    assert section.key_figures[0].value == f"{error:.2f} pp"
    assert "beats a no-change" in section.cards[0].title


def test_the_back_test_sees_no_later_data_even_through_a_filter(tmp_path):
    query = QUICK | {"series.gap": "gap - hp_trend(gap)", "fit_to": "2010", "lags": "aic"}
    before = analyse(view_of(DATA, tmp_path), query).table("backtest")
    changed = DATA.copy()
    changed.loc["2011Q1":, "write_offs"] += 5
    blind = analyse(view_of(changed, tmp_path), query).table("backtest")
    assert_allclose(blind["conditional"], before["conditional"])
    changed.loc["2011Q1":, "gap"] -= 9
    assert_allclose(
        analyse(view_of(changed, tmp_path), query).table("backtest")["baseline"], before["baseline"]
    )
