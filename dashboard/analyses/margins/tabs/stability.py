"""Whether pass-through has held: the model estimated again on each window of the sample."""

from itertools import islice

import pandas as pd

from dashboard.analyses.margins.market import Market, rolling
from dashboard.analyses.margins.names import COLOURS, spans
from dashboard.analyses.margins.stability import breakdown
from dashboard.charts.kinds import Line, Plot, Rule
from dashboard.compute.pass_through import pass_through
from dashboard.compute.pass_through.estimate import broken_down
from dashboard.reports.model import Card, KeyFigure, Notice, Remedy, Section
from dashboard.reports.wording import format_number, per_cent, when


def rolling_table(market: Market, window: int) -> pd.DataFrame:
    tables = []
    for role in market.models:
        shares = rolling(market, role, window)
        in_per_cent = 100 * shares[["first_month", "first_year"]]
        flags = {"moved": shares["moved"], "broken_down": broken_down(shares)}
        tables.append(in_per_cent.assign(**flags).rename_axis("period").reset_index())
        tables[-1].insert(1, "model", role)
    return pd.concat(tables, ignore_index=True)


def section(market: Market, window: int) -> Section:
    names, lending = market.names, rolling(market, "lending_rate", window)
    if len(lending) < 2:
        text = (
            f"A sample of {len(market.history)} months is too short to roll a window of {window} "
            "through. Shorten the window or lengthen the period."
        )
        fitting = (
            x for x in (48, 36, 30) if x < window and len(rolling(market, "lending_rate", x)) > 1
        )
        ways = [Remedy(f"Use {x} months", {"window_months": x}) for x in islice(fitting, 1)]
        return Section([], [Notice(text, "prompt", ways)])
    year = {role: 100 * rolling(market, role, window)["first_year"] for role in market.models}
    own = year["lending_rate"]
    fault, label = breakdown(market, window), f"pass-through to {names.the('lending_rate')}"
    figure = (
        None if fault else KeyFigure(per_cent(own.iloc[-1], 0), f"{label} in the latest window")
    )
    title = fault or (
        f"Pass-through to {names.the('lending_rate')} has ranged "
        f"from {format_number(own.min())} to "
        f"{per_cent(own.max(), 0)}, and is {per_cent(own.iloc[-1], 0)} in the latest window"
    )
    if market.regime and not breakdown(market, window, fitted=True):
        now = 100 * pass_through(market.models["lending_rate"], 12, "libor")[-1]
        if len(before := own.loc[: market.regime.start].dropna()):
            title = (
                f"Pass-through to {names.the('lending_rate')} is {per_cent(now, 0)} since "
                f"{when(market.regime.start)}; before, it ranged from "
                f"{format_number(before.min())} to {per_cent(before.max(), 0)}"
            )
            figure = KeyFigure(per_cent(now, 0), f"{label} in the latest regime")
    broken = broken_down(lending)
    note = (
        f"Shaded: {names.the('lending_rate')} stood still, had no stable model (a gap), or passed "
        "on under a third of the upper quartile of its windows. "
    ) * bool(broken.any())
    card = Card(
        "rolling",
        title,
        f"Per cent of a lasting rise in {names.the('libor')} passed on within a year, on the "
        f"{window} months to each date",
        Plot(
            [Line(names[role], x.index, x, COLOURS[role]) for role, x in year.items()],
            decimals=0,
            include_zero=True,
            spans=spans(broken.index, broken),
            rules=[Rule(market.regime.start, label="Latest regime")] if market.regime else [],
        ),
        note=note + _standstill(market, window),
        figure=figure,
    )
    return Section([card])


def _standstill(market: Market, window: int) -> str:
    """The longest time for which the lending rate never moved, if it fills a window."""
    rate = market.history["lending_rate"]
    runs = (rate.diff().abs() > 1e-9).cumsum()
    longest = rate[runs == runs.mode().iloc[0]]
    if len(longest) <= window:
        return ""
    return (
        f"It never moved from {longest.iloc[0]:g}% between {when(longest.index[0])} and "
        f"{when(longest.index[-1])}."
    )
