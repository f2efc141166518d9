"""The Sensitivity tab: how much of the residual rests on each assumption."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition import arithmetic
from dashboard.analyses.decomposition.ranges import Swing, range_table, swings
from dashboard.analyses.decomposition.settings import Settings
from dashboard.analyses.decomposition.study import Pricing, in_bp
from dashboard.analyses.decomposition.tabs.components import date_rule
from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot, Rule
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, Columns, KeyFigure, Section, Table
from dashboard.reports.wording import bp, format_number, mid_sentence, per_cent, when


def section(pricing: Pricing) -> Section:
    rows, band = swings(pricing), in_bp(range_table(pricing))
    now, name = pricing.now, pricing.leftover
    left_bp = 100 * now["mark_up"]
    low, high = band["lowest"][pricing.row()], band["highest"][pricing.row()]
    extra_bp = (200 * now["expected_loss"], 100 * now["capital_charge"])
    left = partial(arithmetic.residual, pricing, net=True)
    label = ", ".join(filter(None, (name, when(pricing.date), pricing.doubt)))
    figures = [
        KeyFigure(bp(left_bp), label, round(left_bp) < 0 and not pricing.doubt, left),
        KeyFigure(
            f"{format_number(low)} to {bp(high)}",
            "over all the ranges",
            arithmetic=partial(_range_arithmetic, pricing, rows, low, high),
        ),
    ]
    if round(left_bp) > 0:
        costs = arithmetic.costs_at(pricing)
        figures += [
            KeyFigure(
                _share(extra, left_bp).capitalize(),
                f"explained by {words}",
                arithmetic=partial(_share_arithmetic, cost, times, left),
            )
            for extra, words, cost, times in (
                (extra_bp[0], "trebled losses", costs.expected_loss, 2),
                (extra_bp[1], "doubled capital", costs.capital_charge, 1),
            )
        ]
    cards = [
        _tornado(pricing, rows, left_bp, figures[0]),
        _explained(pricing, extra_bp, left_bp, figures[2:]),
        _break_even(pricing, rows, left_bp, figures[0]),
        _range(pricing, band, low, high),
    ]
    if pricing.doubt:
        cards[1:] = [
            replace(card, title=_qualified(card.title, pricing.doubt)) for card in cards[1:]
        ]
    return Section(cards, key_figures=figures)


def _qualified(title: str, doubt: str) -> str:
    return f"{doubt.capitalize()}, {title[0].lower()}{title[1:]}"


def _share_arithmetic(cost: Callable[[], Term], times: int, left: Callable[[], Term]) -> Term:
    now, whole = cost(), left()
    factors = [now, Term("Added", times, "×", note="Beyond what is already charged")]
    extra = Term("Further cost", times * now.value, "bp", factors, "product")
    parts = [extra, replace(whole, parts=(), note="The first key figure")]
    return Term(
        "Share explained", 100 * extra.value / whole.value, "%", parts, "ratio", date=whole.date
    )


def _range_arithmetic(pricing: Pricing, rows: list[Swing], low: float, high: float) -> Term:
    """The lower end. Assumptions that multiply do more together than their sum."""
    left_bp = 100 * pricing.now["mark_up"]
    parts = [Term(pricing.leftover.capitalize(), left_bp, "bp", note="The first key figure")]
    for x in rows:
        if x.low < x.high and not np.isnan(x.ends_bp).any():
            worse = x.low if x.mark_up_at_low_bp <= x.mark_up_at_high_bp else x.high
            label = f"{_label(x.setting)} at {_amount(x.setting, worse)}"
            parts.append(Term(label, min(x.ends_bp) - left_bp, "bp", inputs=[x.setting]))
    together = low - sum(part.value for part in parts)
    parts.append(Term("Their interaction", together, "bp", note="All at once, less each alone"))
    note = f"With each at its better end instead, it is {bp(high)}"
    return Term("Lowest", low, "bp", parts, date=when(pricing.date), note=note)


def _label(setting: str) -> str:
    return "Funding cost" if setting == "funding_shift_bp" else Settings.controls()[setting].label


def _amount(setting: str, value: float) -> str:
    unit = Settings.controls()[setting].unit
    if unit == "bp":
        return bp(value, signed=setting == "funding_shift_bp")
    digits = format_number(value, 2 if unit == "×" else 1)
    return digits.rstrip("0").rstrip(".") + unit


def _share(extra_bp: float, left_bp: float) -> str:
    return "all" if extra_bp >= left_bp else per_cent(100 * extra_bp / left_bp, 0)


def _tornado(pricing: Pricing, rows: list[Swing], left_bp: float, left: KeyFigure) -> Card:
    rows = [x for x in rows if x.low < x.high and not np.isnan(x.ends_bp).any()]
    rows.sort(key=lambda x: -abs(x.mark_up_at_high_bp - x.mark_up_at_low_bp))
    labels = [
        f"{_label(x.setting)}, {_amount(x.setting, x.low)} to {_amount(x.setting, x.high)}"
        for x in rows
    ]
    low, high = np.reshape([x.ends_bp for x in rows], (-1, 2)).T
    layers = [
        Band(name, labels, np.minimum(end, left_bp), np.maximum(end, left_bp), colour, 1)
        for name, end, colour in (
            ("At the low end", low, "blue"),
            ("At the high end", high, "navy"),
        )
    ]
    title = f"No assumption has a range, so the {pricing.leftover} stays at {bp(left_bp)}"
    figure = left
    if rows:
        (least, most), name = sorted(rows[0].ends_bp), mid_sentence(_label(rows[0].setting))
        title = (
            f"The {name} matters most: over its range the "
            f"{pricing.leftover} runs from {format_number(least)} to {bp(most)}"
        )
        figure = KeyFigure(bp(least), f"lowest {pricing.leftover} over the range of the {name}")
        if pricing.doubt:  # How far it moves does not rest on where it stands.
            title = f"{title.partition(' runs')[0]} moves by {bp(most - least)}"
            figure = KeyFigure(bp(most - least), f"swing in the {pricing.leftover} from the {name}")
    numbers = {"Assumption": labels, "mark_up_at_low_bp": low, "mark_up_at_high_bp": high}
    headings = {
        "mark_up_at_low_bp": "At the low end, bp",
        "mark_up_at_high_bp": "At the high end, bp",
    }
    return Card(
        "tornado",
        title,
        pricing.subtitle(f"The {pricing.leftover} in basis points, {when(pricing.date)}"),
        Plot(layers, decimals=0, horizontal=True, rules=[Rule(y=left_bp, colour="navy")]),
        Table(pd.DataFrame(numbers), headings, 0),
        note="One assumption moves at a time. The order rests on the ranges, which are judgements.",
        figure=figure,
    )


def _explained(
    pricing: Pricing, extra_bp: tuple[float, float], left_bp: float, shares: list[KeyFigure]
) -> Card:
    name, (losses, capital) = pricing.leftover, extra_bp
    if round(left_bp) > 0:
        loss_share, capital_share = (_share(extra, left_bp) for extra in extra_bp)
        title = (
            f"Trebling expected loss would explain {loss_share} of the {name}, and doubling the "
            f"capital charge {capital_share} of it"
        )
        figure = shares[0] if losses < left_bp else None
    else:
        title = (
            f"There is no {name} to explain: trebled losses would cost a further {bp(losses)}, "
            f"and doubled capital {bp(capital)}"
        )
        label = ", ".join(filter(None, ("further cost of trebled losses", pricing.doubt)))
        figure = KeyFigure(bp(losses), label)
    bars = Bars(
        "",
        [name.capitalize(), "Trebling expected loss", "Doubling the capital charge"],
        [left_bp, *extra_bp],
        colours=["residual", "expected_loss", "capital"],
        labelled=True,
    )
    return Card(
        "explained",
        title,
        pricing.subtitle(f"Basis points, {when(pricing.date)}"),
        Plot([bars], decimals=0, horizontal=True, include_zero=True),
        note="For UK tracker mortgages in 2010, Button, Pezzini and Rossiter found that these "
        "would explain a quarter and a third of the residual.",
        half=True,
        figure=figure,
    )


def _break_even(pricing: Pricing, rows: list[Swing], left_bp: float, left: KeyFigure) -> Card:
    frame = pd.DataFrame(
        {
            "Assumption": _label(x.setting),
            "Now": _amount(x.setting, x.value),
            "To leave nothing": (
                "Out of reach" if np.isnan(x.break_even) else _amount(x.setting, x.break_even)
            ),
        }
        for x in rows
        if x.value or not np.isnan(x.break_even)
    )
    title = f"The {pricing.leftover} is already nil"
    if round(left_bp):
        gap = pricing.leftover if left_bp > 0 else "shortfall"
        title = f"Funding {bp(abs(left_bp))} {'dearer' if left_bp > 0 else 'cheaper'}"
        cost = next(x.break_even for x in rows if x.setting == "cost_of_capital")
        title += "" if np.isnan(cost) else f", or a cost of capital of {per_cent(cost, 1)},"
        title += f" would remove the {gap}"
    subtitle = pricing.subtitle(f"Each assumption alone, {when(pricing.date)}")
    figure = left if round(left_bp) else None
    return Card("break_even", title, subtitle, table=Table(frame), half=True, figure=figure)


def _range(pricing: Pricing, band: Columns, low: float, high: float) -> Card:
    x, name = pricing.periods, pricing.leftover
    verdict = "could have either sign"
    if round(low) > 0 or round(high) < 0:
        verdict = f"stays {'positive' if low > 0 else 'negative'}"
    layers: list[Layer] = [
        Band("All assumptions at once", x, band["lowest"], band["highest"], "residual", 0.35),
        Band("Any one assumption", x, band["low"], band["high"], "residual", 0.85),
        Line(name.capitalize(), x, band["mark_up"], "navy", width=1.5),
    ]
    return Card(
        "range",
        f"With every assumption in doubt, the {name} in {when(pricing.date)} {verdict}: "
        f"{format_number(low)} to {bp(high)}",
        pricing.subtitle("Basis points", x),
        Plot(
            layers, decimals=0, include_zero=True, rules=date_rule(pricing), spans=pricing.spans()
        ),
        note="These are bounds from the assumptions' ranges, not confidence intervals.",
    )
