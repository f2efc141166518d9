"""Responses and forecasts with their bands, kept so that sizing a shock refits nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from dashboard.analyses.stress.settings import Settings
from dashboard.analyses.stress.study import AtAnyHorizon, Study
from dashboard.compute.errors import InputError
from dashboard.compute.regression import CannotFit
from dashboard.compute.var.bootstrap import Bands, band, bootstrap_models
from dashboard.compute.var.estimate import Model, VarFit
from dashboard.compute.var.forecast import futures_after, unknowns
from dashboard.compute.var.responses import impulse_responses, per_point
from dashboard.work import jobs
from dashboard.work.cache import memoize

R = TypeVar("R")

INNER_LEVEL = 50
MAX_FIXED = 240

# About 240 MB of draws, and some tens of seconds of refitting.
_MAX_CELLS = 30_000_000
_MAX_WORK = 5e10
_QUICK_WORK = 3e7
_MAX_FORECAST_DRAWS = 2000
_SLIDER_HORIZON = 40


@dataclass(frozen=True)
class Bootstrap:
    bands: Bands
    draws: int
    level: float
    seed: int

    @classmethod
    def of(cls, settings: Settings) -> "Bootstrap":
        return cls(settings.bands, settings.draws, settings.level, settings.seed)

    def at_most(self, draws: int) -> "Bootstrap":
        return replace(self, draws=min(self.draws, draws))

    def models(self, fit: VarFit, progress: jobs.Progress = lambda _: None) -> Model:
        rng = np.random.default_rng(self.seed)
        return bootstrap_models(fit, self.draws, rng, self.bands, progress)


@dataclass(frozen=True)
class Fan:
    outer: np.ndarray
    """[lower or upper, period, series], as they are modelled."""
    inner: np.ndarray
    accumulated: np.ndarray
    """[lower or upper, period]: the running total of the first series, turned back."""


def responses(study: Study, bootstrap: Bootstrap, unit: str, accumulated: bool) -> np.ndarray:
    """[value, lower or upper; horizon, response, shock], for a rise of one point or one `sd`."""
    fit, horizon = study.fit, study.settings.horizon
    size = fit.data.shape[1]
    most = int(min(_MAX_CELLS / ((horizon + 1 + fit.lags) * size**2), _MAX_WORK / _work(fit)))
    if bootstrap.draws > most:
        raise InputError(f"A model of this size and horizon allows up to {most:,} draws.", "draws")
    # Where that is quick, one set of bands serves every horizon that the slider reaches.
    quick = bootstrap.draws * _work(fit) < _QUICK_WORK and fit.largest_root < 1
    reach = max(horizon, _SLIDER_HORIZON) if quick else horizon
    return _responses(AtAnyHorizon(study), reach, bootstrap, unit, accumulated)[:, : horizon + 1]


@memoize(16)
def _responses(
    model: AtAnyHorizon, horizon: int, bootstrap: Bootstrap, unit: str, accumulated: bool
) -> np.ndarray:
    study, fit = model.study, model.study.fit

    def scaled(models: Model) -> np.ndarray:
        paths = impulse_responses(models, study.identification, horizon)
        paths = per_point(paths) if unit == "points" else paths
        return paths.cumsum(axis=-3) if accumulated else paths

    def work(progress: jobs.Progress) -> np.ndarray:
        edges = band(scaled(_models(study, bootstrap, progress)), bootstrap.level)
        return np.stack([scaled(fit.model), *edges])

    key = ("responses", model, horizon, bootstrap, unit, accumulated)
    return _drawn(key, work, bootstrap.draws * _work(fit))


def accumulated_points(study: Study, bootstrap: Bootstrap, shock: int, size: float) -> np.ndarray:
    """[value, lower or upper; horizon]: the running total of a first series in logs or logits.

    Each draw is turned back before it is added up, so the total is not proportional to `size`.
    """
    paths = _first_series(study, bootstrap.at_most(_MAX_FORECAST_DRAWS), study.settings.size_unit)
    totals = study.in_points(size * paths[..., shock]).cumsum(axis=1)
    return np.vstack([totals[0], band(totals[1:], bootstrap.level)])


@memoize(4)
def _first_series(study: Study, bootstrap: Bootstrap, unit: str) -> np.ndarray:
    """[the estimate and then each draw, horizon, shock]."""

    def first(models: Model) -> np.ndarray:
        paths = impulse_responses(models, study.identification, study.settings.horizon)
        return (per_point(paths) if unit == "points" else paths)[:, :, 0]

    def work(progress: jobs.Progress) -> np.ndarray:
        stacks = (study.fit.model[None], _models(study, bootstrap, progress))
        return np.concatenate([first(models) for models in stacks])

    return _drawn(("first", study, bootstrap, unit), work, bootstrap.draws * _work(study.fit))


@memoize()
def fan(study: Study, fixed: np.ndarray, bootstrap: Bootstrap) -> Fan:
    """The spread of futures that meet the fixed values, each from a model of its own."""
    fit, bootstrap = study.fit, bootstrap.at_most(_MAX_FORECAST_DRAWS)

    def work(progress: jobs.Progress) -> Fan:
        models = _models(study, bootstrap, lambda done: progress(done / 2))
        size = len(models.constant) * fixed.size
        shocks = _normals(bootstrap.seed, 1 << size.bit_length())[:size].reshape(-1, *fixed.shape)
        futures = futures_after(fit, models, fixed, shocks, lambda done: progress((1 + done) / 2))
        free = np.isnan(fixed)
        edges = np.tile(fixed, (2, 2, 1, 1))
        for into, level in zip(edges, (bootstrap.level, INNER_LEVEL), strict=True):
            into[:, free] = band(futures[:, free], level)
        totals = study.scale.back(futures[..., 0]).cumsum(axis=1)
        return Fan(edges[0], edges[1], band(totals, bootstrap.level))

    each = _work(fit) + fixed.size * unknowns(fixed) ** 2 / 10
    return _drawn(("fan", study, fixed, bootstrap), work, bootstrap.draws * each)


@memoize(2)
def _normals(seed: int, count: int) -> np.ndarray:
    """Any horizon's shocks are the start of one stream, so it need not be drawn at each step."""
    return np.random.default_rng([seed, 1]).standard_normal(count)


def _models(study: Study, bootstrap: Bootstrap, progress: jobs.Progress) -> Model:
    """Small sets of refits are kept, since no horizon, level or path changes them."""
    if bootstrap.draws * _work(study.fit) < _QUICK_WORK:
        return _kept_models(AtAnyHorizon(study), replace(bootstrap, level=0))
    return bootstrap.models(study.fit, progress)


@memoize(4)
def _kept_models(model: AtAnyHorizon, bootstrap: Bootstrap) -> Model:
    return bootstrap.models(model.study.fit)


def _work(fit: VarFit) -> int:
    """Multiplications in one refit, roughly."""
    periods, size = fit.data.shape
    return periods * (size * (fit.lags + 1)) ** 2


def _drawn(key: Any, work: Callable[[jobs.Progress], R], cost: float) -> R:
    try:
        if cost < _QUICK_WORK:
            return work(lambda _: None)
        return jobs.run(key, work, "Drawing the bands")
    except np.linalg.LinAlgError:
        raise CannotFit(
            "The sample is too short, or the model too explosive, to be refitted for bands. "
            "Lengthen the period, or use fewer lags or series."
        ) from None
