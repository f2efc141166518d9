"""The opening tab: the margins along the scenario, what moved them, and the rates behind them."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from dashboard.analyses.margins.key_figures import change_figure, level_figure, move_figure
from dashboard.analyses.margins.names import COLOURS, MARGIN_COLOURS, loans
from dashboard.analyses.margins.settings import BOOKS, SOURCES
from dashboard.analyses.margins.stability import bands_failed, recent_record
from dashboard.analyses.margins.study import Key, Outlook
from dashboard.analyses.margins.tabs.paper import published_net_bp, rounding_bp
from dashboard.analyses.margins.titles import changes, headline, qualified, quotable
from dashboard.charts.kinds import Band, Grid, Layer, Line, Plot, Points, Step, Waterfall
from dashboard.reports.model import Card, Section, Table
from dashboard.reports.wording import bp, counted, format_number, when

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
_LEVELS = {"current_bp", "net_bp", "lower_bp", "upper_bp", "probability_negative"}


def section(outlook: Outlook) -> Section:
    return Section([_margins_card(outlook), _causes_card(outlook), _rates_card(outlook)])


def outcomes(outlook: Outlook) -> dict[str, Any]:
    """Each margin now and at the horizon; for an estimated model, with its band and risk."""
    now, end = np.transpose([(path[0], path[-1]) for path in outlook.margins.values()])
    columns = outlook.key_columns | {"current_bp": now, "change_bp": end - now, "net_bp": end}
    if not outlook.market.published:
        columns["lower_bp"], columns["upper_bp"] = outlook.band(outlook.simulated_ends.T)
        columns["probability_negative"] = np.array(list(outlook.chances_negative.values()))
    return columns


def margins_table(outlook: Outlook) -> pd.DataFrame:
    """`outcomes`, with what stands in the way of quoting each level."""
    return pd.DataFrame(outcomes(outlook)).assign(
        borrowed_pricing=[book not in outlook.priced for book, _ in outlook.keys],
        posted_rate=[outlook.on_posted_rate(funding) for _, funding in outlook.keys],
    )


def paths_table(outlook: Outlook) -> pd.DataFrame:
    """Each margin month by month, in the scenario and with no shock."""
    rows = [
        (*key, *values)
        for key, path in outlook.margins.items()
        for values in zip(outlook.months, path, outlook.margin(key, outlook.no_shock), strict=True)
    ]
    return pd.DataFrame(rows, columns=["book", "funding", "month", "net_bp", "no_shock_bp"])


def worded(
    outlook: Outlook, columns: dict[str, Any], keys: list[Key] | None = None, **headings: str
) -> Table:
    """A table by book and funding as a reader sees it. A click on a row picks its margin.

    It has the margins that `keys` names, or else all that are shown, with no levels for a book
    whose pricing is not known.
    """
    known = np.array([bool(keys) or book in outlook.priced for book, _ in keys or outlook.shown])
    keys = keys or outlook.shown
    rows = [outlook.keys.index(key) for key in keys]
    shown = {
        name: np.array(x)[rows] if isinstance(x, list | tuple) else x[rows]
        for name, x in columns.items()
    }
    for name in _LEVELS & shown.keys():
        shown[name] = np.where(known, shown[name], np.nan)
        if not known.any():
            del shown[name]
    named = {"book": [BOOKS[x] for x, _ in keys], "funding": [SOURCES[x] for _, x in keys]}
    return Table(pd.DataFrame(shown | named), _HEADINGS | headings, 0, list(map("/".join, keys)))


def in_focus(outlook: Outlook, columns: dict[str, Any]) -> dict[str, Any]:
    """The row of the margin that the settings pick out."""
    row = outlook.keys.index(outlook.focus)
    return {name: values[row] for name, values in columns.items()}


def _margins_card(outlook: Outlook) -> Card:
    market, printed, months = outlook.market, published_net_bp(outlook), outlook.months
    # A book whose pricing is not known is drawn as its change from today.
    base = {key: 0 if key[0] in outlook.priced else x[0] for key, x in outlook.margins.items()}
    margins = {key: outlook.margins[key] - base[key] for key in outlook.shown}
    books = list(BOOKS) if outlook.priced else [outlook.focus[0]]
    margins = {key: x for key, x in margins.items() if key[0] in books}
    allowed = rounding_bp(outlook) if printed else {}
    edges = list(allowed.values())
    if not market.published:
        band = outlook.band(outlook.margin(outlook.focus, outlook.simulated)) - base[outlook.focus]
        edges += list(band)
    drawn = np.hstack([0, *margins.values(), *printed.values(), *edges])
    room = 0.07 * np.ptp(drawn) + 1

    def panel(book: str) -> Plot:
        layers: list[Layer] = []
        if not market.published and book == outlook.focus[0]:
            name = f"{outlook.settings.level:g}% band"
            layers.append(Band(name, months, band[0], band[1], MARGIN_COLOURS[outlook.focus[1]]))
        layers += [
            Line(SOURCES[funding], months, path, MARGIN_COLOURS[funding], _dash(funding))
            for (own, funding), path in margins.items()
            if own == book
        ]
        if keys := [key for key in printed if key[0] == book]:
            # Side by side, so that their ranges do not lie on one another.
            x, ends = months[-1] + 0.25 * np.arange(len(keys)), [printed[key] for key in keys]
            lower, upper = np.transpose([allowed[key] for key in keys])
            name = "Published, and the range that rounding allows"
            layers.append(Points(name, x, ends, "published", "diamond", lower, upper))
        span = (drawn.min() - room, drawn.max() + room)
        title = BOOKS[book] + ": change from today" * (book not in outlook.priced)
        return Plot(layers, "Months", decimals=0, y_range=span, title=title)

    what = "Net margin" if outlook.priced else "Change in the net margin"
    fitted = f"; fitted since {when(market.regime.start)}" if market.regime else ""
    note = f"The premium is {market.names.the('hibor')} less {market.names.the('libor')}. "
    if not market.published:
        note += _band_note(outlook)
    elif outlook.focus in printed:
        low, high = allowed[outlook.focus]
        note += (
            f"The paper gives {bp(printed[outlook.focus])} on {loans(*outlook.focus)}; its rounded "
            f"coefficients allow {format_number(low)} to {bp(high)}."
        )
    title, led = headline(outlook)
    figure = None
    if led:
        priced = led[0] in outlook.priced
        figure = level_figure(outlook, led, printed) if priced else change_figure(outlook, led)
    return Card(
        "margins",
        title,
        f"{what} in basis points, {outlook.description}{fitted}",
        Grid([panel(book) for book in books], columns=len(books)),
        worded(outlook, outcomes(outlook)),
        note=note.strip(),
        figure=figure,
    )


def _dash(funding: str) -> Literal["solid", "dash"]:
    """The bank's own mix can lie on top of another line."""
    return "dash" if funding == "own_mix" else "solid"


