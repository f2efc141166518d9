"""The maximum impact of each shock on the first series: sized, dated, scaled and added up."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.stress import episodes
from dashboard.analyses.stress.losses import (
    BASES,
    Losses,
    assumption,
    at_average,
    change,
    decimals,
    losses_of,
    measure_of,
    rounded,
    share,
)
from dashboard.analyses.stress.study import Study
from dashboard.analyses.stress.tabs.responses import (
    Path,
    after_the_shock,
    goes_against,
    leading_sign,
    peak_term,
    size_text,
    sized_paths,
    spans,
    timing_figure,
    when_figure,
    with_bands,
)
from dashboard.charts.kinds import Bars, Plot
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import format_number, listed
from dashboard.work.cache import memoize

_SHARES = {
    f"share_of_{base}": f"% of {name}" for base, name in ({"loans": "loans"} | BASES).items()
}


def impact_table(study: Study) -> pd.DataFrame:
    """The first series' largest value after a one-point shock in each direction."""
    values = with_bands(study, "points")
    return pd.DataFrame(
        {"shock": name, "direction": direction}
        | _impact(study, Path.of(study.in_points(sign * values[:, :, 0, i]), 1))
        | {"adverse": "true" if sign == study.adverse_sign(i) else "false"}
        for i, name in enumerate(study.names)
        for direction, sign in (("rise", 1), ("fall", -1))
    )


def episodes_table(study: Study) -> pd.DataFrame:
    """The peak if each other series' swing in its episode came as one shock."""
    rows = []
    for shock, name in list(enumerate(study.names))[1:]:
        past = episodes.episode(study, shock)[name]
        swing = past.iloc[-1] - past.iloc[0]
        peak = study.in_points(swing * study.effects[:, shock]).max() + 0.0
        when = {"from": past.index[0], "to": past.index[-1]}
        rows.append({"shock": name, **when, "swing": swing, "peak": peak, **_shares(study, peak)})
    return pd.DataFrame(rows)


def impact_section(study: Study) -> Section:
    paths, losses = sized_paths(study), losses_of(study)
    table = pd.DataFrame(_impact(study, paths(shock, 0)) for shock in range(len(study.names)))
    unsized = study.settings.model_dump_json(exclude={"size"})
    episode = _episode_card(study, unsized)
    chosen, path = table.iloc[study.shock], paths(study.shock, 0)
    after, at = f"after the {study.move(study.shock)}", int(chosen["horizon"])
    peak = partial(peak_term, study, 0, at, chosen["peak"])
    if losses is None:
        figures = [
            KeyFigure(change(study, chosen["peak"]), f"at most, {after}", arithmetic=peak),
            timing_figure(study, at),
            when_figure(study, path.lower > 0, "the rise"),
        ]
        return Section([_impact_card(study, table), episode], key_figures=figures)

    def a_year() -> Term:
        times = Term(f"{losses.span.capitalize()}s in a year", losses.a_year, inputs=["measure"])
        return Term("A year's losses", chosen["share_of_loans"], "%", [peak(), times], "product")

    def in_all() -> Term:
        steps = [f"{study.step.capitalize()} {n}" for n in range(len(path.value))]
        return losses.total("Losses in all", steps, path.value, "the model's response")

    total = f"of loans in all, by {study.step} {study.settings.horizon}"
    figures = [
        KeyFigure(share(chosen["share_of_loans"]), f"of loans a year {after}", arithmetic=a_year),
        *losses.figures(study, a_year, chosen["share_of_loans"]),
        KeyFigure(share(chosen["cumulative"], signed=True), total, arithmetic=in_all),
    ]
    cards = [_impact_card(study, table), episode, _cumulative_card(study, losses, total)]
    return Section(cards, losses.prompts(), figures)


def _impact(study: Study, path: Path) -> dict[str, Any]:
    at, losses = int(path.value.argmax()), losses_of(study)
    return {
        "peak": path.value[at],
        "lower": path.lower[at],
        "upper": path.upper[at],
        "horizon": at,
        "significant": spans(path.lower > 0),
        **_shares(study, path.value[at]),
        **({"cumulative": losses.a_period * path.value.sum()} if losses else {}),
    }


def _shares(study: Study, peak: float) -> dict[str, float]:
    """A year's losses at the peak, in per cent of each amount."""
    if (losses := losses_of(study)) is None:
        return {}
    multiples = {"loans": 1.0} | losses.multiples
    return {f"share_of_{base}": peak * losses.a_year * x for base, x in multiples.items()}


