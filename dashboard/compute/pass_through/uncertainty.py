"""Random draws of the estimated models, for bands around a simulated margin.

Coefficients come from a wild bootstrap, b* = b + (X'X)⁻¹X'(s ∘ e) with random signs s, whose
covariance is White's. Future errors are past residuals, resampled. Every equation shares a month's
sign and a month's residuals, so rates that err together leave the margin between them alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.compute.pass_through.model import Coefficients, ErrorCorrection


@dataclass(frozen=True)
class Draws:
    coefficients: Coefficients
    shocks: np.ndarray
    """Draws by months."""


@dataclass(frozen=True)
class Equation:
    """A fitted model as plain arrays, with months down the rows."""

    coefficients: Coefficients
    terms: Sequence[str]
    regressors: np.ndarray
    residuals: np.ndarray


def draw(
    models: Mapping[str, ErrorCorrection], months: int, draws: int, rng: np.random.Generator
) -> dict[str, Draws]:
    """Draws for each estimated model. A scenario has no crisis, so its errors are calm months'."""
    equations = {
        name: Equation(
            model.coefficients,
            list(fit.regressors),
            fit.regressors.to_numpy(),
            fit.residuals.to_numpy(),
        )
        for name, model in models.items()
        if (fit := model.fit)
    }
    return draw_equations(equations, months, draws, rng)


def draw_equations(
    equations: Mapping[str, Equation], months: int, draws: int, rng: np.random.Generator
) -> dict[str, Draws]:
    """As `draw`. The equations' samples must end in the same month."""
    lengths = [len(x.residuals) for x in equations.values()]
    signs = rng.choice([-1.0, 1.0], (max(lengths), draws))
    calm = np.ones(min(lengths), bool)
    for x in equations.values():
        if "crisis" in x.terms:
            calm &= x.regressors[-len(calm) :, x.terms.index("crisis")] == 0
    # Drawn month by month, so that a longer horizon leaves the earlier months as they were.
    picks = rng.integers(calm.sum(), size=(months, draws)).T

    result = {}
    for name, x in equations.items():
        fitted = len(x.residuals)
        # Residuals are smaller than the errors behind them, by this much on average.
        scale = np.sqrt(fitted / (fitted - len(x.terms)))
        weights = np.linalg.pinv(x.regressors) * x.residuals * scale
        b = dict(x.coefficients)
        for term, error in zip(x.terms, weights @ signs[-fitted:], strict=True):
            b[term] = b[term] + error
        if "hibor" not in x.terms:  # two steps, in which the long run is taken as known
            b["hibor"] = -b["adjustment"] * b["long_run"]
        errors = x.residuals[-len(calm) :][calm]
        result[name] = Draws(b, scale * (errors - errors.mean())[picks])
    return result
