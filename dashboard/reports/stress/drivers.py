"""What has moved the first series, and what its future depends on."""

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Bars, Layer, Line, Plot
from dashboard.compute.var.decompose import history, variance_shares
from dashboard.compute.var.estimate import VarFit
from dashboard.reports.model import Card, Table
from dashboard.reports.wording import counted, figure, mid_sentence, per_cent, sample, when

_SHOCK_COLOURS = ("grey", "blue", "amber", "green", "purple", "orange", "teal", "magenta")
_NOTE = "Shocks are Cholesky shocks, so the split depends on the order of the series."


def variance_table(fit: VarFit, horizon: int) -> pd.DataFrame:
    names = fit.data.columns
    index = pd.MultiIndex.from_product(
        [range(1, horizon + 1), names, names], names=["horizon", "response", "shock"]
    )
    return pd.DataFrame({"share": 100 * variance_shares(fit, horizon).ravel()}, index).reset_index()


def history_table(fit: VarFit) -> pd.DataFrame:
    parts = history(fit).rename_axis("period").reset_index()
    return parts.melt("period", var_name="component")


def history_card(fit: VarFit, labels: list[str]) -> Card:
    parts, subject = history(fit), mid_sentence(labels[0])
    dummies = [f"Dummy {term.removeprefix('dummy_')}" for term in parts.columns[1 : -len(labels)]]
    causes = [f"the d{name[1:]}" for name in dummies]
    causes += [f"shocks to {mid_sentence(label)}" for label in labels]
    styles = [("navy", 0.8 / (1 + i)) for i in range(len(dummies))]
    styles += [(colour, 1.0) for colour in _SHOCK_COLOURS]
    effects = parts.iloc[:, 1:]
    layers: list[Layer] = [
        Bars(name, parts.index, effects.iloc[:, i], *styles[i])
        for i, name in enumerate([*dummies, *labels])
    ]
    total = effects.sum(axis=1)
    layers.append(Line("Actual less baseline", parts.index, total, width=1.75))
    worst = total.idxmax()
    largest = int(effects.loc[worst].to_numpy().argmax())
    table = parts.set_axis(["Baseline", *dummies, *(f"{x} shocks" for x in labels)], axis=1)
    return Card(
        "history",
        f"Against the baseline, {subject} peaked at {figure(total[worst], 2, signed=True)} points "
        f"in {when(worst)}, led by {causes[largest]}",
        f"Contributions to {subject} of each series' shocks, in points, {sample(parts.index)}",
        Plot(layers, decimals=3),
        Table(
            table.assign(Actual=parts.sum(axis=1)).rename_axis("Period").reset_index(), decimals=3
        ),
        note=f"The baseline is the model's path with no shocks. {_NOTE}",
    )


def variance_card(fit: VarFit, labels: list[str], horizon: int, step: str) -> Card:
    shares, steps = 100 * variance_shares(fit, horizon)[:, 0], np.arange(1, horizon + 1)
    bars = [Bars(label, steps, shares[:, i], _SHOCK_COLOURS[i]) for i, label in enumerate(labels)]
    return Card(
        "variance",
        f"Shocks to the other series explain {per_cent(shares[-1, 1:].sum(), 0)} of the "
        f"uncertainty about {mid_sentence(labels[0])} {counted(horizon, step)} ahead",
        "Shares of the variance of the forecast error, by shock, in per cent",
        Plot(bars, f"{step.capitalize()}s ahead", decimals=1),
        note=_NOTE,
    )
