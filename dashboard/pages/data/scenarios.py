"""A scenario on the Data page: before it is added, and in the library."""

from collections.abc import Sequence
from typing import Any

from dash import html

from dashboard.library.intake.scenarios import ScenarioEntry
from dashboard.library.scenarios import Scenario
from dashboard.pages.data import fields
from dashboard.reports.wording import counted

_MAX_COLUMNS = 60


def entries(found: Sequence[ScenarioEntry], form: str, file: str) -> list[Any]:
    """A file's scenarios, to choose among, to name and to credit."""
    rows = []
    for at, entry in enumerate(found):
        follows = "A new release of the one of this name." if entry.replaces else ""
        rows.append(
            [
                fields.tick(form, f"chosen.{at}", f"Add {entry.name}", entry.chosen, False),
                fields.text(form, f"name.{at}", f"Name of scenario {at + 1}", entry.name, False),
                fields.region(
                    f"{form}|about{at}", fields.two_lines(about(entry.scenario), follows)
                ),
                _span(entry.scenario),
            ]
        )
    credit = fields.text(
        form, "credit", "Source, as credited under charts", found[0].credit, placeholder=file, w=320
    )
    headings = [fields.unseen("Add"), "Name", "Holds", "Projections"]
    return [
        fields.region(f"{form}|list", fields.table(headings, rows, "entries")),
        fields.region(f"{form}|credit", [credit], "field-row"),
    ]


def about(scenario: Scenario) -> str:
    words = counted(len(scenario.columns), "variable")
    return words + ". The history above them is set apart, and never run" * bool(scenario.history)


def variables(scenario: Scenario) -> list[Any]:
    rows = [
        [name, *map(fields.number, x.values.iloc[[0, -1]]), fields.sparkline(x.values)]
        for name, x in list(scenario.columns.items())[:_MAX_COLUMNS]
    ]
    return [
        html.Div([f"{about(scenario)}.", _span(scenario)], className="usage"),
        fields.table(["Variable", "First", "Last", fields.unseen("Shape")], rows),
    ]


def _span(scenario: Scenario) -> html.Div:
    frequency = next(iter(scenario.columns.values())).frequency
    return fields.span(frequency, *scenario.dates, [frequency])
