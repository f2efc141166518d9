"""The Losses tab: expected loss on new loans against write-offs on existing ones."""

import numpy as np

from dashboard.analyses.decomposition.study import Pricing, in_bp
from dashboard.analyses.decomposition.tabs.components import date_rule
from dashboard.charts.kinds import Line, Plot
from dashboard.reports.dates import period_word
from dashboard.reports.model import Card, Columns, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, counted, format_number, per_cent, when


def section(pricing: Pricing) -> Section:
    cards = [_epsilon_card(pricing)] if np.ndim(pricing.market.epsilon) else []
    drawn = in_bp(table(pricing)) if pricing.data.has("write_offs") else {}
    if not drawn or not (both := ~np.isnan(drawn["expected_loss"] + drawn["write_offs"])).any():
        text = (
            "To test expected loss against realised losses, add the write-off rate for this period "
            "in 'Use my data': write-offs as a per cent of loans, at an annual rate."
        )
        return Section(cards, [Notice(text, "prompt")])
    x, word = pricing.periods, period_word(pricing.periods)
    expected, realised = (values[both].mean() for values in drawn.values())
    covered, count = int((drawn["expected_loss"] >= drawn["write_offs"]).sum()), int(both.sum())
    figures = [
        KeyFigure(bp(expected, 1), "expected loss, on average"),
        KeyFigure(bp(realised, 1), "write-offs, on average", adverse=realised > expected),
        KeyFigure(per_cent(100 * covered / count, 0), f"of {word}s covered"),
    ]
    layers = [
        Line("Expected loss", x, drawn["expected_loss"], "expected_loss"),
        Line(pricing.data.label("write_offs", "Write-offs"), x, drawn["write_offs"]),
    ]
    card = Card(
        "losses",
        f"Expected loss covered write-offs in {covered:,} of {counted(count, word)}, "
        f"averaging {bp(expected, 1)} against {bp(realised, 1)}",
        pricing.subtitle("Basis points of loans a year", x),
        Plot(layers, decimals=1, include_zero=True, rules=date_rule(pricing)),
        note="Expected loss is on new loans of this kind. Write-offs are on the whole stock.",
    )
    return Section([card, *cards], key_figures=figures)


def table(pricing: Pricing) -> Columns:
    return {
        "expected_loss": pricing.parts["expected_loss"],
        "write_offs": pricing.series("write_offs"),
    }


def _epsilon_card(pricing: Pricing) -> Card:
    ratio, x = pricing.market.epsilon, pricing.periods
    origin = "As given" if pricing.data.has("epsilon") else "Write-off rate over that of cards"
    return Card(
        "epsilon",
        f"In {when(pricing.date)} the default ratio ε was "
        f"{format_number(ratio[pricing.row()], 2)}, "
        f"against {format_number(float(np.nanmean(ratio)), 2)} on average",
        pricing.subtitle(origin, x),
        Plot([Line("ε", x, ratio)], include_zero=True, rules=date_rule(pricing)),
    )
