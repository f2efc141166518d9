"""The most likely economy in which losses reach an amount that the user names."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.stress import forecasts
from dashboard.analyses.stress.losses import (
    assumption,
    change,
    losses_of,
    reading,
    rounded,
    unit_of,
)
from dashboard.analyses.stress.study import Study
from dashboard.analyses.stress.tabs.drivers import shock_colours
from dashboard.charts.kinds import Bars, Plot
from dashboard.compute.errors import InputError
from dashboard.compute.statistics import normal_tail
from dashboard.compute.var.forecast import baseline_forecast
from dashboard.compute.var.reverse import ReverseStress, reverse_stress
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section
from dashboard.reports.wording import counted, format_number, per_cent, sample, when

_SUGGESTED_SD = 2.5


@dataclass(frozen=True)
class _Solved:
    loss: float
    suggested: float
    """A round loss that is severe but possible."""
    result: ReverseStress
    baseline: np.ndarray


def _solve(study: Study) -> _Solved:
    settings, losses = study.settings, losses_of(study)
    periods = settings.loss_periods
    # What one point of the first series for one period counts for, in the user's unit.
    worth = losses.a_period if losses else 1 / periods
    if losses and settings.loss_unit == "tier1":
        if "tier1" not in losses.multiples:
            text = "A loss as a share of Tier 1 needs the amounts of loans and of Tier 1 capital."
            raise InputError(text, "loss_unit")
        worth *= losses.multiples["tier1"]
    unit = reverse_stress(study.fit.model, 1 / worth, periods, study.order)
    suggested = float(f"{_SUGGESTED_SD / unit.distance:.1g}")
    loss = settings.loss or suggested
    result = ReverseStress(loss * unit.shocks, loss * unit.change)
    return _Solved(loss, suggested, result, baseline_forecast(study.fit, periods))


def reverse_table(study: Study) -> pd.DataFrame:
    solved = _solve(study)
    periods = forecasts.periods_ahead(study, len(solved.baseline))
    columns = {
        "baseline": solved.baseline.ravel(),
        "path": (solved.baseline + solved.result.change).ravel(),
        "shock_sd": solved.result.shocks.ravel() + 0.0,
    }
    index = pd.MultiIndex.from_product([periods, study.names], names=["period", "variable"])
    return pd.DataFrame(columns, index).reset_index()


def reverse_section(study: Study) -> Section:
    solved, losses = _solve(study), losses_of(study)
    result, path = solved.result, solved.baseline + solved.result.change
    periods, span = forecasts.periods_ahead(study, len(path)), counted(len(path), study.step)
    if losses:
        amount = f"{solved.loss:g}%"
        base = "loans" if study.settings.loss_unit == "loans" else "Tier 1 capital"
        goal, label = f"lose an extra {amount} of {base}", f"more of {base} lost"
    else:
        amount = f"{solved.loss:g} pp"
        goal = f"raise {study.called()} by {solved.loss:g} points on average"
        label = f"average rise in {study.called()}"

    lead = int(result.shares.argmax())
    at = int(np.abs(result.change[:, lead]).argmax())
    move = result.change[at, lead]
    odds = forecasts.chance(normal_tail(result.distance))
    figures = [
        KeyFigure(amount, f"{label} in {span}", adverse=True),
        KeyFigure(change(study, move, lead), f"{study.called(lead)} against baseline"),
        KeyFigure(f"{format_number(result.distance, 1)} s.d.", "size of the shocks"),
        KeyFigure(odds, "chance, from the economy alone"),
    ]
    lines = [
        forecasts.baseline(solved.baseline),
        forecasts.Future("Most likely path", path),
    ]
    forecast = f"forecast {sample(periods)}"
    peak, colours = int(result.change[:, 0].argmax()), shock_colours(study)
    stressed, calm = (reading(study, x[peak, 0]) for x in (path, solved.baseline))
    bars = [
        Bars(study.labels[i], periods, result.shocks[:, i], colours[i])
        for i in range(1, len(study.names))
    ]
    cards = [
        Card(
            "reverse",
            f"The likeliest way to {goal} has {study.called(lead)} {rounded(abs(move))} points "
            f"{'above' if move > 0 else 'below'} its baseline in {when(periods[at])}",
            f"In each series' own units; {forecast}",
            forecasts.other_series(study, lines),
        ),
        Card(
            "reverse_losses",
            f"The reverse stress takes {study.called()} to {stressed} in {when(periods[peak])}, "
            f"against a baseline of {calm}",
            f"{unit_of(study)}; {forecast}",
            forecasts.future_plot(study, 0, lines),
            note=assumption(study),
            half=True,
        ),
        Card(
            "reverse_shocks",
            f"Shocks to {study.called(lead)} account for "
            f"{per_cent(100 * result.shares[lead], 0)} of the reverse stress",
            "Size of each shock, in standard deviations",
            Plot(bars),
            note=f"The shock to {study.called()} itself is held at zero.",
            half=True,
        ),
    ]
    notices = forecasts.below_zero(study, path)
    if result.distance > 5:
        text = (
            f"Shocks of {format_number(result.distance, 0)} standard deviations lie far outside "
            "the sample, where a linear model says little."
        )
        notices.append(Notice(text))
    hints = {
        "loss": Hint(
            solved.suggested,
            span=(0.01, max(0.1, round(3 * solved.suggested, 2))),
            label=None if losses else "Average rise",
            unit="%" if losses else "pp",
        )
    }
    return Section(cards, notices, figures, hints)