def _band_note(outlook: Outlook) -> str:
    s, market, mix = outlook.settings, outlook.market, outlook.mixes[outlook.focus[1]]
    given = "the scenario" + " and the long-run pass-through" * (s.method == "two_step")
    note = f"The band covers the models' errors, with {given} taken as given."
    if past := recent_record(market, mix, s.level):
        note += (
            f" Made a year ahead each quarter since {when(past.origins[0])}, such bands held "
            f"{counted(int(past.held.sum()), 'time')} out of {len(past.held)}"
            f"{': too seldom to put a chance on a loss' * bands_failed(market, mix)}."
        )
    return note


def _causes_card(outlook: Outlook) -> Card:
    table, names = outlook.causes(), outlook.market.names
    row = in_focus(outlook, table)
    causes = {"drift_bp": "drift", "libor_bp": names.the("libor"), "premium_bp": "the premium"}
    change = row["net_bp"] - row["current_bp"]
    subject = f"The margin on {loans(*outlook.focus)}"
    largest = max(causes, key=lambda cause: row[cause] * change)
    title = f"{subject} {changes(change)}"
    if round(change):
        title += f", led by {causes[largest]} ({bp(row[largest], signed=True)})"
    steps = [
        Step("Drift", row["drift_bp"]),
        Step(names["libor"], row["libor_bp"]),
        Step("Premium", row["premium_bp"]),
    ]
    if outlook.focus[0] in outlook.priced:
        steps.insert(0, Step("Now", row["current_bp"], total=True))
        steps.append(Step(f"Month {outlook.months[-1]}", row["net_bp"], total=True))
    else:
        steps.append(Step("Change", change, total=True))
    return Card(
        "causes",
        qualified(outlook, title),
        f"Basis points, {outlook.description}",
        Waterfall(steps),
        worded(outlook, table, libor_bp=f"{names['libor']}, bp"),
        note="Drift is what would happen with no shock, since the start is not an equilibrium.",
        figure=quotable(outlook, change_figure(outlook, outlook.focus)) if round(change) else None,
    )


def _rates_card(outlook: Outlook) -> Card:
    paths, names = outlook.paths, outlook.market.names
    change = {role: bp(100 * (x[-1] - x[0]), signed=True) for role, x in paths.items()}
    still = outlook.no_shock["lending_rate"]
    return Card(
        "rates",
        qualified(
            outlook,
            f"{names.opening('hibor')} moves by {change['hibor']} and "
            f"{names.the('lending_rate')} by {change['lending_rate']}",
        ),
        f"Per cent, {outlook.description}",
        Plot(
            [
                Line(names[x], outlook.months, paths[x], COLOURS[x])
                for x in COLOURS
                if x in paths.keys() - outlook.posted
            ],
            "Months",
            include_zero=True,
        ),
        note=f"With no shock {names.the('lending_rate')} would drift by "
        f"{bp(100 * (still[-1] - still[0]), signed=True)}. That drift is included.",
        figure=quotable(outlook, move_figure(outlook, "lending_rate")),
    )
