"""A market's models and starting point, published or estimated."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.margins.names import Names
from dashboard.analyses.margins.series import Rates, read_rates
from dashboard.analyses.margins.settings import Settings
from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import ErrorCorrection, fit_error_correction
from dashboard.compute.pass_through.estimate import rolling_pass_through
from dashboard.compute.statistics import normal_range
from dashboard.library.dataset import Dataset
from dashboard.library.published import hkma, hkma_models
from dashboard.library.views import View
from dashboard.work.cache import digest, memoize


@dataclass(frozen=True)
class Market:
    models: Mapping[str, ErrorCorrection]
    rates: Rates
    premium_bp: Mapping[str, float]
    """Its `current` level, and its `mean`, `lower` and `upper` bound outside the crisis."""
    names: Names
    fingerprint: str

    @property
    def history(self) -> pd.DataFrame:
        return self.rates.frame

    @cached_property
    def month(self) -> pd.Period:
        """The last observed, which is a scenario's month 0."""
        return self.history.index[-1]

    @cached_property
    def levels(self) -> dict[str, np.ndarray]:
        """The history's columns, which every simulation starts from."""
        return {role: column.to_numpy() for role, column in self.history.items()}

    @property
    def published(self) -> bool:
        return self.models["lending_rate"].fit is None

    def arguments(self, role: str) -> tuple[pd.Series, pd.Series, pd.Series, pd.Series, int]:
        """The rate, HIBOR, LIBOR, the crisis and the lags, to estimate a model again."""
        frame, lags = self.history, len(self.models[role].lags)
        return frame[role], frame["hibor"], frame["libor"], self.rates.crisis, lags


def market_of(view: View, settings: Settings, data: Dataset) -> Market:
    """The published model is Hong Kong's, so it keeps Hong Kong's names."""
    if settings.model == "published":
        return published_market()
    rates = read_rates(settings, data)
    names = Names(view.labels, {"hibor": settings.local_label, "libor": settings.anchor_label})
    if rates.splice:
        names.splice()
    lags = settings.lags if isinstance(settings.lags, int) else None
    return _estimate(rates, names, lags, settings.method == "two_step")


@cache
def published_market() -> Market:
    month = pd.PeriodIndex([hkma()["month"]], freq="M")
    rates = Rates(pd.DataFrame([hkma()["levels"]], month), pd.Series(False, month))
    return Market(hkma_models(), rates, hkma()["premium_bp"], Names(), "published")


@memoize(24)
def rolling(market: Market, role: str, window: int) -> pd.DataFrame:
    return rolling_pass_through(*market.arguments(role), window)


@memoize()
def _estimate(rates: Rates, names: Names, lags: int | None, two_step: bool) -> Market:
    frame, models = rates.frame, {}
    for role in frame.columns[2:]:
        try:
            models[role] = fit_error_correction(
                frame[role], frame["hibor"], frame["libor"], rates.crisis, lags, two_step
            )
        except InputError as error:
            raise InputError(f"{names[role]}: {error}") from None
    premium = 100 * (frame["hibor"] - frame["libor"])
    calm = premium[~rates.crisis]
    lower, upper = normal_range(calm)
    marks = {"current": premium.iloc[-1], "mean": calm.mean(), "lower": lower, "upper": upper}
    return Market(models, rates, marks, names, digest(rates, names, lags, two_step))
