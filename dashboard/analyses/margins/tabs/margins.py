"""The opening tab: the margins along the scenario, what moved them, and the rates behind them."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from dashboard.analyses.margins.names import COLOURS, loans
from dashboard.analyses.margins.settings import BOOKS, SOURCES
from dashboard.analyses.margins.study import Key, Outlook
from dashboard.analyses.margins.tabs.paper import published_net_bp
from dashboard.charts.kinds import Band, Grid, Layer, Line, Plot, Points, Step, Waterfall
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, counted, format_number, per_cent

_HEADINGS = {
    "book": "Book",
    "funding": "Funded by",
    "current_bp": "Now, bp",
    "change_bp": "Change, bp",
    "drift_bp": "Drift, bp",
    "premium_bp": "Premium, bp",
    "net_bp": "At the horizon, bp",
    "lower_bp": "Band from, bp",
    "upper_bp": "Band to, bp",
    "probability_negative": "Chance below zero, %",
}


def section(outlook: Outlook) -> Section:
    return Section([_margins_card(outlook), _causes_card(outlook), _rates_card(outlook)])


def key_figures(outlook: Outlook) -> list[KeyFigure]:
    printed = published_net_bp(outlook)

    def margin(key: Key) -> KeyFigure:
        end = outlook.margins[key][-1]
        paper = (
            f" (paper:\N{NO-BREAK SPACE}{format_number(printed[key])})" if key in printed else ""
        )
        label = f"{BOOKS[key[0]]} on {SOURCES[key[1]]}".lower() + paper
        label = "margin: " * (key == outlook.focus) + label
        return KeyFigure(bp(end), label, adverse=round(end) < 0)

    shown = [outlook.focus, *(key for key in outlook.keys if key[0] == outlook.focus[0])]
    figures = [margin(key) for key in dict.fromkeys(shown)]
    if not outlook.market.published:
        chance = outlook.chances_negative[outlook.focus]
        figures.insert(
            1, KeyFigure(_chance(chance), "chance that this is below zero", chance >= 50)
        )
    return figures


def outcomes(outlook: Outlook) -> dict[str, Any]:
    """Each margin now and at the horizon; for an estimated model, with its band and risk."""
    now, end = np.transpose([(path[0], path[-1]) for path in outlook.margins.values()])
    columns = outlook.key_columns | {"current_bp": now, "change_bp": end - now, "net_bp": end}
    if not outlook.market.published:
        columns["lower_bp"], columns["upper_bp"] = outlook.band(outlook.simulated_ends.T)
        columns["probability_negative"] = np.array(list(outlook.chances_negative.values()))
    return columns


def paths_table(outlook: Outlook) -> pd.DataFrame:
    """Each margin month by month, in the scenario and with no shock."""
    rows = [
        (*key, *values)
        for key, path in outlook.margins.items()
        for values in zip(outlook.months, path, outlook.margin(key, outlook.no_shock), strict=True)
    ]
    return pd.DataFrame(rows, columns=["book", "funding", "month", "net_bp", "no_shock_bp"])


def worded(columns: dict[str, Any], **headings: str) -> Table:
    """A table by book and funding as a reader sees it. A click on a row picks its margin."""
    books, sources = columns["book"], columns["funding"]
    named = {"book": [BOOKS[x] for x in books], "funding": [SOURCES[x] for x in sources]}
    keys = [f"{book}/{funding}" for book, funding in zip(books, sources, strict=True)]
    return Table(pd.DataFrame(columns | named), _HEADINGS | headings, 0, keys)


def in_focus(outlook: Outlook, columns: dict[str, Any]) -> dict[str, Any]:
    """The row of the margin that the settings pick out."""
    row = outlook.keys.index(outlook.focus)
    return {name: values[row] for name, values in columns.items()}


def _chance(chance: float) -> str:
    """No number of draws shows that something is certain."""
    return "<1%" if chance < 1 else ">99%" if chance > 99 else per_cent(chance, 0)


def _margins_card(outlook: Outlook) -> Card:
    margins, printed, months = outlook.margins, published_net_bp(outlook), outlook.months
    band = None
    if not outlook.market.published:
        band = outlook.band(outlook.margin(outlook.focus, outlook.simulated))
    drawn = np.hstack([0, *margins.values(), *printed.values(), *([] if band is None else band)])
    room = 0.07 * np.ptp(drawn) + 1

    def panel(book: str) -> Plot:
        layers: list[Layer] = []
        if band is not None and book == outlook.focus[0]:
            name = f"{outlook.settings.level:g}% band"
            layers.append(Band(name, months, band[0], band[1], COLOURS[outlook.focus[1]]))
        layers += [
            Line(SOURCES[funding], months, path, COLOURS[funding], _dash(funding))
            for (own, funding), path in margins.items()
            if own == book
        ]
        if ends := [value for (own, _), value in printed.items() if own == book]:
            layers.append(
                Points("Published", [months[-1]] * len(ends), ends, "published", "diamond")
            )
        span = (drawn.min() - room, drawn.max() + room)
        return Plot(layers, "Months", decimals=0, y_range=span, title=BOOKS[book])

    names = outlook.market.names
    premium = f"The premium is {names.the('hibor')} less {names.the('libor')}."
    worst = min(margins, key=lambda key: round(margins[key][-1], 9))
    return Card(
        "margins",
        f"In {counted(months[-1], 'month')} the thinnest margin is {bp(margins[worst][-1])} "
        f"(now {bp(margins[worst][0])}), on {loans(*worst)}",
        f"Net margin in basis points by source of funding, {outlook.description}",
        Grid([panel(book) for book in BOOKS], columns=2),
        worded(outcomes(outlook)),
        note=premium if band is None else f"{premium} {_band_note(outlook)}",
    )


def _dash(funding: str) -> Literal["solid", "dash"]:
    """The bank's own mix can lie on top of another line."""
    return "dash" if funding == "own_mix" else "solid"


