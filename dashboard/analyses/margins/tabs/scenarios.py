"""The paper's Tables 1 and 2, live: three levels of the premium, side by side."""

import numpy as np
import pandas as pd

from dashboard.analyses.margins.names import MARGIN_COLOURS
from dashboard.analyses.margins.settings import BOOKS, SOURCES
from dashboard.analyses.margins.study import Key, Outlook, Paths
from dashboard.analyses.margins.titles import qualified, quotable
from dashboard.charts.kinds import Bars, Grid, Plot
from dashboard.reports.model import Card, Hint, KeyFigure, Section, Table
from dashboard.reports.wording import bp, counted, format_number

NUMERALS = ("i", "ii", "iii")
_EFFECTS = {
    "short_term": "Short-term effect",
    "long_term": "Long-term effect",
    "cumulative": "Cumulative effect",
    "spread": "Lending rate's spread over",
}
_ITEMS = {
    "pricing": "Mortgage pricing",
    "funding_cost": "Funding cost",
    "gross_margin": "Gross margin now",
    "operating_cost": "Operating cost",
    "credit_cost": "Credit cost",
    "current": "Net margin now",
    "change": "Change",
    "net": "Net margin after",
}


def targets_bp(outlook: Outlook) -> np.ndarray:
    marks, s = outlook.market.premium_bp, outlook.settings
    first = marks["current"] if s.first_premium_bp is None else s.first_premium_bp
    third = marks["upper"] if s.third_premium_bp is None else s.third_premium_bp
    return np.array([first, outlook.target_bp, third], dtype=float)


def effects_table(outlook: Outlook) -> pd.DataFrame:
    """Table 1: the effect of each scenario on each rate."""
    targets = targets_bp(outlook)
    rows = [
        (numeral, target, effect, role, values[position])
        for effect, by_role in outlook.effects_bp(targets).items()
        for role, values in by_role.items()
        for position, (numeral, target) in enumerate(zip(NUMERALS, targets, strict=True))
    ]
    return pd.DataFrame(rows, columns=["scenario", "premium_bp", "effect", "rate", "change_bp"])


def accounts_table(outlook: Outlook) -> pd.DataFrame:
    """Table 2: from the mortgage rate down to the net margin in each scenario."""
    paths = outlook.run(premium_bp=targets_bp(outlook))
    scenarios = list(enumerate(zip(NUMERALS, targets_bp(outlook), strict=True)))
    rows = [
        (numeral, target, *key, *items[:, position])
        for key, items in _accounts(outlook, outlook.keys, paths).items()
        for position, (numeral, target) in scenarios
    ]
    columns = ["scenario", "premium_bp", "book", "funding", *(f"{item}_bp" for item in _ITEMS)]
    return pd.DataFrame(rows, columns=columns)


def _accounts(outlook: Outlook, keys: list[Key], paths: Paths) -> dict[Key, np.ndarray]:
    """For each margin, `_ITEMS` by scenarios."""
    s, accounts = outlook.settings, {}
    earned = {book: 100 * outlook.mortgage_rate(book, paths)[:, [0, -1]].T for book in BOOKS}
    paid = {x: 100 * outlook.funding_cost(x, paths)[:, [0, -1]].T for x in outlook.mixes}
    for book, funding in keys:
        gross, items = earned[book] - paid[funding], np.empty((len(_ITEMS), len(NUMERALS)))
        now, end = gross - s.operating_cost_bp - s.credit_cost_bp
        items[:3] = earned[book][0], -paid[funding][0], gross[0]
        items[3], items[4] = -s.operating_cost_bp, -s.credit_cost_bp
        items[5:] = now, end - now, end
        accounts[book, funding] = items
    return accounts


def section(outlook: Outlook) -> Section:
    targets = targets_bp(outlook)
    paths = outlook.run(premium_bp=targets)
    accounts = _accounts(outlook, outlook.shown, paths)
    headings = {x: f"({x}) {bp(y, signed=True)}" for x, y in zip(NUMERALS, targets, strict=True)}
    basis = (
        f"after {counted(outlook.settings.months, 'month')} with "
        f"{outlook.market.names.the('libor')} {bp(outlook.libor_change_bp, signed=True)}, "
        "at three levels of the premium"
    )
    return Section(
        [
            _chart_card(outlook, accounts, headings, basis),
            _effects_card(outlook, outlook.effects_bp(targets, paths), headings, basis),
            _accounts_card(outlook, accounts, headings, basis),
        ],
        hints={"premium_target_bp": premium_hint(outlook, outlook.target_bp, "Premium in (ii)")},
    )


def premium_hint(outlook: Outlook, value: float, label: str | None = None) -> Hint:
    """A slider for the premium, with its present level, mean and upper bound marked."""
    levels = outlook.market.premium_bp
    span = (round(min(levels.values())) - 60, round(max(levels.values())) + 60)
    marks: dict[float, str] = {}
    for name, text in (("current", "Now"), ("mean", "Mean"), ("upper", "Upper")):
        if all(abs(levels[name] - other) > (span[1] - span[0]) / 6 for other in marks):
            marks[round(levels[name])] = text
    return Hint(round(float(value), 1), marks=marks, span=span, label=label)


