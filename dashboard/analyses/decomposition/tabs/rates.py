"""Rates by product over time, against the policy rate: the paper's Chart 1."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.study import Pricing
from dashboard.analyses.decomposition.tabs.changes import moved, two_dates
from dashboard.analyses.decomposition.tabs.components import unless_nil
from dashboard.analyses.lending_costs import OTHER_RATES
from dashboard.charts.kinds import Line, Plot, Rule
from dashboard.charts.theme import nth_colour
from dashboard.library.formulas import names_in
from dashboard.reports.dates import over
from dashboard.reports.model import Card, Columns, KeyFigure
from dashboard.reports.wording import bp, sample, when

_LONGEST_LABEL = 60


def other_rates(pricing: Pricing) -> dict[str, str]:
    """The roles that the view gives only for this chart, with their labels."""
    data, labels = pricing.data, dict[str, str]()
    for role in filter(data.has, OTHER_RATES):
        formula = pricing.view.series[role]
        names = names_in(formula)
        called = data.find(names[0]).label if len(names) == 1 else ""
        if not 0 < len(called) <= _LONGEST_LABEL:
            called = formula.strip("`")
        if called.isidentifier() and called.islower() and "_" in called:
            called = called.replace("_", " ").capitalize()
        label = data.label(role, called)
        labels[role] = f"{label} ({role[-1]})" if label in labels.values() else label
    return labels


def card(pricing: Pricing, x: pd.PeriodIndex, priced: Mapping[str, np.ndarray]) -> Card:
    """`priced` holds the rate of each view shown, over `x`, which may be coarser than this view."""
    data = pricing.data
    rates = {
        **priced,
        **{name: _over(data.values(role), x) for role, name in other_rates(pricing).items()},
    }
    lines = [Line(name, x, y, nth_colour(i)) for i, (name, y) in enumerate(rates.items())]
    policy = None
    if data.has("policy_rate"):
        policy = _over(data.values("policy_rate"), x)
        label = data.label("policy_rate", "Policy rate")
        lines.append(Line(label, x, policy, "policy_rate", "dash"))
    title, dates, figure = _finding(pricing, x, rates, policy)
    roles = filter(data.has, ("rate", *OTHER_RATES, "policy_rate"))
    return Card(
        "product_rates",
        title,
        f"Rates on new loans, per cent, {sample(x)}",
        Plot(lines, include_zero=True, rules=[Rule(date) for date in dates]),
        advice="Click a period to compare with it.",
        inputs=[f"series.{role}" for role in roles] + ["panel"] * (not data.has("rate")),
        figure=figure,
    )


def _over(values: pd.Series | float, x: pd.PeriodIndex) -> np.ndarray:
    if isinstance(values, pd.Series) and values.index.freq != x.freq:
        values = values.groupby(values.index.asfreq(x.freq)).mean()
    return over(values, x)


def _moved_between(low_bp: int, high_bp: int) -> str:
    if low_bp * high_bp <= 0:
        return f"moved by between {bp(low_bp, signed=True)} and {bp(high_bp, signed=True)}"
    least, most = sorted((abs(low_bp), abs(high_bp)))
    return f"{'rose' if low_bp > 0 else 'fell'} by between {least:,} and {bp(most)}"


def _finding(
    pricing: Pricing, x: pd.PeriodIndex, rates: Columns, policy: np.ndarray | None
) -> tuple[str, list[pd.Period], KeyFigure | None]:
    """Between the dates chosen or, for each, the nearest earlier one that every line has."""
    shared = x[~np.isnan(sum(rates.values()) + (0 if policy is None else policy))]
    if len(pricing.priced) < 2:
        return "Rates on new loans", [], None
    first, last = (date.asfreq(x.freq) for date in two_dates(pricing, pricing.priced))
    shared = shared[shared <= last]
    if len(shared) < 2:
        return "Rates on new loans, which share too few periods to compare", [], None
    first -= 0 if pricing.settings.since else (last - shared[-1]).n
    earlier = shared[:-1][shared[:-1] <= first]
    dates = [earlier[-1] if len(earlier) else shared[0], shared[-1]]
    before, after = map(x.get_loc, dates)
    low, *_, high = sorted(2 * [100 * (y[after] - y[before]) for y in rates.values()])
    lending = f"{'the rate' if len(rates) == 1 else 'rates'} on new loans {moved(low)}"
    span = f"{when(dates[0])} to {when(dates[1])}"
    figure = unless_nil(low, f"change in the rate on new loans, {span}", signed=True)
    if round(low) != round(high):
        lending = f"rates on new loans {_moved_between(round(low), round(high))}"
        figure = unless_nil(high, f"highest change in a rate on new loans, {span}", signed=True)
    title = f"From {span} {lending}"
    if policy is not None:
        title += f", while the policy rate {moved(100 * (policy[after] - policy[before]))}"
    return title.replace("rates on new loans was", "rates on new loans were"), dates, figure