def _band_note(outlook: Outlook) -> str:
    two_step = outlook.settings.method == "two_step"
    return (
        "The band covers errors in the coefficients and in the months ahead, with the scenario "
        f"{'and the long-run pass-through ' * two_step}taken as given."
    )


def _causes_card(outlook: Outlook) -> Card:
    table, names = outlook.causes(), outlook.market.names
    row = in_focus(outlook, table)
    causes = {"drift_bp": "drift", "libor_bp": names.the("libor"), "premium_bp": "the premium"}
    change = row["net_bp"] - row["current_bp"]
    subject = f"The margin on {loans(*outlook.focus)}"
    largest = max(causes, key=lambda cause: row[cause] * change)
    title = (
        f"{subject} {'falls' if change < 0 else 'rises'} by {bp(abs(change))}, led by "
        f"{causes[largest]} ({bp(row[largest], signed=True)})"
    )
    steps = [
        Step("Now", row["current_bp"], total=True),
        Step("Drift", row["drift_bp"]),
        Step(names["libor"], row["libor_bp"]),
        Step("Premium", row["premium_bp"]),
        Step(f"Month {outlook.months[-1]}", row["net_bp"], total=True),
    ]
    return Card(
        "causes",
        title if round(change) else f"{subject} ends where it started",
        f"Basis points, {outlook.description}",
        Waterfall(steps),
        worded(table, libor_bp=f"{names['libor']}, bp"),
        note="Drift is what would happen with no shock, since the start is not an equilibrium.",
    )


def _rates_card(outlook: Outlook) -> Card:
    paths, names = outlook.paths, outlook.market.names
    change = {role: bp(100 * (x[-1] - x[0]), signed=True) for role, x in paths.items()}
    still = outlook.no_shock["lending_rate"]
    return Card(
        "rates",
        f"{names.opening('hibor')} moves by {change['hibor']} and {names.the('lending_rate')} by "
        f"{change['lending_rate']}",
        f"Per cent, {outlook.description}",
        Plot(
            [Line(names[x], outlook.months, paths[x], COLOURS[x]) for x in COLOURS if x in paths],
            "Months",
            include_zero=True,
        ),
        note=f"With no shock {names.the('lending_rate')} would drift by "
        f"{bp(100 * (still[-1] - still[0]), signed=True)}. That drift is included.",
    )
