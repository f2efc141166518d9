"""The What changed tab: the move in the rate, and in its spread, between two dates."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition import arithmetic
from dashboard.analyses.decomposition.study import PARTS, Pricing, in_bp
from dashboard.analyses.decomposition.tabs.components import ranged, stack
from dashboard.charts.kinds import Line, Plot, Rule, Step, Waterfall
from dashboard.reports.arithmetic import Term
from dashboard.reports.dates import date_hint, year_before
from dashboard.reports.model import Card, Columns, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, mid_sentence, per_cent, when

_CONSTANT = ("add_ons", "funding_shift")


def section(pricing: Pricing) -> Section:
    if len(pricing.priced) < 2:
        return Section([], [Notice("A change needs two periods, and there is one.", "prompt")])
    first, last = two_dates(pricing, pricing.priced)
    ends, dates = [pricing.row(first), pricing.row(last)], f"{when(first)} to {when(last)}"
    levels, rates = in_bp(_levels(pricing, ends)), pricing.parts["rate"]
    moves = {name: x[ends[1]] - x[ends[0]] for name, x in levels.items() if name not in _CONSTANT}
    span = "from " + " to ".join(map(per_cent, rates[ends]))

    def figure(label: str, move_bp: float, level: Callable[[pd.Period], Term]) -> KeyFigure:
        def worked() -> Term:
            return arithmetic.change("Change", move_bp, level(last), level(first))

        return KeyFigure(bp(move_bp, signed=True), f"change in {label}", arithmetic=worked)

    rate, policy = (partial(arithmetic.series_at, pricing, x) for x in ("rate", "policy_rate"))
    figures = [figure(f"rate, {dates}", sum(moves.values()), rate)]
    cards = [_waterfall("rate_change", "rate", span, moves, pricing, dates, figures[0])]
    notices = []
    if "policy_rate" in levels:
        total, policy_move = 100 * rates - levels.pop("policy_rate"), moves.pop("policy_rate")
        span = "from " + " to ".join(map(bp, total[ends]))
        figures += [
            figure("policy rate", policy_move, policy),
            figure(
                "spread",
                sum(moves.values()),
                lambda date: arithmetic.gap("Spread", rate(date), policy(date)),
            ),
        ]
        subject = "spread over the policy rate"
        cards += [
            _waterfall("spread_change", subject, span, moves, pricing, dates, figures[-1]),
            _spread_card(pricing, levels, total, first, last),
        ]
    else:
        text = (
            "To split the reference rate, and to see the spread over the policy rate, the view "
            "needs that rate at both dates."
        )
        notices.append(Notice(text, "note", audience=""))
    residual = partial(arithmetic.residual, pricing)
    figures.append(figure(pricing.label("residual").lower(), moves["residual"], residual))
    since = last if first == pricing.date else first
    return Section(cards, notices, figures, {"since": date_hint(pricing.priced, since)})


def table(pricing: Pricing) -> pd.DataFrame:
    first, last = two_dates(pricing, pricing.priced)
    ends = [pricing.row(first), pricing.row(last)]
    levels = _levels(pricing, ends) | {"rate": pricing.parts["rate"]}
    before, after = np.transpose([values[ends] for values in levels.values()])
    columns = {"start": first, "end": last, "before": before, "after": after}
    return pd.DataFrame({"component": list(levels), **columns, "change_bp": 100 * (after - before)})


def two_dates(pricing: Pricing, known: pd.PeriodIndex) -> tuple[pd.Period, pd.Period]:
    """The dates to compare, the earlier first, from two or more `known` periods."""
    settings, data = pricing.settings, pricing.data
    date = data.chosen(settings.date, known)
    if settings.since:
        since = data.chosen(settings.since, known, "since")
    else:
        # The latest that is a year or more earlier; failing that, the first of the others.
        earlier = np.flatnonzero(known.asi8 <= year_before(date).ordinal)
        since = known[earlier[-1] if earlier.size else int(known[0] == date)]
    return min(since, date), max(since, date)


def moved(change_bp: float) -> str:
    """rose 12 bp, fell 12 bp, or was unchanged."""
    if not round(change_bp):
        return "was unchanged"
    return f"{'rose' if change_bp > 0 else 'fell'} {bp(abs(change_bp))}"


def _levels(pricing: Pricing, ends: list[int]) -> Columns:
    """The finest components, which sum to the rate."""
    known = (
        pricing.data.has("policy_rate") and not np.isnan(pricing.series("policy_rate")[ends]).any()
    )
    others = {name: pricing.parts[name] for name in ("expected_loss", "capital_charge", "residual")}
    return pricing.funding("policy_rate" if known else "reference_rate") | others


def _waterfall(
    key: str,
    subject: str,
    span: str,
    moves: dict[str, float],
    pricing: Pricing,
    dates: str,
    figure: KeyFigure,
) -> Card:
    steps = [Step(pricing.label(name), move, PARTS[name][1]) for name, move in moves.items()]
    total = sum(moves.values())
    return Card(
        key,
        f"From {dates} the {subject} {moved(total)}{_causes(pricing, moves, total)}",
        pricing.subtitle(f"Change in basis points; it went {span}"),
        Waterfall([*steps, Step("Total change", total, total=True)]),
        figure=figure if round(total) else None,
    )


def _causes(pricing: Pricing, moves: dict[str, float], total: float) -> str:
    """The largest move in the direction of the total, and any larger one against it."""

    def describe(name: str) -> str:
        return f"the {mid_sentence(pricing.label(name))} ({bp(moves[name], signed=True)})"

    largest = max(moves, key=lambda name: abs(moves[name]))
    if not round(moves[largest]):
        return ""
    if not round(total):
        return f", as other moves offset {describe(largest)}"
    leader = max(moves, key=lambda name: moves[name] * total)
    return f", led by {describe(leader)}" + (
        f", despite {describe(largest)}" if largest != leader else ""
    )


def _spread_card(
    pricing: Pricing, spreads: Columns, total: np.ndarray, first: pd.Period, last: pd.Period
) -> Card:
    x = pricing.periods
    layers = [*stack(x, spreads, pricing.label), Line("Spread", x, total, "rate", width=1.5)]
    return Card(
        "spread",
        f"The spread over the policy rate {ranged(total, x)}",
        pricing.subtitle("Basis points over the policy rate", x),
        Plot(
            layers,
            decimals=0,
            include_zero=True,
            rules=[Rule(first), Rule(last)],
            spans=pricing.spans(),
        ),
        advice="Click a period to compare with it.",
    )
