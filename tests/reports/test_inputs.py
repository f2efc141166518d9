"""Each input's kind, each key figure's arithmetic, and where notices stand."""

import io
import json
from dataclasses import replace

import pandas as pd
import pytest

from dashboard import InputError, analyse
from dashboard.callbacks.screen import screen
from dashboard.export.pack import Pack, chapter, exhibit
from dashboard.export.workbook import write_workbook
from dashboard.library.view_registry import serve_views
from dashboard.library.views import parse_view
from dashboard.pages.serial import to_json
from dashboard.reports.arithmetic import Term
from dashboard.reports.explanation import explain
from dashboard.reports.model import KeyFigure
from tests.arithmetic import check_key_figures

VIEW = """page = "decomposition"
source = "Central Bank"
files = ["rates.csv"]
[series]
rate = "loan"
reference_rate = "money"
credit_spread = 0.6
arrears = "100 * late"
[settings]
ltv = 75
fixed_years = 2
reference_years = 0
"""
RATES = "date,loan,money,late\n31 Jan 24,5,4,0.01\n29 Feb 24,5.5,4,0.02\n31 Mar 24,6,4,0.02\n"


@pytest.fixture
def view(tmp_path):
    (tmp_path / "rates.csv").write_text(RATES)
    (tmp_path / "mine.toml").write_text(VIEW)
    serve_views([tmp_path / "mine.toml"])
    yield "mine"
    serve_views([])


def kinds(view, query=None):
    return {key: item.kind for key, item in analyse(view, query).inputs().listed.items()}


def region(view, name, **query):
    return to_json(screen("decomposition", {"view": view, **query})["regions"][name]).decode()


@pytest.mark.parametrize(("value", "printed"), [(151, "151 bp"), (150, "149 bp"), (150, "−150 bp")])
def test_the_check_fails_if_a_term_or_the_printed_figure_is_wrong(view, value, printed):
    parts = [Term("Rate", 2, "%", note="Given"), Term("Cost", 50, "bp", note="Given")]
    figure = KeyFigure(
        printed, "left", False, lambda: Term("Left", value, "bp", parts, "difference")
    )
    analysis = analyse(view)
    with pytest.raises(AssertionError):
        check_key_figures(replace(analysis, report=replace(analysis.report, key_figures=[figure])))


def test_inputs_are_observed_assumed_or_borrowed(view):
    found = kinds(view)
    expected = {"series.rate": "observed", "series.credit_spread": "assumed", "ltv": "assumed"}
    assert found.items() >= (expected | {"recovery": "borrowed"}).items()
    assert "deposit_share" not in found  # It belongs to another tab.
    assert "ltv" not in kinds(view, {"product": "unsecured"})
    line = analyse(view).inputs().summary(["series.rate", "series.credit_spread", "recovery"])
    assert line == (
        "Observed: lending rate. Assumed: credit spread 0.6%. "
        "Borrowed from a study of the UK in 2010: recovery 65%."
    )


@pytest.mark.parametrize("query", [{"confirmed": "capital_ratio"}, {"capital_ratio": "8"}])
def test_a_default_that_is_confirmed_or_typed_stays_so_in_the_url_and_the_view(view, query):
    assert kinds(view, query)["capital_ratio"] == "assumed"
    assert screen("decomposition", {"view": view, **query})["query"] == {"view": view, **query}
    saved = parse_view(analyse(view, query).view.to_toml())
    assert saved.states("capital_ratio")
    assert not saved.states("recovery")


def test_only_a_setting_can_be_confirmed(view):
    with pytest.raises(InputError, match="Did you mean 'recovery'"):
        analyse(view, {"confirmed": "recovry"})


def test_the_arithmetic_names_files_and_dates_and_is_built_only_when_asked(view, monkeypatch):
    opened = region(view, "key-figures", explain="5")
    for text in ("loan in rates.csv, to 2024-03", "100 * late; late in", "Mar 2024", "Borrowed"):
        assert text in opened
    monkeypatch.setattr(Term, "__init__", None)
    assert "key-figure" in region(view, "key-figures", ltv="80")
    assert "arithmetic" not in region(view, "key-figures", explain="9")


def test_confidential_mode_shows_no_term_or_file_that_the_page_has_not_released(view):
    inputs = replace(analyse(view).inputs(), confidential=True)
    parts = [Term("North Bank", 3.21, "%", inputs=["series.rate"])]
    top = Term("North Bank's rate", 3.21, "%", parts, note="North Bank alone")
    [line] = explain(KeyFigure("3.2%", "median", False, lambda: top), inputs)
    assert "North" not in repr(line)
    released = replace(top, disclosable=True)
    lines = explain(KeyFigure("3.2%", "median", False, lambda: released), inputs)
    assert len(lines) == 2
    assert "rates.csv" not in repr(lines)


def test_a_warning_stands_open_once_and_reading_is_folded(view):
    advice, read = "Give a 2-year swap rate", "two digits"
    assert advice in region(view, "warnings")
    assert advice not in region(view, "warnings", tab="funding")
    assert read not in region(view, "warnings")
    *_, whole, reading = json.loads(region(view, "notes", tab="funding"))["props"]["of"]
    assert (whole["type"], reading["type"]) == ("Details", "Details")
    assert advice in str(whole)
    assert read in str(reading)


def test_exports_keep_the_caveat_and_the_inputs_and_drop_the_advice(view):
    analysis = analyse(view)
    shown = exhibit(analysis, "funding", "funding")
    [warning] = shown.warnings
    assert warning.endswith("slope of the yield curve.")
    assert "two digits" in " ".join(shown.working_notes)
    assert "two digits" not in " ".join(shown.notes)
    assert shown.assumptions.startswith("Observed: reference rate. Assumed: credit spread 0.6%.")

    book = io.BytesIO(write_workbook(Pack("Pack", [chapter(analysis, tabs=["components"])])))
    inputs, terms = pd.read_excel(
        book, ["Inputs", "Arithmetic"], header=3, engine="calamine"
    ).values()
    spread = inputs.set_index("Input").loc["Credit spread"]
    assert (spread["Kind"], pd.isna(spread["From"])) == ("assumed", True)
    funding = terms[terms["Key figure"] == "funding"]
    assert funding.groupby("Level")["Value"].sum().tolist() == pytest.approx([4.6, 4.6])
