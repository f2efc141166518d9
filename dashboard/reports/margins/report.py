"""The margins page's scenario: the paths of the rates, and the net margins along them."""

import pandas as pd

from dashboard.charts.kinds import Grid, Layer, Line, Plot, Points
from dashboard.library.dataset import Dataset
from dashboard.library.published import hkma
from dashboard.library.views import View
from dashboard.reports.margins import evidence
from dashboard.reports.margins.evidence import BOOKS, SOURCES
from dashboard.reports.margins.market import (
    FUNDING,
    Market,
    estimated_market,
    net_margins,
    published_market,
)
from dashboard.reports.margins.settings import LABELS, Settings
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Report, Section, Tab, Table
from dashboard.reports.wording import bp, counted, figure, listed, mid_sentence, sample, when

_COLOURS = {
    "lending_rate": "rate",
    "hibor": "funding",
    "libor": "policy_rate",
    "time_deposit_rate": "amber",
    "effective_deposit_rate": "purple",
}
Margins = dict[tuple[str, str], pd.Series]


def build(view: View, settings: Settings, data: Dataset) -> Report:
    published = settings.model == "published"
    market = published_market() if published else estimated_market(settings, data)
    target = settings.premium_target_bp
    target = market.premium_bp["mean"] if target is None else target
    paths = market.paths(settings.libor_change_bp, target, settings.months)
    margins, printed = net_margins(paths, settings), evidence.published_net_bp(settings, target)
    start = when(market.history.index[-1])
    scenario = (
        f"from {start}, with LIBOR {bp(settings.libor_change_bp, signed=True)} and the premium "
        f"going from {figure(market.premium_bp['current'])} to {bp(target)}"
    )

    notices = list(market.notices)
    if published and view.series:
        notices.append(
            Notice("This is the HKMA's published model: the view's series are not used.")
        )
    if below := [LABELS[role] for role in market.models if paths[role].min() < 0]:
        text = f"The model has no floor, and takes the {listed(below).lower()} below zero."
        notices.append(Notice(text))

    def key_figure(book: str, funding: str) -> KeyFigure:
        end = margins[book, funding].iloc[-1]
        paper = f" (paper:\N{NO-BREAK SPACE}{figure(printed[book, funding])})" if printed else ""
        label = f"{BOOKS[book].lower()} on {mid_sentence(SOURCES[funding])}{paper}"
        return KeyFigure(bp(end), label, adverse=round(end) < 0)

    def first() -> Section:
        table = _outcomes(margins).replace({"book": BOOKS, "funding": SOURCES})
        cards = [_margins_card(margins, printed, scenario, table)]
        return Section([*cards, _rates_card(market, paths, settings, scenario)])

    origin = "the HKMA's Table A4" if published else sample(market.history.index)
    models = f"Error-correction models: {origin}"
    tabs = [
        Tab("margins", "Margins", first),
        Tab("model", "Model", lambda: Section([evidence.models_card(market, models)])),
    ]
    if published:
        tabs.insert(
            1, Tab("paper", "Against the paper", lambda: Section([evidence.comparison_card()]))
        )
    marks: dict[float, str] = {
        round(x): name.replace("current", "now").title() for name, x in market.premium_bp.items()
    }
    premium = Hint(round(target, 1), marks=marks, span=(min(marks) - 60, max(marks) + 60))
    return Report(
        key_figures=[key_figure(*key) for key in margins if key[0] == "new" or key[1] == "hibor"],
        tabs=tabs,
        tables={
            "models": lambda: evidence.models_table(market),
            "paths": paths.reset_index,
            "margins": lambda: _outcomes(margins),
        },
        notices=notices,
        hints={
            "premium_target_bp": premium,
            "model": Hint(hidden=not view.series),
            "lags": Hint(hidden=published),
            "crisis": Hint(hidden=published),
        },
        source=hkma()["credit"] if published else "",
        as_of=start,
    )


def _outcomes(margins: Margins) -> pd.DataFrame:
    rows = [(*key, x.iloc[0], x.iloc[-1] - x.iloc[0], x.iloc[-1]) for key, x in margins.items()]
    return pd.DataFrame(rows, columns=["book", "funding", "current_bp", "change_bp", "net_bp"])


def _margins_card(
    margins: Margins, printed: dict[tuple[str, str], float], scenario: str, table: pd.DataFrame
) -> Card:
    worst = min(margins, key=lambda key: margins[key].iloc[-1])
    path = margins[worst]
    low = min(0, *(x.min() for x in margins.values()), *printed.values())
    high = max(0, *(x.max() for x in margins.values()), *printed.values())
    room = 0.07 * (high - low) + 1

    def panel(book: str) -> Plot:
        layers: list[Layer] = [
            Line(
                f"Funded by {mid_sentence(SOURCES[funding])}",
                x.index,
                x,
                _COLOURS[FUNDING[funding]],
            )
            for (own, funding), x in margins.items()
            if own == book
        ]
        if ends := [value for (own, _), value in printed.items() if own == book]:
            layers.append(
                Points("Published", [path.index[-1]] * len(ends), ends, "published", "diamond")
            )
        return Plot(
            layers, "Months", decimals=0, y_range=(low - room, high + room), title=BOOKS[book]
        )

    labels = ["Book", "Funding", "Now, bp", "Change, bp", "At the horizon, bp"]
    return Card(
        "margins",
        f"In {counted(len(path) - 1, 'month')} the thinnest margin is {bp(path.iloc[-1])}, on "
        f"{'new loans' if worst[0] == 'new' else 'the whole book'} funded by "
        f"{mid_sentence(SOURCES[worst[1]])} (now {bp(path.iloc[0])})",
        f"Net margin in basis points, {scenario}",
        Grid([panel(book) for book in BOOKS], columns=2),
        Table(table, dict(zip(table.columns, labels, strict=True)), 0),
    )


def _rates_card(market: Market, paths: pd.DataFrame, settings: Settings, scenario: str) -> Card:
    change = 100 * (paths.iloc[-1] - paths.iloc[0])
    still = market.paths(0, market.premium_bp["current"], settings.months)["lending_rate"]
    lines = [
        Line(LABELS[x], paths.index, paths[x], colour)
        for x, colour in _COLOURS.items()
        if x in paths
    ]
    return Card(
        "rates",
        f"HIBOR moves by {bp(change['hibor'], signed=True)} and the best lending rate by "
        f"{bp(change['lending_rate'], signed=True)}",
        f"Per cent, {scenario}",
        Plot(lines, "Months", include_zero=True),
        note=f"With no shock at all the best lending rate would drift by "
        f"{bp(100 * (still.iloc[-1] - still.iloc[0]), signed=True)}. That drift is included.",
    )
