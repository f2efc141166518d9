"""Responses to the shock that the controls describe: one large, or many in a grid."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.stress import bands
from dashboard.analyses.stress.figures import estimate, setting
from dashboard.analyses.stress.fitting import pandemic
from dashboard.analyses.stress.losses import at_average, change, change_unit, decimals, rounded
from dashboard.analyses.stress.study import LEADING_YEARS, Study
from dashboard.charts.kinds import Band, Grid, Layer, Line, Plot, Points
from dashboard.compute.var.screening import largest_outlier
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, Hint, KeyFigure, Section
from dashboard.reports.wording import counted, format_number, when

_MAX_FOR_EVERY_PAIR = 4
_OPPOSITE = {1: "fall", -1: "rise"}
_MATERIAL_SWING = 0.25
"""The share of the peak from which a swing to the other sign is worth saying."""


@dataclass(frozen=True)
class Path:
    """One response, with its band."""

    value: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, scale: float) -> "Path":
        value, *edges = scale * values + 0.0
        return cls(value, np.minimum(*edges), np.maximum(*edges))

    def swing(self, sign: int, peak: int) -> int | None:
        """When it is furthest on the other side of zero, if that is far or significant."""
        at = int((-sign * self.value).argmax())
        far = -sign * self.value[at] > _MATERIAL_SWING * abs(self.value[peak])
        return at if far or (self.clear_of_zero(-sign) & (sign * self.value < 0)).any() else None

    def clear_of_zero(self, sign: int) -> np.ndarray:
        """Where the whole band has this sign."""
        return self.lower > 0 if sign > 0 else self.upper < 0

    @property
    def significant(self) -> np.ndarray:
        return (self.lower > 0) | (self.upper < 0)

    def layers(self, level: float, name: str = "Response") -> list[Layer]:
        x = np.arange(len(self.value))
        return [Band(f"{level:g}% band", x, self.lower, self.upper), Line(name, x, self.value)]


def with_bands(study: Study, unit: str, accumulated: bool = False) -> np.ndarray:
    return bands.responses(study, bands.Bootstrap.of(study.settings), unit, accumulated)


def sized_paths(study: Study, accumulated: bool = False) -> Callable[[int, int], Path]:
    """From a shock and a response to the path, for the size and direction chosen."""
    unit, size = study.settings.size_unit, study.settings.size
    values = with_bands(study, unit, accumulated)

    def path(shock: int, response: int) -> Path:
        scale, own = study.sign(shock) * size, values[:, :, response, shock]
        if response or not study.transformed:
            return Path.of(own, scale)
        if accumulated:
            bootstrap = bands.Bootstrap.of(study.settings)
            return Path.of(bands.accumulated_points(study, bootstrap, shock, scale), 1)
        return Path.of(study.in_points(scale * own), 1)

    return path


def leading_sign(study: Study, path: Path) -> int:
    """The sign that a headline gives a response: that of its first two years."""
    if study.settings.adverse_rule == "larger_peak":
        return 1 if path.value.max() >= -path.value.min() else -1
    return 1 if path.value[: LEADING_YEARS * study.per_year].sum() >= 0 else -1


def goes_against(study: Study, shock: int, sign: int) -> str:
    """What it contradicts, if anything, that the shock as chosen moves the first series so."""
    if (study.expected_sign(shock) or 0) * study.sign(shock) * sign >= 0:
        return ""
    return "the stated direction" if study.names[shock] in study.stated_signs else "economic sense"


def likely_cause(study: Study, shock: int, significant: bool) -> str:
    """Of a response that goes against what a series means."""
    year, meaning = pandemic(study.periods), study.meanings[shock]
    if set(year) & set(study.terms.dummies) - set(study.excluded) or largest_outlier(
        study.fit, year
    ):
        return "the pandemic in the fit is the likely cause"
    if not significant:
        return "it may be chance, as the band includes zero"
    if not study.against_sense(shock):
        return "this is a late rebound"
    if meaning and meaning.kind == "interest_rate":
        return "rates tend to rise in good times"
    if outlier := largest_outlier(study.fit):
        return f"the outlier in {when(outlier.when)} may be the cause"
    return "the sample may lack a downturn, or the series be upside down"


def size_text(study: Study) -> str:
    """A 1-point, An 8-point."""
    size = f"{study.settings.size:g}"
    vowel = size[0] == "8" or size.split(".")[0] in ("11", "18")
    unit = "point" if study.settings.size_unit == "points" else "standard-deviation"
    return f"{'An' if vowel else 'A'} {size}-{unit}"


def spans(flags: np.ndarray) -> str:
    """The horizons at which `flags` holds: 1–6, 9."""
    edges = np.flatnonzero(np.diff(np.r_[0, flags, 0])).reshape(-1, 2)
    return ", ".join(f"{a}–{b - 1}" if b - a > 1 else str(a) for a, b in edges) or "None"


def when_figure(study: Study, flags: np.ndarray, what: str) -> KeyFigure:
    """The horizons at which `what` is significant. A lone one must not pass for a count."""
    text, label = spans(flags), f"{study.step}s in which {what} is significant"
    how = f"the {study.step}s in which the whole band has the sign of {what}: {text.lower()}"
    if not flags.any():
        text, label = "Not significant", f"in any {study.step}"
    elif flags.sum() == 1:
        text, label = f"{study.step.capitalize()} {text} only", f"when {what} is significant"
    elif text.count(",") > 1:
        text = f"{flags.sum()} of {len(flags)}"
    return KeyFigure(
        text, label, arithmetic=partial(estimate, study, "Significant", np.nan, "", how)
    )


def timing_figure(study: Study, at: int) -> KeyFigure:
    how = "the horizon at which the response is largest, where 0 is that of the shock"
    term = partial(estimate, study, "From shock to peak", at, f"{study.step}s", how)
    return KeyFigure(counted(at, study.step), "from shock to peak", arithmetic=term)


def peak_term(study: Study, response: int, at: int, value: float) -> Term:
    """The response to the shock that the controls describe, `at` periods after it."""
    unit, size = change_unit(study, response).strip(), setting(study, "size")
    if response == 0 and study.transformed:
        how = f"the response in {study.step} {at}{at_average(study)}"
        return estimate(study, "Peak change", value, unit, how)
    each = "point" if study.settings.size_unit == "points" else "standard deviation"
    how = f"the model's response in {study.step} {at} to a {study.move(study.shock)}"
    per_unit = estimate(study, f"Change for each {each}", value / size.value, unit, how)
    return Term("Peak change", value, unit, [per_unit, size], "product", decimals=3)


def _band_term(study: Study, lower: float, upper: float, unit: str) -> Term:
    settings, tail = study.settings, (100 - study.settings.level) / 2
    kind = "bias-corrected " * (settings.bands == "bias_corrected")
    how = f"of the response in {settings.draws:,} {kind}refits to resampled data"
    edges = [
        estimate(study, "Lower edge", lower, unit, f"percentile {tail:g} {how}"),
        estimate(study, "Upper edge", upper, unit, f"percentile {100 - tail:g} {how}"),
    ]
    return Term("Top of the band", upper, unit, edges, "max", decimals=3)


def after_the_shock(study: Study) -> str:
    return f"{study.step.capitalize()}s after the shock"


def headline(study: Study) -> tuple[list[KeyFigure], Card]:
    settings, shock, response = study.settings, study.shock, study.response
    path = sized_paths(study, settings.accumulate)(shock, response)
    sign = leading_sign(study, path)
    at = int((sign * path.value).argmax())
    peak, clear, unit = path.value[at], path.clear_of_zero(sign), change_unit(study, response)
    total = "the running total of " * settings.accumulate
    lower, upper = (
        format_number(x[at], decimals(peak), signed=True) for x in (path.lower, path.upper)
    )
    figures = [
        KeyFigure(
            change(study, peak, response),
            f"peak change in {total}{study.called(response)}",
            response == 0 and peak > 0,
            partial(peak_term, study, response, at, peak),
        ),
        timing_figure(study, at),
        KeyFigure(
            f"{lower} to {upper}{unit}",
            f"{settings.level:g}% band at the peak",
            arithmetic=partial(_band_term, study, path.lower[at], path.upper[at], unit.strip()),
        ),
        when_figure(study, clear, "the rise" if sign > 0 else "the fall"),
    ]
    timing = f"after {counted(at, study.step)}" if at else "on impact"
    if at == settings.horizon:
        timing = f"at the {at}-{study.step} horizon, and still moving"
    title = (
        f"{size_text(study)} {study.move(shock)} {'raises' if sign > 0 else 'lowers'} {total}"
        f"{study.called(response) if response else study.subject} by {rounded(abs(peak))} points"
    )
    doubt = "" if clear[at] else ", though the band includes zero"
    note, later, other = "", "", path.swing(sign, at)
    if other is not None:
        significant = (path.clear_of_zero(-sign) & (sign * path.value < 0)).any()
        note = (
            f"The response changes sign: it is {change(study, path.value[other], response)} in "
            f"{study.step} {other}{'' if significant else ', though the band includes zero'}."
        )
        # A late swing that is neither significant nor larger than the peak is no finding.
        telling = significant or abs(path.value[other]) > abs(peak)
        turn = at + int((sign * path.value[at:] < 0).argmax())
        later = f"; the effect reverses in {study.step} {turn}" * bool(other > at and telling)
        timing += f", after an early {_OPPOSITE[sign]}" * (other <= at)
    if response == 0 and (against := goes_against(study, shock, sign)):
        why = likely_cause(study, shock, clear[at])
        title = f"Against {against}, {title[0].lower()}{title[1:]}: {why}"
        figure = None
    else:
        title += f" {timing}{doubt}{later}"
        figure = figures[0]
    layers = [*path.layers(settings.level), Points("Peak", [at], [peak], "highlight")]
    turned = "" if response else at_average(study)
    card = Card(
        "response",
        title,
        f"Change from the baseline, in points{turned}; {study.described}",
        Plot(layers, after_the_shock(study), decimals=decimals(peak) + 1, include_zero=True),
        note=note,
        figure=figure,
    )
    return figures, card


def _panels(study: Study) -> str:
    few = len(study.names) <= _MAX_FOR_EVERY_PAIR
    return study.settings.panels or ("all" if few else "response")


def panel_title(shock: str, sign: int, response: str) -> str:
    return f"{shock} {'▲' if sign > 0 else '▼'}: {response}"


def columns_for(panels: int) -> int:
    return 2 if panels == 4 else min(3, panels)


def grid_pairs(study: Study) -> list[tuple[int, int]]:
    """The shock and the response of each panel, row by row."""
    shocks = [study.shock] if _panels(study) == "shock" else study.order
    responses = [study.response] if _panels(study) == "response" else study.order
    return [(shock, response) for response in responses for shock in shocks]


def grid_section(study: Study) -> Section:
    shown, pairs = _panels(study), grid_pairs(study)
    path_of = sized_paths(study, study.settings.accumulate)
    paths = {pair: path_of(*pair) for pair in pairs}
    crossed = [paths[shock, response] for shock, response in pairs if shock != response]
    panels = [
        Plot(
            paths[shock, response].layers(study.settings.level),
            f"{study.step.capitalize()}s",
            decimals=3,
            include_zero=True,
            title=panel_title(study.labels[shock], study.sign(shock), study.labels[response]),
        )
        for shock, response in pairs
    ]
    what = {
        "all": "responses of one series to another",
        "response": f"responses of {study.called(study.response)} to other series",
        "shock": f"other series' responses to a {study.move(study.shock)}",
    }[shown]
    size, clear = len(study.names), sum(x.significant.any() for x in crossed)
    card = Card(
        "grid",
        f"The band excludes zero at some point in {clear} of the {len(crossed)} {what}",
        f"{'Accumulated points' if study.settings.accumulate else 'Points'}, after "
        f"{size_text(study).lower()} shock to the series named first; {study.described}",
        Grid(panels, size if shown == "all" else columns_for(size)),
        note="Each heading gives the shock, ▲ a rise or ▼ a fall, and then the series that "
        "responds.",
        advice="Click a panel to see it large.",
        figure=KeyFigure(f"{clear} of {len(crossed)}", f"{what} that are significant"),
    )
    hints = {
        "panels": Hint(shown),
        "shock": series_hint(study, study.shock, hidden=shown != "shock"),
        "response": series_hint(study, study.response, hidden=shown != "response"),
    }
    return Section([card], key_figures=(), hints=hints)


def series_hint(study: Study, chosen: int, *, hidden: bool = False) -> Hint:
    options = dict(zip(study.names, study.labels, strict=True))
    return Hint(study.names[chosen], options, hidden=hidden)


def responses_table(study: Study) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(
        [range(study.settings.horizon + 1), study.names, study.names],
        names=["horizon", "shock", "response"],
    )
    values = with_bands(study, "sd").swapaxes(2, 3).reshape(3, -1).T
    return pd.DataFrame(values, index, ["value", "lower", "upper"]).reset_index()
