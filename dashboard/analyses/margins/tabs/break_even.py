"""How far LIBOR and the premium can move before a margin is gone, and when it goes."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.margins.key_figures import margin_term
from dashboard.analyses.margins.names import loans
from dashboard.analyses.margins.study import Outlook, Paths
from dashboard.analyses.margins.tabs.margins import in_focus, worded
from dashboard.analyses.margins.titles import qualified, quotable
from dashboard.charts.kinds import HeatMap, Line, Points
from dashboard.compute.pass_through.break_even import first_negative, nearest_zero, zero_line
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Section
from dashboard.reports.wording import bp, counted, when

_REACH_BP = 2000
_CELLS = 40
_PATH = "read from the margin's path, month by month"
_AT_HORIZON, _FIRST_NEGATIVE = "net margin at the horizon", "first month below zero"


def points(outlook: Outlook) -> dict[str, Any]:
    """The first month below zero, and the size of each shock that leaves zero at the horizon.

    The other shock stays as the scenario has it. Blank means that there is none within reach.
    """
    sizes = np.arange(-_REACH_BP, _REACH_BP + 1.0, 2)

    def zeros(paths: Paths, near: float) -> list[float]:
        return [nearest_zero(sizes, ends, near) for ends in outlook.at_horizon(paths)]

    margins = outlook.margins.values()
    return outlook.key_columns | {
        "net_bp": [path[-1] for path in margins],
        "first_negative_month": pd.array([first_negative(path) for path in margins], "Int64"),
        "libor_change_bp": zeros(outlook.run(libor_bp=sizes), outlook.libor_change_bp),
        "premium_target_bp": zeros(outlook.run(premium_bp=sizes), outlook.target_bp),
    }


def section(outlook: Outlook) -> Section:
    table, names = points(outlook), outlook.market.names
    row = in_focus(outlook, table)
    month = first_negative(outlook.margins[outlook.focus])

    def zero(name: str, label: str) -> KeyFigure:
        value = row[name]
        note = "the size of this shock that leaves a margin of zero, with the other as it is"
        term = partial(Term, label[0].upper() + label[1:], value, "bp", note=note)
        return KeyFigure("None" if np.isnan(value) else bp(value, signed=True), label, False, term)

    basis = "" if outlook.focus[0] in outlook.priced else ", on borrowed pricing"
    figures = [
        KeyFigure(
            bp(row["net_bp"]),
            _AT_HORIZON + basis,
            round(row["net_bp"]) < 0,
            partial(margin_term, outlook, outlook.focus),
        ),
        KeyFigure(
            "None" if month is None else f"Month {month}" if month else "Now",
            _FIRST_NEGATIVE,
            month is not None,
            partial(Term, "First month below zero", np.nan if month is None else month, note=_PATH),
        ),
        zero("premium_target_bp", "premium that breaks even"),
        zero("libor_change_bp", f"change in {names.the('libor')} that breaks even"),
    ]
    keys = [key for key in outlook.shown if key[0] in outlook.priced] or outlook.shown
    turning = sum(first_negative(outlook.margins[key]) is not None for key in keys)
    horizon = counted(outlook.settings.months, "month")
    title = (
        f"{turning} of the {len(keys)} margins {'is' if turning == 1 else 'are'} below "
        f"zero at some time within {horizon}"
    )
    every = Card(
        "break_even",
        qualified(
            outlook, title if turning else f"No margin falls below zero within {horizon}", *keys
        ),
        f"The scenario runs {outlook.description}",
        table=worded(
            outlook,
            table,
            keys,
            first_negative_month="First month below zero",
            libor_change_bp=f"Break-even change in {names.the('libor')}, bp",
            premium_target_bp="Break-even premium, bp",
        ),
        note="Each break-even point holds the other shock as it is. Blank: none within the "
        f"horizon, or within {bp(_REACH_BP)}.",
        advice="Click a row to map that margin.",
        figure=quotable(
            outlook,
            KeyFigure(f"{turning} of {len(keys)}", f"margins below zero within {horizon}"),
            *keys,
        ),
    )
    return Section([_map_card(outlook, month), every], key_figures=figures)


def _axis(*shown: float) -> np.ndarray:
    """Round ends that hold every value with room to spare."""
    low, high = 100 * np.floor(min(shown) / 100 - 0.5), 100 * np.ceil(max(shown) / 100 + 0.5)
    return np.linspace(low, high, _CELLS + 1)


def _map_card(outlook: Outlook, month: int | None) -> Card:
    market, path = outlook.market, outlook.margins[outlook.focus]
    x = _axis(-150, 350, outlook.libor_change_bp)
    y = _axis(*market.premium_bp.values(), outlook.target_bp)
    z = outlook.at_horizon(outlook.run(x[None, :], y[:, None]))[outlook.keys.index(outlook.focus)]
    across, up = zero_line(x, y, z)
    overlay: list[Line | Points] = [Line("Zero margin", across, up)] if len(across) else []
    overlay += [
        Points("No shock", [0], [market.premium_bp["current"]], "navy"),
        Points(
            "This scenario", [outlook.libor_change_bp], [outlook.target_bp], "magenta", "diamond"
        ),
    ]
    if month is None:
        fate = f"stays above zero, with {bp(path.min())} at its thinnest"
        figure = KeyFigure(bp(path.min()), f"thinnest margin on {loans(*outlook.focus)}")
    elif month == 0:
        fate = f"is below zero already, and ends at {bp(path[-1])}"
        figure = KeyFigure(bp(path[-1]), _AT_HORIZON)
    else:
        fate = f"turns negative in month {month} ({when(market.month + month)})"
        figure = KeyFigure(counted(month, "month"), _FIRST_NEGATIVE)
    return Card(
        "map",
        qualified(outlook, f"The margin on {loans(*outlook.focus)} {fate}", outlook.focus),
        f"Net margin in basis points after {counted(outlook.settings.months, 'month')}",
        HeatMap(
            x,
            y,
            z,
            f"Change in {market.names.the('libor')}, bp",
            "Premium moves to, bp",
            "Net margin, bp",
            overlay,
        ),
        advice="Click the map to try a scenario.",
        figure=quotable(outlook, figure, outlook.focus),
    )
