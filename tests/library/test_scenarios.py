import pandas as pd
import pytest
import xlsxwriter

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.economies import economy_of
from dashboard.library.intake.contents import Candidate, Choices, understand
from dashboard.library.intake.plan import plan
from dashboard.library.scenarios import Variable, variable_in
from dashboard.library.scenarios.stored import library_scenarios, stored_scenario
from dashboard.library.views import View

HEAD = ["Date", "Unemployment rate", "Policy rate"]
PAST = [["2018Q3", 4.1, 2], ["2018Q4", 4.2, 2.25]]
MILD = [["2019Q1", 4.5, 2.5], ["2019Q2", 4.75, 2.5]]
HARSH = [["2019Q1", 6.5, 1], ["2019Q2", 8.5, 0.5]]


def labelled(label, rows):
    return [[label, *row] for row in rows]


def across(label, rows):
    return [[label, name, *values] for name, *values in list(zip(HEAD, *rows, strict=True))[1:]]


LAYOUTS = {
    "a column of labels": {
        "": [
            ["Scenario", *HEAD],
            *labelled("Actual", PAST),
            *labelled("Baseline", MILD),
            *labelled("Adverse", HARSH),
        ]
    },
    "merged labels": {
        "": [["Case", *HEAD], ["Baseline", *MILD[0]], ["", *MILD[1]], *labelled("Adverse", HARSH)]
    },
    "units, a footer and labels typed unevenly": {
        "": [
            ["Scenario", *HEAD],
            ["", "", "%", "%"],
            *labelled("Actual", PAST),
            ["Baseline", *MILD[0]],
            ["BASELINE.", *MILD[1]],
            *labelled("Adverse", HARSH),
            ["Source: made up"],
        ]
    },
    "lines between the rows": {
        "": [["Stress test"], HEAD, ["History"], *PAST, ["Baseline"], *MILD, ["Adverse"], *HARSH]
    },
    "a table for each": {"": [["Baseline"], HEAD, *MILD, [], ["Adverse"], HEAD, *HARSH]},
    "a sheet for each": {
        "Data": [HEAD, *PAST],
        "Baseline": [HEAD, *MILD],
        "Adverse": [HEAD, *HARSH],
    },
    "history on each sheet": {
        name: [HEAD, *PAST, ["Projections"], *rows]
        for name, rows in (("Baseline", MILD), ("Adverse", HARSH))
    },
    "side by side": {
        "": [
            ["Date", *(f"{x} ({case})" for case in ("baseline", "adverse") for x in HEAD[1:])],
            *([*mild, *harsh[1:]] for mild, harsh in zip(MILD, HARSH, strict=True)),
        ]
    },
    "time across": {
        "": [
            ["Scenario", "Variable", "2019Q1", "2019Q2"],
            *across("Baseline", MILD),
            *across("Adverse", HARSH),
        ]
    },
}


