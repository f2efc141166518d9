"""What has moved a series, and what its future depends on."""

from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.stress.figures import estimate
from dashboard.analyses.stress.losses import change_unit, rounded
from dashboard.analyses.stress.study import Study
from dashboard.charts.kinds import Bars, Layer, Line, Plot
from dashboard.compute.var.decompose import history, variance_shares
from dashboard.compute.var.responses import impulse_responses
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import counted, per_cent, sample, when

_COLOURS = ("grey", "blue", "amber", "green", "purple", "orange", "teal", "policy_rate")
_NOTE = "The split depends on which series is taken to move first (the Cholesky order)."


def shock_colours(study: Study) -> list[str]:
    """One for each series. The policy rate keeps the colour that it has on other pages."""
    colours = list(_COLOURS)
    if rate := study.usual("rate"):
        colours.insert(study.names.index(rate), colours.pop())
    return colours


def variance_table(study: Study) -> pd.DataFrame:
    horizon, names = study.settings.horizon, study.names
    index = pd.MultiIndex.from_product(
        [range(1, horizon + 1), names, names], names=["horizon", "response", "shock"]
    )
    shares = variance_shares(study.fit, horizon, study.order)
    return pd.DataFrame({"share": 100 * shares.ravel()}, index).reset_index()


def history_table(study: Study) -> pd.DataFrame:
    parts = history(study.fit, study.order).rename_axis(index="period", columns="component")
    return parts.unstack().rename("value").swaplevel().reset_index()


def drivers_section(study: Study) -> Section:
    horizon = study.settings.horizon
    shares = 100 * variance_shares(study.fit, horizon, study.order)[:, study.response]
    first, second = np.argsort(-shares[-1])[:2]
    figures = [
        KeyFigure(
            per_cent(shares[-1, first], 0),
            f"of forecast variance from {study.called(first)}",
            arithmetic=partial(_share_term, study, first),
        ),
        KeyFigure(
            per_cent(shares[-1, second], 0),
            f"from {study.called(second)}, {counted(horizon, study.step)} ahead",
            arithmetic=partial(_share_term, study, second),
        ),
    ]
    return Section([_history_card(study), _variance_card(study, shares)], key_figures=figures)


def _share_term(study: Study, shock: int) -> Term:
    responses = impulse_responses(study.fit.model, study.order, study.settings.horizon - 1)
    variances, how = (
        np.sum(responses[:, study.response] ** 2, axis=0),
        "the sum of squared responses",
    )
    parts = [
        estimate(study, f"Variance from {study.called(i)}", x, "", how)
        for i, x in enumerate(variances)
    ]
    whole = Term("Variance of the forecast error", variances.sum(), parts=parts, decimals=3)
    return Term("Share", 100 * variances[shock] / whole.value, "%", [parts[shock], whole], "ratio")


def _subject(study: Study) -> str:
    return study.called(study.response) if study.response else study.subject


def _history_card(study: Study) -> Card:
    parts, labels = history(study.fit, study.order, study.response), study.labels
    subject = _subject(study)
    described = [_described(term) for term in parts.columns[1 : -len(labels)]]
    terms, causes = [x for x, _ in described], [x for _, x in described]
    causes += [
        "shocks that the other series do not explain"
        if i == study.response
        else f"shocks to {study.called(i)}"
        for i in range(len(labels))
    ]
    # The first dummy is darker than any series, and the others are paler.
    styles = [
        (_COLOURS[i % len(_COLOURS)], 0.35) if i else ("navy", 0.85) for i in range(len(terms))
    ]
    styles += [(colour, 1.0) for colour in shock_colours(study)]
    effects = parts.iloc[:, 1:]
    total = effects.sum(axis=1)
    layers: list[Layer] = [
        Bars(name, parts.index, effects.iloc[:, i], *styles[i])
        for i, name in enumerate([*terms, *labels])
    ]
    layers.append(Line("Actual less baseline", parts.index, total, width=1.75))
    worst = total[study.fit.kept].idxmax()
    unit = (
        "points" if study.response or not study.transformed else f"{study.scale.transform} points"
    )
    symbol = change_unit(study, study.response) if unit == "points" else f" {unit}"
    largest = int(effects.loc[worst].to_numpy().argmax())
    table = parts.set_axis(["Baseline", *terms, *(f"{x} shocks" for x in labels)], axis=1)
    return Card(
        "history",
        f"In {when(worst)} {subject} peaked at {rounded(abs(total[worst]))} {unit} "
        f"{'above' if total[worst] >= 0 else 'below'} the baseline, led by {causes[largest]}",
        f"{unit.capitalize()} from the baseline, by the series that was shocked; "
        f"{sample(parts.index)}{study.leaving_out}",
        Plot(layers, decimals=3, spans=study.spans),
        Table(
            table.assign(Actual=parts.sum(axis=1)).rename_axis("Period").reset_index(), decimals=3
        ),
        note=f"The baseline is the path with no shocks. {_NOTE}",
        figure=KeyFigure(
            rounded(total[worst], signed=True) + symbol,
            f"peak of {study.called(study.response)} against the baseline, {when(worst)}",
        ),
    )


def _described(term: str) -> tuple[str, str]:
    """A part of the history that is no shock: its name in the legend, and in a sentence."""
    if term == "excluded":
        return "Periods left out", "the periods left out of the fit"
    if term == "seasons":
        return "Seasons", "the seasons"
    kind, date = term.split("_")
    return f"{kind.capitalize()} {date}", f"the {kind} for {date}"


def _variance_card(study: Study, shares: np.ndarray) -> Card:
    horizon, series = study.settings.horizon, study.response
    steps, colours = np.arange(1, horizon + 1), shock_colours(study)
    bars = [Bars(x, steps, shares[:, i], colours[i]) for i, x in enumerate(study.labels)]
    explained = per_cent(100 - shares[-1, series], 0)
    return Card(
        "variance",
        f"Shocks to the other series explain {explained} of the "
        f"uncertainty about {_subject(study)} {counted(horizon, study.step)} ahead",
        f"Per cent of the variance of the forecast error, by shock; {study.described}",
        Plot(bars, f"{study.step.capitalize()}s ahead", decimals=1),
        note=_NOTE,
        figure=KeyFigure(
            explained, f"uncertainty about {study.called(series)} due to other series"
        ),
    )
