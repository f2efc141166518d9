"""The forecast when the paths of some series are fixed."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from dashboard.analyses.stress import bands, episodes, forecasts
from dashboard.analyses.stress.backtests import verdict
from dashboard.analyses.stress.drift import Drift, drift
from dashboard.analyses.stress.figures import dates, estimate, observed
from dashboard.analyses.stress.losses import (
    Losses,
    assumption,
    level_unit,
    losses_of,
    reading,
    share,
    unit_of,
)
from dashboard.analyses.stress.paths import Paths, over_the_scenario, scenario_paths
from dashboard.analyses.stress.plausibility import plausibility
from dashboard.analyses.stress.study import LEADING_YEARS, Study
from dashboard.charts.kinds import Band, Layer, Line, Plot, Rule
from dashboard.compute.var.forecast import Forecast
from dashboard.library.dataset import Dataset
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.reports.arithmetic import Term
from dashboard.reports.asking import ask_for
from dashboard.reports.model import Card, Hint, KeyFigure, Notice, Remedy, Section
from dashboard.reports.wording import counted, listed, per_cent, sample, when

_LONGEST_NAME = 40


@dataclass(frozen=True)
class Scenario:
    as_set: Study
    data: Dataset
    """The page's own data, which records the scenario file as a source."""

    @cached_property
    def study(self) -> Study:
        return over_the_scenario(self.as_set, self.data)

    @cached_property
    def paths(self) -> Paths:
        return scenario_paths(self.study, self.data)

    @cached_property
    def means(self) -> Forecast:
        return forecasts.forecast(self.study, self.paths.fixed)

    @cached_property
    def fan(self) -> bands.Fan:
        return bands.fan(self.study, self.paths.fixed, bands.Bootstrap.of(self.study.settings))

    @cached_property
    def path(self) -> np.ndarray:
        """The first series in the scenario, turned back."""
        return self.study.scale.back(self.means.scenario[:, 0])

    @cached_property
    def baseline(self) -> np.ndarray:
        return self.study.scale.back(self.means.baseline[:, 0])

    @cached_property
    def span(self) -> int:
        """The periods up to the last that the scenario fixes, or all of them if it fixes none."""
        return self.paths.span or len(self.periods)

    @property
    def called(self) -> str:
        """Inside a sentence: by its name, if a supervisor's scenario is all that is fixed."""
        file, alone = self.paths.file, not (self.study.view.path or self.study.settings.replay)
        if not (file and alone) or not 0 < len(file.name) <= _LONGEST_NAME:
            return "the scenario"
        word = " scenario" * ("scenario" not in file.name.lower())
        return f"the {file.name}{word}{file.moved_to(self.study)}"

    @property
    def borrows_growth(self) -> bool:
        """Whether a path is built on potential growth that nobody has stated."""
        file = self.paths.file
        return bool(file and file.needs_potential) and not self.study.view.states(
            "potential_growth"
        )

    @property
    def proviso(self) -> str:
        """The end of a title, where a path is of our own making."""
        if self.paths.file and self.paths.file.beyond_sample:
            return self.paths.file.beyond_sample
        growth = per_cent(self.study.settings.potential_growth, 1)
        return f", if potential growth is {growth}" * self.borrows_growth

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        return forecasts.periods_ahead(self.study, self.study.settings.horizon)

    def means_table(self) -> pd.DataFrame:
        """Needs no bootstrap."""
        names = ["period", "variable"]
        index = pd.MultiIndex.from_product([self.periods, self.study.names], names=names)
        columns = {"baseline": self.means.baseline.ravel(), "scenario": self.means.scenario.ravel()}
        fixed = np.isfinite(self.paths.fixed).ravel()
        if self.study.transformed:
            columns["baseline_level"] = self.study.readable(self.means.baseline).ravel()
            columns["scenario_level"] = self.study.readable(self.means.scenario).ravel()
        return pd.DataFrame(columns | {"fixed": fixed}, index).reset_index()

    def table(self) -> pd.DataFrame:
        lower, upper = self.fan.outer.reshape(2, -1)
        return self.means_table().drop(columns="fixed").assign(lower=lower, upper=upper)

    def section(self) -> Section:
        study, means, paths = self.study, self.means, self.paths
        lines = [forecasts.baseline(study.readable(means.baseline))]
        lines += [forecasts.Future("Scenario", study.readable(means.scenario))] * bool(
            paths.origins
        )
        forecast = f"forecast {sample(self.periods)}{study.leaving_out}"
        later, moves = forecasts.later_data(study, len(self.periods)), drift(study, self.baseline)
        title, figure, figures = self._finding() if paths.origins else self._baseline_finding(moves)
        given = [f"{study.called(i)} ({origin})" for i, origin in sorted(paths.origins.items())]
        others = "The baseline is the model's forecast of every series, with no shocks"
        if given:
            rest = ", and the model fills in the rest" * bool(np.isnan(paths.fixed).any())
            others = f"The scenario fixes {listed([study.called(i) for i in paths.origins])}{rest}"
        record = tested.text if (tested := verdict(self.as_set)) else ""
        why = ""
        if moves and (given or moves.detail):
            why = f"With no shock the baseline {moves.move}: {moves.reason}{moves.detail}."
        plot = forecasts.future_plot(study, 0, lines, self.fan, later[:, 0])
        cards = [
            Card(
                "scenario",
                title,
                f"{unit_of(study)}; {forecast}",
                replace(plot, rules=self._end_of_span()),
                note=f"{record} {why}".strip(),
                figure=figure,
            ),
            Card(
                "paths",
                others,
                f"In each series' own units; {forecast}",
                forecasts.other_series(study, lines, self.fan, later),
                note=f"Paths: {'; '.join(given)}." if given else "",
            ),
        ]
        notices = [*paths.notices, *forecasts.below_zero(study, lines[-1].values[: self.span])]
        if losses := losses_of(study):
            cards.append(self._losses_card(losses, record))
        if given:
            odds, card = plausibility(study, paths.fixed, means)
            figures, cards = [*figures, odds], [*cards, card]
        elif not paths.notices:
            notices.append(_invitation(study))
        if paths.file:
            cards.append(paths.file.card())
        return Section(cards, [*notices, *self._asked()], figures, self._hints())

    def _asked(self) -> list[Notice]:
        if not (self.borrows_growth and self.paths.file):
            return []
        text = "The depth of the slump rests on this borrowed figure. Type your own, or confirm it."
        [asked] = ask_for(self.study.view, ["potential_growth"], text)
        return [replace(asked, remedies=[*asked.remedies, *self.paths.file.past_growth()])]

    def _end_of_span(self) -> list[Rule]:
        if self.span == len(self.periods):
            return []
        return [Rule(x=self.periods[self.span - 1], label="Scenario ends")]

    def _baseline_term(self, at: int) -> Term:
        label, how = f"Baseline for {when(self.periods[at])}", "the model's forecast with no shocks"
        return estimate(self.study, label, self.baseline[at], level_unit(self.study), how)

    def _baseline_figure(self, at: int) -> KeyFigure:
        label, term = f"baseline in {when(self.periods[at])}", partial(self._baseline_term, at)
        return KeyFigure(reading(self.study, self.baseline[at]), label, arithmetic=term)

    def _scenario_figure(self, at: int) -> KeyFigure:
        study, date, effect = self.study, when(self.periods[at]), self.path[at] - self.baseline[at]

        def arithmetic() -> Term:
            unit, how = level_unit(study), "the forecast given the fixed paths, less the baseline"
            given = [f"path.{name}" for name in study.view.path]
            given += [name for name in ("scenario_file", "replay") if getattr(study.settings, name)]
            added = Term("Effect of the scenario", effect, unit, inputs=given, note=how, decimals=3)
            parts = [self._baseline_term(at), added]
            return Term("Forecast", self.path[at], unit, parts, date=date, decimals=3)

        label = f"{study.called()} in the scenario, {date}"
        return KeyFigure(reading(study, self.path[at]), label, effect > 0, arithmetic)

    def _baseline_finding(
        self, moves: Drift | None
    ) -> tuple[str, KeyFigure | None, list[KeyFigure]]:
        study, last = self.study, self.study.periods[-1]
        today = float(study.scale.back(study.fit.data.iloc[-1, 0]))
        term = partial(observed, study, study.labels[0], today, level_unit(study), last)
        figures = [
            KeyFigure(reading(study, today), f"{study.called()} in {when(last)}", arithmetic=term),
            self._baseline_figure(-1),
        ]
        story = f"ends at {reading(study, self.baseline[-1])} in {when(self.periods[-1])}"
        story = f"{moves.move}: {moves.reason}" if moves else story
        figure = moves.figure if moves else figures[1]
        return f"With no shock, the forecast of {study.subject} {story}", figure, figures

    def _finding(self) -> tuple[str, KeyFigure | None, list[KeyFigure]]:
        study, path, baseline, periods = self.study, self.path, self.baseline, self.periods
        at, latest = int(path[: self.span].argmax()), int(path.argmax())
        today = float(study.scale.back(study.fit.data.iloc[-1, 0]))
        level = f"{reading(study, path[at])} in {when(periods[at])}"
        if path[at] <= today:
            level = f"at most {level}"
        elif latest == at:
            level = f"a peak of {level}"
        title = (
            f"T{self.called[1:]} takes {study.subject} to {level}, against a baseline of "
            f"{reading(study, baseline[at])}"
        )
        if at == self.span - 1 and latest > at:
            title += f", and on to {reading(study, path[latest])} after it ends"
        figures = [self._scenario_figure(at)]
        figure: KeyFigure | None = figures[0]
        if (path - baseline)[: self.span].max() < 0:  # Its highest point says nothing of it.
            ours, usual = (reading(study, x[: self.span].mean()) for x in (path, baseline))
            title = (
                f"T{self.called[1:]} holds {study.subject} to an average of {ours} over "
                f"{counted(self.span, study.step)}, against a baseline of {usual}"
            )
            figure = KeyFigure(ours, f"average of {study.called()} in the scenario")
        title += self.proviso
        if self._harms and all(map(study.against_sense, self._harms)):
            title += ", in a model whose response goes against economic sense"
            figure = None
        if self._lowers_in_bad_times():
            title = (
                f"Against economic sense, {self.called} leaves {study.subject} below the baseline: "
                "do not rely on this model"
            )
            figure = None
        if losses := losses_of(study):
            extra = self._extra_losses(losses, self.span)
            figures += [extra[0], *extra[1:2]]
            if self.span < len(path):
                figures.append(self._extra_losses(losses, len(path))[0])
        else:
            figures.append(self._baseline_figure(at))
        return title, figure, figures

    @cached_property
    def _harms(self) -> dict[int, float]:
        """How far each fixed series of known meaning moves the adverse way from its baseline.

        Interest rates are left out, since they are cut in bad times.
        """
        study, moves = self.study, np.nansum(self.paths.fixed - self.means.baseline, axis=0)
        return {
            i: moves[i] * sign
            for i, meaning in enumerate(study.meanings)
            if moves[i] and 0 not in self.paths.origins and (sign := study.expected_sign(i))
            if not (meaning and meaning.kind == "interest_rate")
        }

    def _lowers_in_bad_times(self) -> bool:
        count = max(self.span, LEADING_YEARS * self.study.per_year)
        lower = (self.path - self.baseline)[:count].sum() < 0
        return bool(lower and min(self._harms.values(), default=0) > 0)

    def _extra_losses(self, losses: Losses, count: int) -> list[KeyFigure]:
        """Above the baseline in the first `count` periods: of loans, and then of each base."""
        extra = losses.a_period * float((self.path - self.baseline)[:count].sum())

        def arithmetic() -> Term:
            periods, how = dates(self.periods[:count]), "the model's forecast"
            parts = [
                losses.total("Losses in the scenario", periods, self.path[:count], how),
                losses.total("Losses in the baseline", periods, self.baseline[:count], how),
            ]
            return Term("Extra losses, as a share of loans", extra, "%", parts, "difference")

        side = "above" if extra >= 0 else "against"
        label = f"of loans {side} baseline in {counted(count, self.study.step)}"
        return [
            KeyFigure(share(extra, signed=True), label, extra > 0, arithmetic),
            *losses.figures(self.study, arithmetic, extra, signed=True),
        ]

    def _losses_card(self, losses: Losses, record: str) -> Card:
        study, x, end = self.study, self.periods, self.span - 1
        total, usual = (losses.a_period * path.cumsum() for path in (self.path, self.baseline))
        edges = losses.a_period * self.fan.accumulated
        layers: list[Layer] = [
            Band(f"{study.settings.level:g}% band", x, *edges),
            Line("Baseline", x, usual, "navy", "dot"),
        ]
        title = f"Forecast losses add up to {share(total[end])} of loans by {when(x[end])}"
        notes = [assumption(study), record]
        which = "scenario" if self.paths.origins else "baseline"
        if self.paths.origins:
            layers.append(Line("Scenario", x, total, "highlight"))
            title = (
                f"Over the scenario's {counted(self.span, study.step)}, losses add up to "
                f"{share(total[end])} of loans, against {share(usual[end])} in the baseline"
                + self.proviso
            )
            if shares := losses.shares(abs(total[end] - usual[end])):
                notes.insert(0, f"The difference is {listed(shares)}.")
        return Card(
            "losses",
            title,
            f"Cumulative {study.subject.removeprefix('the ')}, in per cent of loans held constant; "
            f"forecast {sample(x)}{study.leaving_out}",
            Plot(layers, include_zero=True, rules=self._end_of_span()),
            note=" ".join(filter(None, notes)),
            figure=KeyFigure(
                share(total[end]), f"share of loans lost in the {which}, {when(x[end])}"
            ),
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
    ways[:0] = [Remedy(x, {"scenario_file": at}) for at, x in list(library_scenarios().items())[:2]]
    if others:
        ways.append(Remedy("Replay the whole economy", {"replay": [study.names[series], *others]}))
    return Notice(
        f"Type a path of levels, one for each {study.step}, such as −2, −4, −5; or pick a "
        "supervisor's scenario that you have added on the Data page.",
        "prompt",
        ways,
    )
