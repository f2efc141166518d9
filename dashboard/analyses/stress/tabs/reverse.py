"""The most likely economy in which losses reach an amount that the user names."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.stress import forecasts
from dashboard.analyses.stress.figures import estimate
from dashboard.analyses.stress.losses import (
    assumption,
    change,
    change_unit,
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
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Section
from dashboard.reports.wording import counted, format_number, per_cent, sample, when

_SUGGESTED_SD = 2.5


@dataclass(frozen=True)
class _Solved:
    loss: float
    suggested: float
    """A round loss that is severe but possible."""
    result: ReverseStress
    all_shocks: ReverseStress
    """The same loss, where the first series' own shocks take part too."""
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
    baseline = baseline_forecast(study.fit, periods)
    solve = partial(
        reverse_stress,
        study.fit.model,
        periods=periods,
        order=study.order,
        scale=study.scale,
        baseline=baseline[:, 0],
    )
    small = 1e-3 * abs(study.average_rate) if study.transformed else 1
    suggested = float(f"{_SUGGESTED_SD * small * worth / solve(small).distance:.1g}")
    loss = settings.loss or suggested
    result, all_shocks = (solve(loss / worth, own_shocks=own) for own in (False, True))
    return _Solved(loss, suggested, result, all_shocks, baseline)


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
    result, usual = solved.result, study.readable(solved.baseline)
    path = study.readable(solved.baseline + result.change)
    periods, span = forecasts.periods_ahead(study, len(path)), counted(len(path), study.step)
    if losses:
        amount = f"{solved.loss:g}%"
        base = "loans" if study.settings.loss_unit == "loans" else "Tier 1 capital"
        goal, label = f"add {amount} of {base} to {study.subject}", f"more of {base} lost"
    else:
        amount = f"{solved.loss:g} pp"
        goal = f"raise {study.subject} by {solved.loss:g} points on average"
        label = f"average rise in {study.called()}"

    lead = int(result.shares.argmax())
    at = int(np.abs(result.change[:, lead]).argmax())
    move = result.change[at, lead]
    unit, named = "%" if losses else "pp", "a round figure that is severe but possible"
    note = "as chosen" if study.settings.loss else named
    at_furthest = f"the likeliest path less the baseline, in {when(periods[at])}"
    length = "the root of the sum of the squares of all the shocks"
    figures = [
        KeyFigure(
            amount,
            f"{label} in {span}",
            True,
            lambda: Term("Extra loss", solved.loss, unit, inputs=["loss"], note=note),
        ),
        KeyFigure(
            change(study, move, lead),
            f"{study.called(lead)} against baseline",
            arithmetic=partial(
                estimate,
                study,
                study.labels[lead],
                move,
                change_unit(study, lead).strip(),
                at_furthest,
            ),
        ),
        KeyFigure(
            f"{format_number(result.distance, 1)} s.d.",
            "size of the shocks",
            arithmetic=partial(estimate, study, "Size", result.distance, "s.d.", length),
        ),
        _chance_figure(study, result, "the economy alone"),
        _chance_figure(study, solved.all_shocks, "all shocks"),
    ]
    lines = [forecasts.baseline(usual), forecasts.Future("Most likely path", path)]
    forecast = f"forecast {sample(periods)}"
    peak, colours = int((path - usual)[:, 0].argmax()), shock_colours(study)
    stressed, calm = (reading(study, x[peak, 0]) for x in (path, usual))
    bars = [
        Bars(study.labels[i], periods, result.shocks[:, i], colours[i])
        for i in range(1, len(study.names))
    ]
    odd = _odd_direction(study, lead, move)
    cards = [
        Card(
            "reverse",
            f"The likeliest way for the economy alone to {goal} in {span} is a "
            f"{'rise' if move > 0 else 'fall'} in {study.called(lead)}, to {rounded(abs(move))} "
            f"points {'above' if move > 0 else 'below'} its baseline"
            + ", against economic sense"
            * bool(odd),
            f"In each series' own units; {forecast}{study.leaving_out}",
            forecasts.other_series(study, lines),
            note=f"The path is furthest from the baseline in {when(periods[at])}. From the "
            f"economy alone, such a loss in {span} has a chance of {figures[-2].value}. With "
            f"shocks to {study.called()} too, which would do "
            f"{per_cent(100 * solved.all_shocks.shares[0], 0)} of the work, it is "
            f"{figures[-1].value}." + odd,
            figure=None if odd else figures[1],
        ),
        Card(
            "reverse_losses",
            f"The reverse stress takes {study.subject} to {stressed} in {when(periods[peak])}, "
            f"against a baseline of {calm}",
            f"{unit_of(study)}; {forecast}",
            forecasts.future_plot(study, 0, lines),
            note=assumption(study),
            half=True,
            figure=KeyFigure(
                stressed, f"{study.called()} in the reverse stress, {when(periods[peak])}"
            ),
        ),
        Card(
            "reverse_shocks",
            f"Shocks to {study.called(lead)} account for "
            f"{per_cent(100 * result.shares[lead], 0)} of the reverse stress",
            "Size of each shock, in standard deviations",
            Plot(bars),
            note=f"The shock to {study.called()} itself is held at zero.",
            half=True,
            figure=KeyFigure(
                per_cent(100 * result.shares[lead], 0),
                f"share of the reverse stress due to {study.called(lead)}",
            ),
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


def _chance_figure(study: Study, result: ReverseStress, source: str) -> KeyFigure:
    chance = normal_tail(result.distance)
    how = f"the normal tail beyond shocks of {result.distance:.2f} standard deviations"
    term = partial(forecasts.chance_term, study, f"Chance, from {source}", chance, how)
    return KeyFigure(forecasts.chance(chance), f"chance, from {source}", arithmetic=term)


def _odd_direction(study: Study, series: int, move: float) -> str:
    if (study.expected_sign(series) or 0) * move >= 0:
        return ""
    way = f"{'rise' if move > 0 else 'fall'} in {study.called(series)}"
    return f" A {way} should not itself raise losses: in this sample it came before them."
