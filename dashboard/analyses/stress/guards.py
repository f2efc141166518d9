"""Reasons not to take the responses at face value, each with remedies that have been tried."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.analyses.stress.episodes import eve_of_year
from dashboard.analyses.stress.fitting import PANDEMIC_YEAR, in_words, pandemic, runs
from dashboard.analyses.stress.losses import measure_warnings, rounded
from dashboard.analyses.stress.settings import AUTO
from dashboard.analyses.stress.study import AtAnyHorizon, Study
from dashboard.compute.errors import InputError
from dashboard.compute.var import screening
from dashboard.reports.model import Changes, Notice, Remedy
from dashboard.reports.wording import counted, format_number, listed, when
from dashboard.work.cache import memoize

_OBSERVATIONS_A_TERM = 3
_MAX_OUTLIERS = 6
_CRISIS_YEARS = (2008, 2009)
_MATERIAL_CHANGE = 0.25
_PERSISTENT_ROOT, _SHORT_SAMPLE = 0.8, 60


class _Event(NamedTuple):
    text: str
    ways: Sequence[Remedy]
    always: bool
    """Whether it is a warning even if no remedy changes the peak."""
    evidence: bool = False
    """Whether it is a note even if one does."""


_Tried = list[tuple[Remedy, Study]]


def guards(study: Study) -> list[Notice]:
    return [
        *measure_warnings(study),
        *_left_out(study),
        *fit_warnings(study),
        *_biased_bands(study),
    ]


def fit_warnings(study: Study) -> list[Notice]:
    return [
        replace(x, text=x.text + effect, audience=x.caveat)
        for x, effect in _warnings(study, _shown(study))
    ]


def faults_of_fit(study: Study) -> list[Notice]:
    """The doubts without their remedies, for a page that cannot apply them."""
    doubts = (*measure_warnings(study), *(x for x, _ in _warnings(study, _shown(study))))
    return [Notice(x.text, x.level) for x in doubts]


def _shown(study: Study) -> tuple[int, int, str]:
    return study.shock, study.response, study.settings.direction


@memoize(16)
def _warnings(study: Study, shown: tuple[int, int, str]) -> list[tuple[Notice, str]]:
    """Each with what its remedies do to the response that is `shown`, which only keys the cache."""
    faults, events, others = _findings(AtAnyHorizon(study), shown)
    weighed = [_weighed(study, *pair) for pair in events]
    return [*((x, "") for x in faults), *weighed, *((x, "") for x in others)]


@memoize(16)
def _findings(
    model: AtAnyHorizon, shown: tuple[int, int, str]
) -> tuple[list[Notice], list[tuple[_Event, _Tried]], list[Notice]]:
    study = model.study
    # A jump is an outlier too, and an outlier can pass for a shift, so the first explains the rest.
    events = [*_jumps(study)] or [*_outliers(study), *_shifts(study)]
    events += [*_half_treated_pandemic(study), *_seasons(study), *_crisis(study)]
    return (
        [*_unstable(study), *_too_few(study)],
        [(event, _usable(study, event.ways)) for event in events],
        [*_filtered(study), *_unused_terms(study), *_excluded_start(study)],
    )


def _unstable(study: Study) -> Iterator[Notice]:
    if (root := study.fit.largest_root) < 1:
        return
    frame = study.fit.data
    persistent_first = (frame.diff().var() / frame.var()).sort_values().index
    differences = [
        Remedy(
            f"Use changes in {study.called(study.names.index(name))}",
            {f"series.{name}": f"diff({study.formulas[name]})"},
        )
        for name in persistent_first
    ]
    tried = [(way, _attempt(study, way.changes)) for way in (*_more_room(study), *differences)]
    cures = [way for way, other in tried if other and other.fit.largest_root < 1]
    yield Notice(
        f"The model is unstable (largest root {root:.3f}), so responses grow instead of dying out. "
        "A trending series or a short sample is the usual cause.",
        remedies=cures[:2] or differences[:1],
    )


def _too_few(study: Study) -> Iterator[Notice]:
    if not _is_short(study):
        return
    ways = _more_room(study)
    spare = [i for i in study.order if i not in (0, study.shock, study.response)]
    if spare:
        kept = [x for i, x in zip(study.order, study.variables, strict=True) if i != spare[-1]]
        ways.append(Remedy(f"Leave out {study.called(spare[-1])}", {"variables": kept}))
    fit = study.fit.regression
    yield Notice(
        f"{len(fit.residuals)} observations for {len(fit.coefficients)} terms in each equation is "
        "very few: the estimates are loose, and the bands too narrow.",
        remedies=[way for way in ways if _attempt(study, way.changes)],
    )


def _jumps(study: Study) -> Iterator[_Event]:
    treated = {*study.terms.dummies, *study.terms.shifts}
    treated |= {period + after for period in study.excluded for after in (0, 1)}
    jumps = [x for x in screening.level_jumps(study.fit.data) if x.when not in treated]
    for jump in jumps[:2]:
        # The lags see the step late, so each needs a dummy of its own.
        late = [str(jump.when + j) for j in range(study.fit.lags)]
        changes = {
            "shifts": [*study.settings.shifts, str(jump.when)],
            "dummies": [*study.settings.dummies, *late],
        }
        yield _Event(
            f"There is a break in {study.called(jump.series)}: a lasting step of "
            f"{rounded(jump.size, signed=True)} in {when(jump.when)}, as if it were redefined.",
            [Remedy("Allow for the break", changes), _avoid(study, jump.when, jump.when - 1)],
            always=True,
        )


def _outliers(study: Study) -> Iterator[_Event]:
    found: list[screening.Event] = []
    dates: set[pd.Period] = set()
    cleaned: Study | None = study
    searched = list(study.periods[~study.periods.year.isin(_CRISIS_YEARS)])
    while cleaned and len(found) < _MAX_OUTLIERS:
        if (outlier := screening.largest_outlier(cleaned.fit, searched)) is None:
            break
        found.append(outlier)
        year = pandemic(study.periods)
        dates |= set(year) if outlier.when in year else {outlier.when}
        leave_out = _leave_out(study, tuple(sorted(dates)))
        cleaned = _attempt(study, leave_out.changes)
    if not found:
        return
    worst, others = found[0], [when(date) for date in sorted(x.when for x in found[1:])]
    text = (
        f"{when(worst.when)} is {worst.size:.0f} standard deviations out in "
        f"{study.called(worst.series)}"
    )
    if others:
        which = listed(others) if len(others) < 3 else counted(len(others), f"other {study.step}")
        text += f", with {'lesser outliers' if others[1:] else 'a lesser outlier'} in {which}"
    near = [x.when for x in found if abs((x.when - worst.when).n) <= study.per_year]
    yield _Event(
        f"{text}.",
        [leave_out, _avoid(study, max(near) + 1, eve_of_year(min(near)))],
        always=worst.when.year == PANDEMIC_YEAR and worst.series in (0, study.shock),
    )


def _crisis(study: Study) -> Iterator[_Event]:
    """No fault of the sample, but a reader should know how much rests on it."""
    years = list(study.periods[study.periods.year.isin(_CRISIS_YEARS)])
    if outlier := screening.largest_outlier(study.fit, years):
        text = (
            f"{when(outlier.when)} is {outlier.size:.0f} standard deviations out in "
            f"{study.called(outlier.series)}. It stays in the fit, since the financial crisis is "
            "the evidence that a stress test needs."
        )
        yield _Event(text, [_leave_out(study, (outlier.when,))], always=False, evidence=True)


def _half_treated_pandemic(study: Study) -> Iterator[_Event]:
    """Dummies for its worst periods hide the outliers, which go on to mislead the fit as lags."""
    year, fit = pandemic(study.periods), study.fit
    dummies = set(year) & set(study.terms.dummies)
    if not dummies or screening.largest_outlier(fit, year):
        return
    fitted = set(fit.residuals.index[fit.kept]) - set(study.terms.dummies)
    if any(x + lag in fitted for x in dummies for lag in range(1, fit.lags + 1)):
        text = f"The dummies in {PANDEMIC_YEAR} leave its swings in the lags of later periods."
        yield _Event(text, [_leave_out(study, year)], always=study.against_sense(study.shock))


def seasonal_series(study: Study) -> list[int]:
    """Those whose equations have a seasonal pattern that the model does not allow for."""
    outcomes = screening.seasonality(study.fit)
    return [i for i, x in enumerate(outcomes) if x.p_value < screening.SEASONAL_P_VALUE]


def _seasons(study: Study) -> Iterator[_Event]:
    if found := seasonal_series(study):
        yield _Event(
            f"There is a seasonal pattern in {listed([study.called(i) for i in found])}, which "
            "the model takes for shocks.",
            [Remedy("Add seasonal dummies", {"seasonal": True})],
            always=0 in found,
        )


def _shifts(study: Study) -> Iterator[_Event]:
    if shift := screening.largest_shift(study.fit):
        changes = {"shifts": [*study.settings.shifts, str(shift.when)]}
        yield _Event(
            f"There seems to be a break in {study.called(shift.series)}: its level shifts around "
            f"{when(shift.when)} (F = {format_number(shift.size)}).",
            [Remedy("Allow for the break", changes), _avoid(study, shift.when, shift.when - 1)],
            always=shift.series in (0, study.shock),
        )


def _usable(study: Study, ways: Sequence[Remedy]) -> _Tried:
    tried = [(way, _attempt(study, way.changes)) for way in ways]
    return [(way, x) for way, x in tried if x and (_is_short(study) or not _is_short(x))]


def _weighed(study: Study, event: _Event, tried: _Tried) -> tuple[Notice, str]:
    """Says what each remedy does to the peak. If none matters, it need be no more than a note."""
    shock, sign = study.shock, study.sign(study.shock)
    text, ways, always, evidence = event
    usable = [(way, other.over(study.settings.horizon)) for way, other in tried]
    now, becomes, matters = _peak(study), [], always
    for way, other in usable if shock else ():
        turned = other.sign(shock) != sign
        peak = _peak(other)
        sense = other.against_sense(shock) != study.against_sense(shock)
        matters |= way is ways[0] and (turned or sense or abs(peak - now) > _MATERIAL_CHANGE * now)
        direction = f" (for a {'fall' if sign > 0 else 'rise'})" * turned
        becomes.append(f"{rounded(peak)}{direction} if you {way.label[0].lower()}{way.label[1:]}")
    notice = Notice(
        text, "warning" if matters and not evidence else "note", [way for way, _ in usable]
    )
    effect = f" The peak of {rounded(now)} for each point becomes {', or '.join(becomes)}."
    return notice, effect if becomes else ""


def _peak(study: Study) -> float:
    path = study.sign(study.shock) * study.effects[:, study.shock]
    return float(study.in_points(path).max()) + 0.0


def _left_out(study: Study) -> Iterator[Notice]:
    if not study.excluded:
        return
    which = in_words(study.excluded)
    text = f"The fit leaves out {which}"
    if not set(study.excluded) <= set(study.terms.exclude):
        text += ": in the pandemic the economy swung wildly while public support held losses down"
    text += f". Forecasts still start from {when(study.periods[-1])}."
    yield Notice(text, "note", [Remedy(f"Put {which} back in", {"exclude": ""})], audience="")


def _excluded_start(study: Study) -> Iterator[Notice]:
    if study.starts_from_excluded:
        end = runs(study.excluded)[-1][0] - 1
        yield Notice(
            f"Forecasts start from {when(study.periods[-1])}, among periods that the fit leaves "
            "out, so they carry on swings of which the model knows nothing.",
            remedies=[Remedy(f"End in {when(end)}", {"end": str(end)})],
            tabs=["scenario", "reverse"],
        )


def _biased_bands(study: Study) -> Iterator[Notice]:
    if study.settings.bands == "percentile" and _PERSISTENT_ROOT <= study.fit.largest_root < 1:
        count = len(study.fit.regression.residuals)
        short = count < _SHORT_SAMPLE
        yield Notice(
            f"With {count} observations of persistent series, percentile bands miss the true "
            f"response {'far ' * short}more often than they claim.",
            "warning" if short else "note",
            [Remedy("Correct the bands for bias", {"bands": "bias_corrected"})],
        )


def _filtered(study: Study) -> Iterator[Notice]:
    formula = study.formulas[study.names[study.shock]]
    if "hp_gap(" in formula or "hp_trend(" in formula:
        yield Notice(
            "A Hodrick–Prescott trend absorbs much of a long recession, so this gap can give a far "
            "smaller response than an official one.",
            remedies=[Remedy("Compare measures of slack", {"tab": "robustness"})],
        )


def _unused_terms(study: Study) -> Iterator[Notice]:
    terms = study.fit.regression.coefficients.index
    for kind, dates in (("dummy", study.terms.dummies), ("shift", study.terms.shifts)):
        if unused := [str(date) for date in dates if f"{kind}_{date}" not in terms]:
            yield Notice(
                f"No {kind} is fitted for {listed(unused)}, outside the fit.", "note", audience=""
            )


def _leave_out(study: Study, periods: tuple[pd.Period, ...]) -> Remedy:
    """What is left out already stays out, even if it would then no longer hold an outlier."""
    listed_now = [x for x in study.settings.exclude if x != AUTO or not study.excluded]
    more = sorted({*study.excluded, *periods} - set(study.terms.exclude))
    return Remedy(f"Leave out {in_words(periods)}", {"exclude": [*listed_now, *map(str, more)]})


def _avoid(study: Study, start: pd.Period, end: pd.Period) -> Remedy:
    """Keeps the longer side of an event."""
    if np.sum(study.periods >= start) > np.sum(study.periods <= end):
        return Remedy(f"Start in {when(start)}", {"start": str(start)})
    return Remedy(f"End in {when(end)}", {"end": str(end)})


def _more_room(study: Study) -> list[Remedy]:
    """Fewer terms, or more observations."""
    changes = {key: "" for key in ("start", "end") if getattr(study.view, key)}
    whole = _attempt(study, changes) if changes else None
    longer = whole is not None and len(whole.periods) > len(study.periods)
    fewer = [Remedy("Use 1 lag", {"lags": 1})] * (study.fit.lags > 1)
    return fewer + [Remedy("Use the whole period", changes)] * longer


def _is_short(study: Study) -> bool:
    fit = study.fit.regression
    return len(fit.residuals) < _OBSERVATIONS_A_TERM * len(fit.coefficients)


def _attempt(study: Study, changes: Changes) -> Study | None:
    with suppress(InputError):
        return study.but(changes)
    return None