def written(folder, sheets, stem="scenarios"):
    if "" in sheets:
        file = folder / f"{stem}.csv"
        file.write_text("\n".join(",".join(map(str, row)) for row in sheets[""]))
        return file
    with xlsxwriter.Workbook(file := folder / f"{stem}.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return file


def dropped(file, **choices):
    candidate = Candidate(file, file.name, Choices(**choices))
    return plan([(candidate, understand(candidate))])[0]


def add(file, **choices):
    with store.current().editing() as edit:
        return dropped(file, **choices).carry_out(edit)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_scenario_of_a_file_is_an_item_without_its_history(home, tmp_path, layout):
    add(written(tmp_path, LAYOUTS[layout]))
    assert sorted(library_scenarios().values()) == ["Adverse 2019", "Baseline 2019"]
    for name, rows in (("Adverse 2019", HARSH), ("Baseline 2019", MILD)):
        columns = stored_scenario(name).columns
        assert {x: list(columns[x].values) for x in columns} == {
            heading: [row[at] for row in rows] for at, heading in enumerate(HEAD) if at
        }


def test_projections_marked_above_a_row_of_dates_are_set_apart(home, tmp_path):
    rows = [
        ["", "Actual", "", "", "Stress", ""],
        ["Variable", "2018Q2", "2018Q3", "2018Q4", "2019Q1", "2019Q2"],
        ["Unemployment rate", 4, 4.1, 4.2, 6.5, 8.5],
    ]
    [entry] = dropped(written(tmp_path, {"": rows}, "paths")).scenarios
    assert list(entry.scenario.columns["Unemployment rate"].values) == [6.5, 8.5]


def test_sheets_with_different_columns_are_one_scenario(home, tmp_path):
    dates = [str(x) for x in pd.period_range(pd.Timestamp.now(), periods=3, freq="Q")]
    sheets = {
        name: [["Quarter", heading], *([x, 1.5] for x in dates)]
        for name, heading in (("Paths", "Output gap"), ("Yields", "Ten years"))
    }
    [entry] = dropped(written(tmp_path, sheets, "ours")).scenarios
    assert (entry.name, list(entry.scenario.columns)) == ("ours", ["Output gap", "Ten years"])


def test_history_and_ordinary_series_are_not_taken_for_scenarios(home, tmp_path):
    history = written(tmp_path, {"": [["Scenario Name", *HEAD], *labelled("Actual", PAST)]})
    assert dropped(history).contents.kind == "series"
    assert dropped(written(tmp_path, {"": [HEAD, *PAST]}, "stress_data")).contents.kind == "series"
    with pytest.raises(InputError, match="history, and no projections"):
        add(history, kind="scenario")


def test_a_scenario_has_its_own_name_and_credit_and_replaces_no_namesake(home, tmp_path):
    file = written(tmp_path, LAYOUTS["a column of labels"])
    add(file, only=["Adverse"], credit="The committee")
    [(name, item)] = store.current().catalogue().items.items()
    assert (name, item.kind, item.source) == ("Adverse 2019", "scenario", "The committee")
    assert b'"kind":"table"' in store.current().catalogue().encode()
    assert [x.outcome for x in add(file)] == ["added", "unchanged"]
    other = written(tmp_path, LAYOUTS["merged labels"], "others")
    assert [x.name for x in add(other)] == ["Baseline 2019 (2)", "Adverse 2019 (2)"]


def test_a_mistyped_projection_is_refused_by_its_row(home, tmp_path):
    rows = [HEAD, *PAST, ["Projections"], HARSH[0], ["2019Q2", "8..5", 1]]
    with pytest.raises(InputError, match="row 6"):
        add(written(tmp_path, {"": rows}), kind="scenario")


@pytest.mark.parametrize(
    ("file", "name", "start"),
    [
        ("us_banks/fed_2026_severely_adverse.csv", "Federal Reserve 2026 severely adverse", 2026),
        ("world/boe_2025_stress_paths.xlsx", "Bank of England 2025 stress scenario", 2025),
    ],
)
def test_supervisors_files_are_recognised(shared, home, file, name, start):
    [entry] = dropped(shared / "real" / file).scenarios
    assert (entry.name, entry.scenario.dates[0].year) == (name, start)
    assert name.startswith(entry.credit) and entry.credit


@pytest.mark.parametrize(
    ("heading", "values", "expected"),
    [
        ("Real GDP growth", [-5], Variable("gdp", "annualised")),
        ("UK real GDP", [640_000], Variable("gdp", "level")),
        ("House prices, % y/y", [-12], Variable("house_prices", "yearly")),
        ("output_gap", [], Variable("gap")),
        ("10-year Treasury yield", [], Variable("yield_10")),
        ("3-month Treasury rate", [], Variable("short_rate")),
        ("Nominal GDP growth", [], None),
        ("Credit-to-GDP gap", [], None),
        ("Real policy rate", [], None),
    ],
)
def test_what_a_heading_measures(heading, values, expected):
    assert variable_in(heading, values) == expected


@pytest.mark.parametrize(
    ("keys", "economy"),
    [
        ({"economy": "usa"}, "United States"),
        ({"economy": "Chile", "title": "US dollar loans"}, "Chile"),
        ({"title": "UK mortgages"}, "United Kingdom"),
        ({"title": "Tell us more", "series": {"a": "hibor", "b": "FEDFUNDS"}}, "Hong Kong"),
        ({"files": ["data/boe_rates.csv"]}, "United Kingdom"),
        ({"title": "Mortgages", "series": {"rate": "ours"}}, ""),
    ],
)
def test_a_views_economy_is_stated_or_told_from_its_data(home, keys, economy):
    assert economy_of(View(page="stress", **keys)) == economy
