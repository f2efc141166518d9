"""The What changed tab: the move in the rate, and in its spread, between two dates."""

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.study import PARTS, Pricing, in_bp
from dashboard.analyses.decomposition.tabs.components import ranged, stack
from dashboard.charts.kinds import Line, Plot, Rule, Step, Waterfall
from dashboard.compute.errors import InputError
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
    cards = [_waterfall("rate_change", "rate", span, moves, pricing, dates)]
    figures = [KeyFigure(bp(sum(moves.values()), signed=True), f"rate, {dates}")]
    notices = []
    if "policy_rate" in levels:
        total, policy_move = 100 * rates - levels.pop("policy_rate"), moves.pop("policy_rate")
        span = "from " + " to ".join(map(bp, total[ends]))
        cards += [
            _waterfall("spread_change", "spread over the policy rate", span, moves, pricing, dates),
            _spread_card(pricing, levels, total, first, last),
        ]
        figures += [
            KeyFigure(bp(policy_move, signed=True), "policy rate"),
            KeyFigure(bp(sum(moves.values()), signed=True), "spread over it"),
        ]
    else:
        text = (
            "To split the reference rate, and to see the spread over the policy rate, the view "
            "needs that rate at both dates."
        )
        notices.append(Notice(text, "note"))
    figures.append(KeyFigure(bp(moves["residual"], signed=True), "residual"))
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
        since = data.single_period(settings.since, "since")
        if since not in known:
            raise InputError(
                f"There is no result for {since}. The data runs from {known[0]} to {known[-1]}.",
                "since",
            )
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
    key: str, subject: str, span: str, moves: dict[str, float], pricing: Pricing, dates: str
) -> Card:
    steps = [Step(PARTS[name][0], move, PARTS[name][1]) for name, move in moves.items()]
    total = sum(moves.values())
    return Card(
        key,
        f"The {subject} {moved(total)}{_causes(moves, total)}",
        pricing.subtitle(f"Change in basis points, {dates}, when it went {span}"),
        Waterfall([*steps, Step("Total change", total, total=True)]),
    )


def _causes(moves: dict[str, float], total: float) -> str:
    """The largest move in the direction of the total, and any larger one against it."""

    def describe(name: str) -> str:
        return f"the {mid_sentence(PARTS[name][0])} ({bp(moves[name], signed=True)})"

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
    layers = [*stack(x, spreads), Line("Spread", x, total, "rate", width=1.5)]
    return Card(
        "spread",
        f"The spread over the policy rate {ranged(total, x)}",
        pricing.subtitle("Basis points over the policy rate", x),
        Plot(layers, decimals=0, include_zero=True, rules=[Rule(first), Rule(last)]),
        note="Click a period to compare with it.",
    )
