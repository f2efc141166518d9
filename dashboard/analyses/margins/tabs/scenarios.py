"""The paper's Tables 1 and 2, live: three levels of the premium, side by side."""

import numpy as np
import pandas as pd

from dashboard.analyses.margins.names import COLOURS
from dashboard.analyses.margins.settings import BOOKS, SOURCES
from dashboard.analyses.margins.study import Key, Outlook
from dashboard.charts.kinds import Bars, Grid, Plot
from dashboard.reports.model import Card, Hint, Section, Table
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
    scenarios = list(enumerate(zip(NUMERALS, targets_bp(outlook), strict=True)))
    rows = [
        (numeral, target, *key, *items[:, position])
        for key, items in _accounts(outlook).items()
        for position, (numeral, target) in scenarios
    ]
    columns = ["scenario", "premium_bp", "book", "funding", *(f"{item}_bp" for item in _ITEMS)]
    return pd.DataFrame(rows, columns=columns)


def _accounts(outlook: Outlook) -> dict[Key, np.ndarray]:
    """For each margin, `_ITEMS` by scenarios."""
    s, paths, accounts = outlook.settings, outlook.run(premium_bp=targets_bp(outlook)), {}
    for book, funding in outlook.keys:
        pricing = 100 * outlook.mortgage_rate(book, paths)[0, 0]
        cost = 100 * outlook.funding_cost(funding, paths)[0, 0]
        today = (pricing, -cost, pricing - cost, -s.operating_cost_bp, -s.credit_cost_bp)
        now, end = outlook.margin((book, funding), paths)[:, [0, -1]].T
        accounts[book, funding] = np.vstack(
            [np.outer(today, np.ones(len(now))), now, end - now, end]
        )
    return accounts


def section(outlook: Outlook) -> Section:
    targets, accounts = targets_bp(outlook), _accounts(outlook)
    headings = {x: f"({x}) {bp(y, signed=True)}" for x, y in zip(NUMERALS, targets, strict=True)}
    basis = (
        f"after {counted(outlook.settings.months, 'month')} with "
        f"{outlook.market.names.the('libor')} {bp(outlook.libor_change_bp, signed=True)}, "
        "at three levels of the premium"
    )
    return Section(
        [
            _chart_card(accounts, headings, basis),
            _effects_card(outlook, headings, basis),
            _accounts_card(accounts, outlook.focus[0], headings, basis),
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


def _chart_card(accounts: dict[Key, np.ndarray], headings: dict[str, str], basis: str) -> Card:
    net = np.array([items[-1] for items in accounts.values()])
    room = 0.16 * (max(net.max(), 0) - min(net.min(), 0)) + 1
    span = (min(net.min() - room, 0), max(net.max() + room, 0))
    panels = [
        Plot(
            [
                Bars(SOURCES[x], list(headings.values()), items[-1], COLOURS[x], labelled=True)
                for (own, x), items in accounts.items()
                if own == book
            ],
            "Premium moves to",
            decimals=0,
            stacked=False,
            y_range=span,
            title=BOOKS[book],
        )
        for book in BOOKS
    ]
    losing = int((net.round() < 0).any(axis=0).sum())
    which = ("any of the", "one of the", "two of the", "all")[losing]
    verdict = f"{'A' if losing else 'No'} margin ends below zero in {which} three scenarios"
    return Card(
        "scenarios",
        f"{verdict}; the thinnest is {bp(net.min())}",
        f"Net margin in basis points by source of funding, {basis}",
        Grid(panels, columns=2),
    )


def _effects_card(outlook: Outlook, headings: dict[str, str], basis: str) -> Card:
    names = outlook.market.names
    effects = outlook.effects_bp(targets_bp(outlook))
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
    )


def _accounts_card(
    accounts: dict[Key, np.ndarray], book: str, headings: dict[str, str], basis: str
) -> Card:
    own = {funding: x for (of, funding), x in accounts.items() if of == book}
    # Each item is scenarios by sources of funding.
    items = dict(zip(_ITEMS, np.stack(list(own.values()), axis=-1), strict=True))
    rows = [(label, *items[item][0]) for item, label in list(_ITEMS.items())[:-2]]
    for position, (numeral, heading) in enumerate(headings.items()):
        rows.append((f"Change with the premium at {heading}", *items["change"][position]))
        rows.append((f"Net margin in ({numeral})", *items["net"][position]))
    table = pd.DataFrame(rows, columns=[BOOKS[book], *own])
    return Card(
        "accounts",
        f"{BOOKS[book]}: net margins of {format_number(items['current'].min())} to "
        f"{bp(items['current'].max())} now become {format_number(items['net'].min())} to "
        f"{bp(items['net'].max())}",
        f"As the HKMA's Table 2: basis points by source of funding, {basis}",
        table=Table(table, SOURCES, 0),
        note="The funding cost includes the cost of acquiring deposits.",
    )
