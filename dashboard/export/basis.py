"""What a pack's figures rest on, as tables: each input, and each key figure's arithmetic."""

import pandas as pd

from dashboard.reports.analysis import Analysis
from dashboard.reports.explanation import explain
from dashboard.reports.inputs import Input
from dashboard.reports.model import Table


def inputs_table(analysis: Analysis, tabs: list[str]) -> Table:
    rows = {}
    for inputs in map(analysis.inputs, tabs):
        named = [key for card in analysis.section(inputs.tab).cards for key in card.inputs or ()]
        for item in map(inputs.named, [*inputs.listed, *named]):
            rows[item.key] = (item.label, item.kind, item.value, inputs.source(item))
    return Table(pd.DataFrame(rows.values(), columns=["Input", "Kind", "Value", "From"]))


def arithmetic_table(analysis: Analysis, tabs: list[str]) -> Table:
    """A term's parts follow it, one level down."""
    figures = {x: tab for tab in tabs for x in analysis.section(tab).key_figures or ()}
    rows = [
        (
            figure.label,
            line.depth,
            "\N{EM SPACE}" * line.depth + f"{line.sign} {line.term.label}".strip(),
            float(line.term.value),
            line.term.unit,
            line.date,
            ", ".join(dict.fromkeys(item.kind for item, _ in line.inputs)),
            ". ".join(filter(None, [line.term.note, *(_traced(*x) for x in line.inputs)])),
        )
        for figure, tab in figures.items()
        for line in explain(figure, analysis.inputs(tab))
    ]
    columns = ["Key figure", "Level", "Term", "Value", "Unit", "Date", "Kind", "From"]
    return Table(pd.DataFrame(rows, columns=columns), decimals=4)


def comparison_table(analysis: Analysis, tabs: list[str]) -> Table:
    """Empty unless a comparison is held."""
    figures = (x for tab in tabs for x in analysis.section(tab).key_figures or ())
    rows = dict.fromkeys((x.label, x.value, x.comparison) for x in figures if x.comparison)
    return Table(pd.DataFrame(list(rows), columns=["Key figure", "Value", "Compared with"]))


def _traced(item: Input, source: str) -> str:
    return ": ".join(filter(None, (f"{item.label} {item.value}".strip(), source)))
