"""How often the bands would have held: each is made again from the data of its day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.pass_through.estimate import regressors
from dashboard.compute.pass_through.model import simulate
from dashboard.compute.pass_through.regimes import latest_regime
from dashboard.compute.pass_through.uncertainty import Equation, draw_equations

FIRST_ORIGIN_MONTHS = 60
_EVERY_MONTHS = 3
_DRAWS = 400


@dataclass(frozen=True)
class BackTest:
    origins: pd.PeriodIndex
    """The last month of each sample."""
    starts: pd.PeriodIndex
    """The first."""
    simulated: Mapping[str, np.ndarray]
    """For `hibor` and each modelled rate, in per cent at the horizon: draws by origins."""
    actual: Mapping[str, np.ndarray]


def back_test_origins(months: int, horizon: int) -> range:
    """Positions in a sample of this many months: one a quarter, back from the latest."""
    return range(months - 1 - horizon, FIRST_ORIGIN_MONTHS - 2, -_EVERY_MONTHS)[::-1]


def back_test(
    rates: pd.DataFrame,
    crisis: pd.Series,
    lags: Mapping[str, int],
    horizon: int,
    rng: np.random.Generator,
    *,
    by_regime: bool = True,
    two_step: bool = False,
    latest: int | None = None,
) -> BackTest:
    """Fit the models up to each origin, and run them on the LIBOR and premium that followed.

    `rates` is monthly, with `hibor`, `libor` and each rate that `lags` names, `lending_rate`
    among them. With `by_regime`, each sample starts at the latest regime as it then appeared.
    An origin is left out if its horizon holds a month of the crisis, as no scenario does.
    With `latest`, only so many of the last origins are run, and they give what they do among all.
    """
    hibor, libor = rates["hibor"], rates["libor"]
    levels = {role: column.to_numpy() for role, column in rates.items()}
    designs = {
        role: regressors(rates[role], hibor, libor, crisis, count, -1)
        for role, count in lags.items()
    }
    arrays = {role: (list(x), x.to_numpy()) for role, x in designs.items()}
    origins = [
        last
        for last in back_test_origins(len(rates), horizon)
        if not crisis.to_numpy()[last + 1 : last + 1 + horizon].any()
    ][-(latest or 0) :]
    generators = rng.spawn(len(origins))[::-1]
    firsts, simulated = [], {role: np.empty((_DRAWS, len(origins))) for role in lags}
    for column, last in enumerate(origins):
        known = (x.iloc[: last + 1] for x in (rates["lending_rate"], hibor, libor, crisis))
        regime = latest_regime(*known) if by_regime else None
        firsts.append(regime.start.ordinal - rates.index[0].ordinal if regime else 0)
        sample, ahead = slice(firsts[-1], last + 1), slice(last, last + 1 + horizon)
        equations = {
            role: _equation(
                terms, x[sample], levels[role][sample], levels["hibor"][sample], two_step
            )
            for role, (terms, x) in arrays.items()
        }
        drivers = levels["libor"][ahead], (levels["hibor"] - levels["libor"])[ahead]
        for role, x in draw_equations(equations, horizon, _DRAWS, generators[column]).items():
            paths = simulate(x.coefficients, levels[role][sample], *drivers, x.shocks)
            simulated[role][:, column] = paths[:, -1]
    actual = {role: levels[role][np.array(origins, int) + horizon] for role in ("hibor", *lags)}
    simulated["hibor"] = actual["hibor"][None, :]
    return BackTest(rates.index[origins], rates.index[firsts], simulated, actual)


def _equation(
    terms: list[str], design: np.ndarray, rate: np.ndarray, hibor: np.ndarray, two_step: bool
) -> Equation:
    """`fit_error_correction` on plain arrays: a back-test fits hundreds of models."""
    skipped = 1 + sum(term.startswith("lag") for term in terms)
    columns, change = (
        dict(zip(terms, design[skipped:].T, strict=True)),
        np.diff(rate)[skipped - 1 :],
    )
    if "crisis" in columns and not columns["crisis"].any():
        del columns["crisis"]
    given = {}
    if two_step:
        given["long_run"] = np.polyfit(hibor, rate, 1)[0]
        columns["adjustment"] = columns["adjustment"] - given["long_run"] * columns.pop("hibor")
    x = np.column_stack(list(columns.values()))
    b = np.linalg.lstsq(x, change)[0]
    return Equation(dict(zip(columns, b, strict=True)) | given, list(columns), x, change - x @ b)
