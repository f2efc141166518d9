"""The forecast when the paths of some series are fixed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.stress import bands, episodes, forecasts
from dashboard.analyses.stress.losses import Losses, assumption, losses_of, reading, share, unit_of
from dashboard.analyses.stress.paths import Paths, scenario_paths
from dashboard.analyses.stress.plausibility import plausibility
from dashboard.analyses.stress.study import Study
from dashboard.charts.kinds import Band, Layer, Line, Plot
from dashboard.compute.var.forecast import Forecast
from dashboard.library.dataset import Dataset
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Remedy, Section
from dashboard.reports.wording import counted, listed, sample, when


@dataclass(frozen=True)
class Scenario:
    study: Study
    data: Dataset
    """The page's own data, which records the scenario file as a source."""

    @cached_property
    def paths(self) -> Paths:
        return scenario_paths(self.study, self.data)

    @cached_property
    def means(self) -> Forecast:
        return forecasts.forecast(self.study, self.paths.fixed)

    @cached_property
    def fan(self) -> bands.Fan:
        return bands.fan(self.study.fit, self.paths.fixed, bands.Bootstrap.of(self.study.settings))

    @property
    def periods(self) -> pd.PeriodIndex:
        return forecasts.periods_ahead(self.study, self.study.settings.horizon)

    def means_table(self) -> pd.DataFrame:
        """Needs no bootstrap."""
        names = ["period", "variable"]
        index = pd.MultiIndex.from_product([self.periods, self.study.names], names=names)
        columns = {"baseline": self.means.baseline.ravel(), "scenario": self.means.scenario.ravel()}
        fixed = np.isfinite(self.paths.fixed).ravel()
        return pd.DataFrame(columns | {"fixed": fixed}, index).reset_index()

    def table(self) -> pd.DataFrame:
        lower, upper = self.fan.outer.reshape(2, -1)
        return self.means_table().drop(columns="fixed").assign(lower=lower, upper=upper)

    def section(self) -> Section:
        study, means, paths = self.study, self.means, self.paths
        lines = [forecasts.baseline(means.baseline)]
        lines += [forecasts.Future("Scenario", means.scenario)] * bool(paths.origins)
        forecast = f"forecast {sample(self.periods)}"
        title, figures = self._finding()
        given = [f"{study.called(i)} ({origin})" for i, origin in sorted(paths.origins.items())]
        others = "The baseline is the model's forecast of every series, with no shocks"
        if given:
            rest = ", and the model fills in the rest" * bool(np.isnan(paths.fixed).any())
            others = f"The scenario fixes {listed([study.called(i) for i in paths.origins])}{rest}"
        cards = [
            Card(
                "scenario",
                title,
                f"{unit_of(study)}; {forecast}",
                forecasts.future_plot(study, 0, lines, self.fan),
            ),
            Card(
                "paths",
                others,
                f"In each series' own units; {forecast}",
                forecasts.other_series(study, lines, self.fan),
                note=f"Paths: {'; '.join(given)}." if given else "",
            ),
        ]
        notices = [*paths.notices, *forecasts.below_zero(study, means.scenario)]
        if losses := losses_of(study):
            cards.append(self._losses_card(losses))
        if given:
            odds, card = plausibility(study, paths.fixed, means)
            figures, cards = [*figures, odds], [*cards, card]
        elif not paths.notices:
            notices.append(_invitation(study))
        return Section(cards, notices, figures, self._hints())

    def _finding(self) -> tuple[str, list[KeyFigure]]:
        study, periods, subject = self.study, self.periods, self.study.called()
        path, baseline = self.means.scenario[:, 0], self.means.baseline[:, 0]
        losses, span = losses_of(study), counted(len(path), study.step)
        if not self.paths.origins:
            figures = [
                KeyFigure(
                    reading(study, study.fit.data.iloc[-1, 0]),
                    f"{subject} in {when(study.periods[-1])}",
                ),
                KeyFigure(reading(study, path[-1]), f"baseline for {when(periods[-1])}"),
            ]
            return (
                f"With no path fixed, the forecast of {subject} ends at {reading(study, path[-1])}",
                figures,
            )
        effect = path - baseline
        at = int(np.abs(effect).argmax())
        figures = [
            KeyFigure(
                reading(study, path[at]), f"{subject} in {when(periods[at])}", effect[at] > 0
            ),
            KeyFigure(reading(study, baseline[at]), "baseline then"),
        ]
        if losses:
            extra = losses.a_period * effect.sum()
            label = f"of loans above baseline in {span}"
            figures[1:] = [KeyFigure(share(extra, signed=True), label, extra > 0)]
            figures += losses.figures(extra, signed=True)[:1]
        title = (
            f"The scenario takes {subject} to {reading(study, path[at])} in {when(periods[at])}, "
            f"against a baseline of {reading(study, baseline[at])}"
        )
        return title, figures

    def _losses_card(self, losses: Losses) -> Card:
        study, x = self.study, self.periods
        total, usual = (
            losses.a_period * path[:, 0].cumsum()
            for path in (self.means.scenario, self.means.baseline)
        )
        edges = losses.a_period * self.fan.accumulated[..., 0]
        layers: list[Layer] = [
            Band(f"{study.settings.level:g}% band", x, *edges),
            Line("Baseline", x, usual, "navy", "dot"),
        ]
        title, note = f"Forecast losses add up to {share(total[-1])} of loans by {when(x[-1])}", ""
        if self.paths.origins:
            layers.append(Line("Scenario", x, total, "highlight"))
            title += f", against {share(usual[-1])} in the baseline"
            shares = [f"{y.value} {y.label}" for y in losses.figures(abs(total[-1] - usual[-1]))]
            note = f" The difference is {listed(shares)}." if shares else ""
        return Card(
            "losses",
            title,
            f"Cumulative losses, in per cent of loans held constant; forecast {sample(x)}",
            Plot(layers, include_zero=True),
            note=assumption(study) + note,
        )

    def _hints(self) -> dict[str, Hint]:
        of_a_file = Hint(hidden=not self.study.settings.scenario_file)
        hints = dict.fromkeys(("scenario_columns", "scenario_from", "scenario_matching"), of_a_file)
        hints |= dict.fromkeys(("scenario_name", "potential_growth"), Hint(hidden=True))
        return hints | self.paths.hints


def _invitation(study: Study) -> Notice:
    series = study.shock or 1
    past = episodes.episode(study, series)
    move = "rise" if past.iloc[-1, series] > past.iloc[0, series] else "fall"
    others = [name for name in study.names[1:] if name != study.names[series]]
    ways = [
        Remedy(
            f"Replay the {move} in {study.called(series)} after {when(past.index[0])}",
            {"replay": [study.names[series]]},
        )
    ]
    if others:
        ways.append(Remedy("Replay the whole economy", {"replay": [study.names[series], *others]}))
    return Notice(
        f"Type a path of levels, one for each {study.step}, such as −2, −4, −5; or pick a file "
        "added on the Data page as 'Other table'.",
        "prompt",
        ways,
    )
