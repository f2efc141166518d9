"""What Hoggarth, Sorensen and Zicchino (2005) printed, and what their Table A implies."""

import tomllib
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.stress.tabs.responses import panel_title
from dashboard.charts.kinds import Grid, Line, Plot
from dashboard.compute.var.responses import echoes
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import counted, format_number
from dashboard.resources import DATA

_HORIZON = 20
_CREDIT = "Source: Hoggarth, Sorensen and Zicchino (2005), Bank of England Working Paper 282."
_SUBTITLE = "Points, after a 1-point shock to the series named first; UK banks, 1988Q1 to 2004Q2"
_WHOSE = (
    "This tab rests on the paper's published estimates for UK banks. None of it comes from this "
    "view's data or settings."
)


@cache
def paper() -> dict[str, Any]:
    return tomllib.loads((DATA / "boe-2005.toml").read_text(encoding="utf-8"))


def unit_responses() -> np.ndarray:
    """[horizon, response, shock]. Table A has no covariance, so a shock moves one series alone."""
    slopes = np.array(paper()["slopes"])
    return echoes(slopes, np.eye(len(slopes)), _HORIZON)


def published_section() -> Section:
    series, impacts = paper()["series"], pd.DataFrame(paper()["impacts"])
    signs = np.array([1, -1, 1, 1])  # a fall in the output gap, and a rise in the others
    paths, x = unit_responses() * signs, np.arange(_HORIZON + 1)
    peak, at, printed = paths[:, 0, 1].max(), int(paths[:, 0, 1].argmax()), impacts["loans"][0]

    def panel(response: int, shock: int) -> Plot:
        title = panel_title(series[shock], signs[shock], series[response])
        line = Line("Response", x, paths[:, response, shock])
        return Plot([line], "Quarters", decimals=3, include_zero=True, title=title)

    size = range(len(series))
    cards = [
        Card(
            "published",
            f"In the paper's Table A, a 1-point fall in output raises quarterly write-offs "
            f"by {format_number(peak, 3)} points after {counted(at, 'quarter')}",
            _SUBTITLE,
            Grid([panel(0, shock) for shock in size], 2),
            credit=_CREDIT,
            note=f"Table B's {printed:g} a year comes from Cholesky shocks and unrounded "
            "coefficients, which are not printed, so the two cannot be reconciled.",
        ),
        Card(
            "published_economy",
            "The paper's Table A also gives the responses of output, inflation and the base rate",
            _SUBTITLE,
            Grid([panel(response, shock) for response in size[1:] for shock in size], len(size)),
            credit=_CREDIT,
        ),
        Card(
            "published_impacts",
            f"The paper's maximum impacts run from {impacts['loans'].min():.2f}% to "
            f"{impacts['loans'].max():.2f}% of loans a year",
            "Peak rise in annual write-offs after a 1-point shock; samples end in 2004Q2",
            table=Table(
                impacts,
                {name: name.capitalize() for name in impacts}
                | {"loans": "% of loans", "tier1": "% of Tier 1 capital"},
            ),
            credit=_CREDIT,
        ),
    ]
    quarterly = Term(
        "Peak, a quarter", peak, "pp", note=f"from Table A, in quarter {at}", decimals=3
    )
    quarters = Term("Quarters in a year", 4, note="to give an annual rate")
    figures = [
        KeyFigure(
            f"{format_number(peak, 3, signed=True)} pp",
            "a quarter at the peak, from the paper's Table A",
            arithmetic=lambda: quarterly,
        ),
        KeyFigure(
            f"{format_number(4 * peak, 2, signed=True)} pp",
            "the same at an annual rate",
            arithmetic=lambda: Term(
                "Peak, a year", 4 * peak, "pp", [quarterly, quarters], "product"
            ),
        ),
        KeyFigure(
            f"{format_number(printed, 2, signed=True)} pp",
            "a year, as its Table B prints it",
            arithmetic=lambda: Term("Maximum impact", printed, "pp", note="the paper's Table B"),
        ),
    ]
    return Section(cards, [Notice(_WHOSE, "prompt")], figures, alone=True)
