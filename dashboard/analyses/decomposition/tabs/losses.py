"""The Losses tab: expected loss on new loans against write-offs on existing ones."""

from functools import partial

import numpy as np

from dashboard.analyses.decomposition.study import Pricing, in_bp
from dashboard.analyses.decomposition.tabs.components import date_rule
from dashboard.charts.kinds import Line, Plot
from dashboard.reports.arithmetic import Term
from dashboard.reports.dates import period_word
from dashboard.reports.model import Card, Columns, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, counted, format_number, per_cent, when

_RATIO = ("epsilon", "write_offs", "card_write_offs")


def has_data(pricing: Pricing) -> bool:
    return pricing.data.has("write_offs") or bool(np.ndim(pricing.market.epsilon))


def section(pricing: Pricing) -> Section:
    cards = [_epsilon_card(pricing)] if np.ndim(pricing.market.epsilon) else []
    drawn = in_bp(table(pricing)) if pricing.data.has("write_offs") else {}
    if drawn:  # An estimate that is only carried forward is not put to the test.
        drawn["expected_loss"] = np.where(pricing.is_carried, np.nan, drawn["expected_loss"])
    if not drawn or not (both := ~np.isnan(drawn["expected_loss"] + drawn["write_offs"])).any():
        text = (
            "To test expected loss against realised losses, add the write-off rate for this period "
            "in 'Use my data': write-offs as a per cent of loans, at an annual rate."
        )
        return Section(cards, [Notice(text, "prompt")])
    x, word = pricing.periods, period_word(pricing.periods)
    expected, realised = (values[both].mean() for values in drawn.values())
    covered, count = int((drawn["expected_loss"] >= drawn["write_offs"]).sum()), int(both.sum())
    span = f"{when(x[both][0])} to {when(x[both][-1])}"
    roles = filter(pricing.data.has, ("arrears", "epsilon"))
    estimated = [*(f"series.{role}" for role in roles), "pd_scale", "recovery"]
    estimated += ["pd_multiplier"] * (pricing.settings.pd_multiplier != 1)
    estimated += ["ltv"] * (pricing.given.ltv is not None)

    def mean(label: str, name: str, inputs: list[str]) -> Term:
        total = Term(f"Sum over the {word}s", drawn[name][both].sum(), "bp", inputs=inputs)
        return Term(label, drawn[name][both].mean(), "bp", [total, periods], "ratio", date=span)

    periods = Term(f"{word.capitalize()}s", count, note="Those that have both series")
    enough = Term("Covered", covered, note="Expected loss was at least as large as write-offs")
    figures = [
        KeyFigure(
            bp(expected, 1),
            "expected loss, on average",
            arithmetic=partial(mean, "Mean expected loss", "expected_loss", estimated),
        ),
        KeyFigure(
            bp(realised, 1),
            "write-offs, on average",
            realised > expected,
            partial(mean, "Mean write-offs", "write_offs", ["series.write_offs"]),
        ),
        KeyFigure(
            per_cent(100 * covered / count, 0),
            f"of {word}s covered",
            arithmetic=lambda: Term(
                "Share", 100 * covered / count, "%", [enough, periods], "ratio", date=span
            ),
        ),
    ]
    title = (
        f"Expected loss covered write-offs in {covered:,} of {counted(count, word)}, "
        f"averaging {bp(expected, 1)} against {bp(realised, 1)}"
    )
    if set(estimated) & set(pricing.borrowed):
        title = (
            f"Write-offs averaged {bp(realised, 1)} a year from {span}, "
            f"{'more' if realised > expected else 'no more'} than the borrowed loss inputs imply"
        )
    layers = [
        Line("Expected loss", x, drawn["expected_loss"], "expected_loss"),
        Line(pricing.data.label("write_offs", "Write-offs"), x, drawn["write_offs"]),
    ]
    card = Card(
        "losses",
        title,
        pricing.subtitle("Basis points of loans a year", x, ()),
        Plot(layers, decimals=1, include_zero=True, rules=date_rule(pricing)),
        note="Expected loss is on new loans of this kind. Write-offs are on the whole stock.",
        inputs=["series.write_offs", *estimated],
        figure=figures[1],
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
    now = format_number(ratio[pricing.row()], 2)
    return Card(
        "epsilon",
        f"In {when(pricing.date)} the default ratio ε was {now}, "
        f"against {format_number(float(np.nanmean(ratio)), 2)} on average",
        pricing.subtitle(origin, x, _RATIO),
        Plot(
            [Line("ε", x, ratio)],
            include_zero=True,
            rules=date_rule(pricing),
            spans=pricing.spans(_RATIO),
        ),
        inputs=[f"series.{role}" for role in _RATIO if pricing.data.has(role)],
        figure=KeyFigure(now, f"default ratio ε, {when(pricing.date)}"),
    )
