import pandas as pd
import pytest

from dashboard.callbacks.screen import screen
from dashboard.charts.plotly import figure
from dashboard.export.tables import to_csv
from dashboard.library.view_registry import bundled_views, serve_views
from dashboard.reports.analysis import analyse
from dashboard.reports.explanation import explain
from tests.arithmetic import check_key_figures
from tests.cases import CASES, check_case, run


@pytest.mark.parametrize("name", CASES)
def test_worked_cases(shared, name, tmp_path):
    check_case(shared / "cases" / name, tmp_path)


@pytest.mark.parametrize("name", bundled_views())
def test_bundled_views_run_say_when_they_are_synthetic_and_their_figures_add_up(name, tmp_path):
    result = run("run", name, "--out", tmp_path)
    assert result.exit_code == 0
    assert "is left out." not in result.stderr  # every tab was built
    real = name in ("margins-published", "stress-us-macro")
    assert ("SYNTHETIC" in result.stdout) != real
    assert {"data" in pd.read_csv(file) for file in tmp_path.glob("*.csv")} == {not real}
    analysis = analyse(name)  # Here, while its models are still in the caches.
    for tab in analysis.report.tabs:
        check_key_figures(analysis, tab.key)
        inputs = analysis.inputs(tab.key)
        assert all(explain(figure, inputs) for figure in analysis.section(tab.key).key_figures)


@pytest.mark.parametrize(
    ("view", "change", "cause"),
    [
        ("absent.toml", "lags=1", "absent.toml cannot be opened"),
        ("stress-agregate", "lags=1", "Did you mean 'stress-aggregate'"),
        ("stress-aggregate", "lag=1", "Did you mean 'lags'"),
        ("stress-aggregate", "start=2025Q3", "too short"),
        ("stress-aggregate", "series.twice=2*inflation", "collinear"),
        ("stress-aggregate", "series.gap=output_gapp", "Did you mean 'output_gap'"),
        ("stress-aggregate", "dummies=2009", "spans several periods"),
        ("stress-aggregate", "path.gap=-1,x", "'x' is not a number"),
        ("stress-aggregate", "path.gapp=-1", "Did you mean 'gap'"),
        ("stress-aggregate", "horizon=5000", "at most 120"),
        ("decomposition-tracker", "ltv=nan", "Loan to value"),
        ("decomposition-tracker", "series.arrears=", "needs the series 'arrears'"),
        ("margins-estimated", "series.lending_rate=5", "never moved"),
        ("margins-published", "model=estimated", "needs the series"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(view, change, cause, tmp_path):
    result = run("run", view, "--set", change, "--out", tmp_path / "out")
    assert result.exit_code == 1
    assert cause in result.stderr
    assert not result.stdout
    assert not (tmp_path / "out").exists()


def test_the_finding_turns_with_the_sign_of_the_residual():
    dear = analyse("decomposition-tracker", {"capital_ratio": "100"})
    assert "short of" in dear.card("components").title
    free = analyse("decomposition-tracker", {"capital_ratio": "0"})
    assert "to spare" in free.card("components").title


def test_lenders_names_stay_text_and_gaps_stay_gaps(tmp_path):
    rows = "2020-01,<b>x</b>,1\n2020-01,=1+1,3\n2020-02,=1+1,4\n2020-03,<B>X</B>,2\n"
    (tmp_path / "p.csv").write_text("date,lender,rate\n" + rows)
    (tmp_path / "v.toml").write_text(
        'page="dispersion"\nfrequency="monthly"\n[panel]\nfile="p.csv"'
    )
    analysis = analyse(tmp_path / "v.toml")
    assert analysis.table("fan")["lenders"].tolist() == [2, 1, 1]
    ids = {name: key for key, name in analysis.report.hints["highlight"].options.items()}
    marked = analyse(tmp_path / "v.toml", {"highlight": ids["<b>x</b>"]}).card("rate")
    assert figure(marked.chart)["data"][-1]["name"] == "&lt;b&gt;x&lt;/b&gt;"
    assert figure(marked.chart)["data"][-1]["y"] == [1, None, 2]
    assert to_csv(pd.DataFrame({"=1+1": ["=1+1"], "n": [-1]})) == "'=1+1,n\n'=1+1,-1\n"


def test_a_quarterly_panel_in_a_monthly_view_says_so(tmp_path):
    (tmp_path / "p.csv").write_text("date,lender,rate\n2020-03-31,A,1\n2020-06-30,A,2\n")
    (tmp_path / "v.toml").write_text(
        'page="dispersion"\nfrequency="monthly"\n[panel]\nfile="p.csv"'
    )
    assert "2 periods have no lender" in run("run", tmp_path / "v.toml").stderr


def test_a_served_view_that_is_spoilt_later_leaves_the_others_open(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text('page = "margins"')
    serve_views([file])
    try:
        assert screen("margins", {})["query"] == {"view": "mine"}
        file.write_text("page = ")
        assert screen("margins", {"view": "mine"})["failed"]
        assert not screen("stress", {})["failed"]
    finally:
        serve_views([])


@pytest.mark.parametrize("view", ["stress-aggregate", "stress-corporate", "stress-mortgages"])
def test_the_demo_suffers_from_recessions_and_rate_rises_as_the_paper_finds(view):
    impact = analyse(view).table("impact").set_index(["shock", "direction"])["peak"]
    assert impact["gap"].idxmax() == "fall"
    assert impact["rate"].idxmax() == "rise"