def _for_reading(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """Without the share of loans, where the peak is that already."""
    repeated = measure_of(study) == "annual_rate"
    return table.drop(columns="share_of_loans") if repeated else table


def _impact_card(study: Study, table: pd.DataFrame) -> Card:
    paths = sized_paths(study)
    signs = [leading_sign(study, paths(shock, 0)) for shock in range(len(table))]
    doubts = [goes_against(study, shock, sign) for shock, sign in enumerate(signs)]
    # A shock that first lowers the series has only a late rebound for its peak.
    highest = table["peak"].to_numpy()
    peaks = np.where(np.array(signs) > 0, highest, 0)
    worst = 1 + int(peaks[1:].argmax())
    peak, steps = peaks[worst], f"{study.step.capitalize()}s"
    title = f"No shock to another series raises {study.subject} at first, in these directions"
    figure = None
    if peak > 0:
        doubt = "" if table["lower"][worst] > 0 else ", though the band includes zero"
        title = (
            f"Of the shocks to the economy, {size_text(study).lower()} {study.move(worst)} raises "
            f"{study.subject} most, by {rounded(peak)} points{doubt}"
        )
        title += f", against {doubts[worst]}" * bool(doubts[worst])
        if not doubts[worst]:
            label = f"peak rise in {study.called()} after the {study.move(worst)}"
            figure = KeyFigure(change(study, peak), label)
    rows = [*range(1, len(table)), 0]  # the first series' own shock says least
    shown = _for_reading(study, table.take(rows))
    moves = [f"{x} {'up' if study.sign(i) > 0 else 'down'}" for i, x in enumerate(study.labels)]
    shown.insert(0, "Shock", [moves[i] for i in rows])
    labels = _SHARES | {
        "peak": "Peak",
        "lower": "Band, from",
        "upper": "Band, to",
        "horizon": f"{steps} to peak",
        "significant": f"Significant in {steps.lower()}",
        "cumulative": "In all, % of loans",
    }
    notes = [
        f"A {study.move(shock)} {'raises' if sign > 0 else 'first lowers'} {study.called()}"
        + (f", against {doubts[shock]}." if doubts[shock] else ".")
        for shock, sign in enumerate(signs)
        if shock and (sign < 0 or doubts[shock])
    ]
    if losses_of(study):
        notes.append(assumption(study))
    if any(name in shown for name in _SHARES):
        notes.append("Shares are of a year's losses at the peak.")
    places = dict.fromkeys(("peak", "lower", "upper"), decimals(highest[1:].max()))
    return Card(
        "impact",
        title,
        f"Largest rise in {study.called()}, in points{at_average(study)}, after "
        f"{size_text(study).lower()} shock; {study.described}",
        table=Table(shown, labels, places, [study.names[i] for i in rows]),
        note=" ".join(notes),
        advice="Click a row to see that response.",
        figure=figure,
    )


@memoize()
def _episode_card(study: Study, settings: str) -> Card:
    """`settings` only keys the cache."""
    table = episodes_table(study).assign(shock=study.labels[1:])
    past = [episodes.dates(episodes.episode(study, i)) for i in range(1, len(study.names))]
    at = study.shock - 1 if study.shock else int(table["peak"].argmax())
    row = table.iloc[at]
    shares = [
        f"{share(row[f'share_of_{base}'])} of {name}"
        for base, name in BASES.items()
        if f"share_of_{base}" in table
    ]
    effect = f"would raise {study.subject} by {rounded(row['peak'])} points"
    effect += f", or {shares[0]} a year" if shares else ""
    label = f"peak rise in {study.called()} from a repeat of the swing in {study.called(at + 1)}"
    figure: KeyFigure | None = KeyFigure(change(study, row["peak"]), f"{label}, {past[at]}")
    if row["peak"] <= 0 or row["swing"] * study.early_effects[at + 1] < 0:
        effect = f"would not raise {study.subject}" + " at first" * bool(row["peak"] > 0)
        figure = None
    names = [
        f"{label} {format_number(swing, 1, signed=True)}, {dates}"
        for label, swing, dates in zip(table["shock"], table["swing"], past, strict=True)
    ]
    which = f"Each series' worst swing within {episodes.LONGEST_YEARS} years"
    labels = {name: name.capitalize() for name in table} | _SHARES
    return Card(
        "episodes",
        f"Repeating the {format_number(abs(row['swing']), 1)}-point "
        f"{'rise' if row['swing'] > 0 else 'fall'} in {study.called(at + 1)} "
        f"of {past[at]} {effect}",
        f"{'Each series’ change in the episode' if episodes.is_named(study) else which}, "
        f"and the peak rise in {study.called()} that it gives, in points{study.leaving_out}",
        Plot([Bars("Peak", names, table["peak"], "adverse", labelled=True)], horizontal=True),
        Table(_for_reading(study, table), labels),
        note="As in the paper, each swing is taken as one shock.",
        advice="The Scenario tab replays it period by period.",
        figure=figure,
    )


def _cumulative_card(study: Study, losses: Losses, label: str) -> Card:
    summed = sized_paths(study, accumulated=True)(study.shock, 0)
    path = Path.of(np.array([summed.value, summed.lower, summed.upper]), losses.a_period)
    total, horizon = path.value[-1], study.settings.horizon
    doubt = "" if path.significant[-1] else ", though the band includes zero"
    shares = losses.shares(abs(total))
    if against := goes_against(study, study.shock, 1 if total > 0 else -1):
        doubt = doubt or f", against {against}"
    return Card(
        "cumulative",
        f"{size_text(study)} {study.move(study.shock)} {'costs' if total > 0 else 'saves'} "
        f"{share(abs(total))} of loans in all by {study.step} {horizon}{doubt}",
        f"Cumulative {study.subject.removeprefix('the ')} above the baseline, in per cent of loans"
        f"{at_average(study)}; {study.described}",
        Plot(
            path.layers(study.settings.level, "Cumulative losses"),
            after_the_shock(study),
            decimals=3,
            include_zero=True,
        ),
        note=f"That is {listed(shares)}, with loans held constant." if shares else "",
        figure=None
        if against and path.significant[-1]
        else KeyFigure(share(total, signed=True), label),
    )
