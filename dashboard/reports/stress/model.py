"""The fitted VAR with its responses and bands, kept so that sizing a shock refits nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.compute.var.bootstrap import band, bootstrap_responses
from dashboard.compute.var.estimate import VarFit, fit_var, lag_criteria
from dashboard.compute.var.responses import Identification, impulse_responses, per_point
from dashboard.reports.cache import remembered

# About 240 MB of draws, and some tens of seconds of refitting.
_MOST_CELLS = 30_000_000
_MOST_WORK = 5e10


@dataclass(frozen=True)
class Responses:
    """Arrays [value, lower, upper][horizon, response, shock], for shocks upward."""

    sd: np.ndarray
    points: np.ndarray

    def adverse_sign(self, shock: int) -> int:
        path = self.points[0, :, 0, shock]
        return 1 if path.max() >= -path.min() else -1


@remembered()
def fitted(frame: pd.DataFrame, lags: int | str, most: int, dummies: Sequence[pd.Period]) -> VarFit:
    if isinstance(lags, str):
        try:
            lags = int(lag_criteria(frame, most, dummies)[lags].idxmin())
        except InputError as error:
            raise InputError(f"Lags up to {most} cannot be compared. {error}") from None
    return fit_var(frame, lags, dummies)


@remembered()
def responses(
    fit: VarFit, identification: Identification, horizon: int, draws: int, level: float, seed: int
) -> Responses:
    periods, size = fit.data.shape
    each_refit = periods * (size * (fit.lags + 1)) ** 2
    most = int(min(_MOST_CELLS / ((horizon + 1 + fit.lags) * size**2), _MOST_WORK / each_refit))
    if draws > most:
        raise InputError(f"A model of this size and horizon allows up to {most:,} draws.", "draws")
    point = impulse_responses(fit.slopes, fit.regression.covariance, identification, horizon)
    try:
        drawn = bootstrap_responses(
            fit, identification, horizon, draws, np.random.default_rng(seed)
        )
    except np.linalg.LinAlgError:
        raise InputError(
            "The sample is too short, or the model too explosive, to be refitted for bands. "
            "Lengthen the period, or use fewer lags or series."
        ) from None
    return Responses(
        sd=np.stack([point, *band(drawn, level)]),
        points=np.stack([per_point(point), *band(per_point(drawn), level)]),
    )


def coefficients_table(fit: VarFit) -> pd.DataFrame:
    parts = {"estimate": fit.regression.coefficients, "std_error": fit.regression.std_errors}
    table = pd.DataFrame({name: part.T.stack() for name, part in parts.items()})
    return table.rename_axis(["equation", "term"]).reset_index()


def responses_table(result: Responses, names: Sequence[str]) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(
        [range(result.sd.shape[1]), names, names], names=["horizon", "shock", "response"]
    )
    values = result.sd.swapaxes(2, 3).reshape(3, -1).T
    return pd.DataFrame(values, index, ["value", "lower", "upper"]).reset_index()


def impact_table(result: Responses, names: Sequence[str]) -> pd.DataFrame:
    """The first series' largest value after a one-point shock in each direction."""
    rows = []
    for shock, name in enumerate(names):
        for direction, sign in (("rise", 1), ("fall", -1)):
            path = sign * result.points[0, :, 0, shock]
            rows.append((name, direction, path.max() + 0.0, int(path.argmax())))
    return pd.DataFrame(rows, columns=["shock", "direction", "peak", "horizon"])
