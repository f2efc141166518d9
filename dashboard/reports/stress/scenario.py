"""The forecast when the view fixes the paths of some series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.charts.kinds import Band, Grid, Layer, Line, Plot
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.var.bootstrap import band
from dashboard.compute.var.estimate import VarFit
from dashboard.compute.var.forecast import Forecast, conditional_forecast, forecast_draws
from dashboard.reports.cache import remembered
from dashboard.reports.model import Card, KeyFigure, Notice, Remedy, Section
from dashboard.reports.stress.settings import Settings
from dashboard.reports.wording import counted, figure, listed, mid_sentence, per_cent, sample, when

_MOST_DRAWS = 2000
_MOST_FIXED = 240
_PERIODS_A_YEAR = {"M": 12, "Q": 4, "Y": 1}


@dataclass(frozen=True)
class Scenario:
    fit: VarFit
    fixed: np.ndarray
    means: Forecast
    edges: np.ndarray
    """[lower or upper, period, series]."""

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(self.fit.data.index[-1] + 1, periods=len(self.fixed))

    def table(self) -> pd.DataFrame:
        index = pd.MultiIndex.from_product(
            [self.periods, self.fit.data.columns], names=["period", "variable"]
        )
        values = np.stack([self.means.baseline, self.means.scenario, *self.edges]).reshape(4, -1)
        return pd.DataFrame(
            values.T, index, ["baseline", "scenario", "lower", "upper"]
        ).reset_index()


def run_scenario(fit: VarFit, paths: Mapping[str, Sequence[float]], settings: Settings) -> Scenario:
    names = list(fit.data.columns)
    fixed = np.full((settings.horizon, len(names)), np.nan)
    for name, values in paths.items():
        if name not in names:
            text = f"There is a path for '{name}', which is not in the model."
            raise InputError(text + suggestion(name, names), f"path.{name}")
        if len(values) > settings.horizon:
            raise InputError(
                f"The path of '{name}' has {len(values)} values, and the horizon is only "
                f"{settings.horizon}. Lengthen the horizon or shorten the path.",
                f"path.{name}",
            )
        fixed[: len(values), names.index(name)] = values
    if np.isfinite(fixed).sum() > _MOST_FIXED:
        raise InputError(f"A scenario can fix at most {_MOST_FIXED} values in all.")
    return _run(fit, fixed, min(settings.draws, _MOST_DRAWS), settings.level, settings.seed)


@remembered()
def _run(fit: VarFit, fixed: np.ndarray, draws: int, level: float, seed: int) -> Scenario:
    futures = forecast_draws(fit, fixed, draws, np.random.default_rng(seed))
    return Scenario(fit, fixed, conditional_forecast(fit, fixed), band(futures, level))


def scenario_section(result: Scenario, labels: list[str], level: float, step: str) -> Section:
    data, means, periods = result.fit.data, result.means, result.periods
    held = np.isfinite(result.fixed).any(axis=0)
    past = data.iloc[-len(periods) :]
    ahead = past.index[-1:].append(periods)

    def plot(i: int, title: str = "") -> Plot:
        def joined(values: np.ndarray) -> np.ndarray:
            return np.r_[past.iloc[-1, i], values[:, i]]

        layers: list[Layer] = [
            Band(f"{level:g}% band", ahead, joined(result.edges[0]), joined(result.edges[1])),
            Line("Actual", past.index, past.iloc[:, i]),
            Line("Baseline", ahead, joined(means.baseline), "navy", "dot"),
        ]
        if held.any():
            layers.append(Line("Scenario", ahead, joined(means.scenario), "highlight"))
        return Plot(layers, title=title)

    subject, path = mid_sentence(labels[0]), means.scenario[:, 0]
    peak = int(path.argmax())
    subtitle = f"In each series' own units; forecast {sample(periods)}"
    others = Grid([plot(i, labels[i]) for i in range(1, len(labels))], min(3, len(labels) - 1))
    figures = [KeyFigure(figure(path[peak], 2), f"highest {subject}, in {when(periods[peak])}")]
    if not held.any():
        title = f"With no path fixed, the forecast of {subject} ends at {figure(path[-1], 2)}"
        cards = [Card("scenario", title, subtitle, plot(0))]
        return Section(cards, [_invitation(data, labels, len(periods))], figures)

    total = (path - means.baseline[:, 0]).sum() / _PERIODS_A_YEAR[periods.freqstr[0]]
    figures += [
        KeyFigure(figure(means.baseline[peak, 0], 2), "baseline then"),
        KeyFigure(figure(total, 2, signed=True), f"over baseline in {counted(len(path), step)}"),
        KeyFigure(_chance(result), "chance of a path this far from baseline"),
    ]
    given = listed([mid_sentence(x) for x, fixed in zip(labels, held, strict=True) if fixed])
    cards = [
        Card(
            "scenario",
            f"The scenario takes {subject} as high as {figure(path[peak], 2)} in "
            f"{when(periods[peak])}, against a baseline of {figure(means.baseline[peak, 0], 2)}",
            subtitle,
            plot(0),
            note=f"The total over baseline takes {subject} as an annual rate: for write-offs, it "
            "is the extra loss in per cent of loans.",
        ),
        Card(
            "paths",
            f"The scenario fixes {given}, and the model fills in the rest",
            subtitle,
            others,
        ),
    ]
    return Section(cards, key_figures=figures)


def _chance(result: Scenario) -> str:
    from scipy.special import chdtrc

    chance = 100 * chdtrc(np.isfinite(result.fixed).sum(), result.means.distance)
    return "under 0.1%" if chance < 0.1 else per_cent(chance, 1 if chance < 10 else 0)


def _invitation(data: pd.DataFrame, labels: list[str], horizon: int) -> Notice:
    """Offers the second series' deepest fall in the sample, replayed from today's level."""
    series, length = data.iloc[:, 1].to_numpy(), min(8, horizon, len(data) - 1)
    start = int((series[length:] - series[:-length]).argmin())
    path = series[-1] + series[start + 1 : start + length + 1] - series[start]
    ways = []
    if path[-1] < series[-1]:
        label = f"Replay the fall in {mid_sentence(labels[1])} after {when(data.index[start])}"
        ways.append(Remedy(label, {f"path.{data.columns[1]}": path.round(2).tolist()}))
    return Notice("Give any series a path: its levels, period by period.", "prompt", ways)