def _chart_card(
    outlook: Outlook, accounts: dict[Key, np.ndarray], headings: dict[str, str], basis: str
) -> Card:
    """The margins whose levels are known, or else the changes."""
    books, item = (outlook.priced, -1) if outlook.priced else ([outlook.focus[0]], -2)
    accounts = {key: items for key, items in accounts.items() if key[0] in books}
    net = np.array([items[item] for items in accounts.values()])
    room = 0.16 * (max(net.max(), 0) - min(net.min(), 0)) + 1
    span = (min(net.min() - room, 0), max(net.max() + room, 0))
    panels = [
        Plot(
            [
                Bars(
                    SOURCES[x],
                    list(headings.values()),
                    items[item],
                    MARGIN_COLOURS[x],
                    labelled=True,
                )
                for (own, x), items in accounts.items()
                if own == book
            ],
            "Premium moves to",
            decimals=0,
            stacked=False,
            y_range=span,
            title=BOOKS[book],
        )
        for book in books
    ]
    losing = int((net.round() < 0).any(axis=0).sum())
    which = ("any of the", "one of the", "two of the", "all")[losing]
    verdict = f"{'A' if losing else 'No'} margin ends below zero in {which} three scenarios"
    title = qualified(outlook, f"{verdict}; the thinnest is {bp(net.min())}", *accounts)
    figure = KeyFigure(bp(net.min()), "thinnest margin in the three scenarios")
    if not outlook.priced:
        worst = net.min(axis=1).argmin()
        source = SOURCES[list(accounts)[worst][1]].lower()
        title = f"In the three scenarios, the margin on {source} {_moves(net[worst])} bp"
        title = qualified(outlook, title)
        label = f"worst change in the margin on {source} in the three scenarios"
        figure = KeyFigure(bp(net.min(), signed=True), label)
    what = "Net margin" if outlook.priced else "Change in the net margin"
    return Card(
        "scenarios",
        title,
        f"{what} in basis points by source of funding, {basis}",
        Grid(panels, columns=len(panels)),
        figure=quotable(outlook, figure),
    )


def _moves(changes_bp: np.ndarray) -> str:
    low, high = changes_bp.min(), changes_bp.max()
    if round(high) < 0:
        return f"falls by {format_number(-high)} to {format_number(-low)}"
    if round(low) > 0:
        return f"rises by {format_number(low)} to {format_number(high)}"
    return f"changes by {format_number(low, signed=True)} to {format_number(high, signed=True)}"


def _effects_card(
    outlook: Outlook,
    effects: dict[str, dict[str, np.ndarray]],
    headings: dict[str, str],
    basis: str,
) -> Card:
    names = outlook.market.names
    spreads = effects["spread"]["hibor"]
    rows = [
        (_EFFECTS[effect], names[role], *values)
        for effect, by_role in effects.items()
        for role, values in by_role.items()
    ]
    shown = pd.DataFrame(rows, columns=["effect", "rate", *NUMERALS])
    return Card(
        "effects",
        f"The spread of {names.the('lending_rate')} over {names.the('hibor')} changes by "
        f"between {format_number(spreads.min(), signed=True)} and {bp(spreads.max(), signed=True)}",
        f"As the HKMA's Table 1: changes in basis points, {basis}",
        table=Table(shown, {"effect": "Effect", "rate": "Rate"} | headings, 0),
        note="The short term is the first month's response had the whole move come at once, and "
        "the long term is where it would settle. Only the cumulative rows include drift.",
        figure=KeyFigure(
            bp(spreads.min(), signed=True),
            f"worst change in the spread over {names.the('hibor')} in the three scenarios",
        ),
    )


def _accounts_card(
    outlook: Outlook, accounts: dict[Key, np.ndarray], headings: dict[str, str], basis: str
) -> Card:
    book = outlook.focus[0]
    own = {funding: x for (of, funding), x in accounts.items() if of == book}
    # Each item is scenarios by sources of funding.
    items = dict(zip(_ITEMS, np.stack(list(own.values()), axis=-1), strict=True))
    rows = [(label, *items[item][0]) for item, label in list(_ITEMS.items())[:-2]]
    for position, (numeral, heading) in enumerate(headings.items()):
        rows.append((f"Change with the premium at {heading}", *items["change"][position]))
        rows.append((f"Net margin in ({numeral})", *items["net"][position]))
    table = pd.DataFrame(rows, columns=[BOOKS[book], *own])
    now, after = _range(items["current"]), _range(items["net"])
    title = f"Net margins ({BOOKS[book].lower()}) go from {now} today to {after} in the scenarios"
    label = f"{BOOKS[book].lower()}, thinnest margin in the three scenarios"
    return Card(
        "accounts",
        qualified(outlook, title, outlook.focus),
        f"As the HKMA's Table 2: basis points by source of funding, {basis}",
        table=Table(table, SOURCES, 0),
        note="The funding cost includes the cost of acquiring deposits.",
        figure=quotable(outlook, KeyFigure(bp(items["net"].min()), label), outlook.focus),
    )


def _range(values_bp: np.ndarray) -> str:
    low, high = format_number(values_bp.min()), format_number(values_bp.max())
    return f"{low} bp" if low == high else f"{low} to {high} bp"
