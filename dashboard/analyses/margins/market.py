"""A market's models and starting point, published or estimated."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.margins.names import Names
from dashboard.analyses.margins.series import Rates, read_rates
from dashboard.analyses.margins.settings import DEPOSIT_RATES, Settings
from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import (
    BackTest,
    ErrorCorrection,
    Regime,
    back_test,
    fit_error_correction,
    latest_regime,
    looks_posted,
)
from dashboard.compute.pass_through.estimate import rolling_pass_through
from dashboard.compute.pass_through.mortgage import TELLING_HIBOR
from dashboard.compute.statistics import normal_range
from dashboard.library.dataset import Dataset
from dashboard.library.published import hkma, hkma_models
from dashboard.library.views import View
from dashboard.work.cache import digest, memoize

_RECENT_MONTHS = 60


@dataclass(frozen=True)
class Market:
    models: Mapping[str, ErrorCorrection]
    rates: Rates
    premium_bp: Mapping[str, float]
    """Its `current` level, and its `mean`, `lower` and `upper` bound outside the crisis."""
    names: Names
    fingerprint: str
    regime: Regime | None = None
    """Where the models' sample starts, if that is after the start of the period."""
    by_regime: bool = False
    """Whether the latest regime was looked for."""

    @property
    def history(self) -> pd.DataFrame:
        """The view's whole period."""
        return self.rates.frame

    @cached_property
    def sample(self) -> pd.DataFrame:
        """The months on which the models are fitted."""
        return self.history.loc[self.regime.start :] if self.regime else self.history

    @cached_property
    def telling(self) -> pd.Series:
        """The rates by which a deposit rate is judged: today's or, while rates are near zero,
        those of HIBOR's recent peak."""
        recent = self.history.iloc[-_RECENT_MONTHS:]
        hibor = recent["hibor"].to_numpy()
        return recent.iloc[hibor.argmax() if hibor[-1] < TELLING_HIBOR <= hibor.max() else -1]

    @cached_property
    def posted(self) -> list[str]:
        """The deposit rates that are too low to be what banks pay for funds."""
        rates = self.telling
        return [
            role
            for role in DEPOSIT_RATES
            if role in rates
            and looks_posted(rates[role], rates["hibor"], all_deposits=role == DEPOSIT_RATES[1])
        ]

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

    def arguments(
        self, role: str, frame: pd.DataFrame
    ) -> tuple[pd.Series, pd.Series, pd.Series, pd.Series, int]:
        """The rate, HIBOR, LIBOR, the crisis and the lags, to estimate a model again on `frame`."""
        crisis, lags = self.rates.crisis[frame.index], len(self.models[role].lags)
        return frame[role], frame["hibor"], frame["libor"], crisis, lags


def market_of(view: View, settings: Settings, data: Dataset) -> Market:
    """The published model is Hong Kong's, so it keeps Hong Kong's names."""
    if settings.model == "published":
        return published_market()
    rates = read_rates(settings, data)
    names = Names(view.labels, {"hibor": settings.local_label, "libor": settings.anchor_label})
    if rates.splice:
        names.splice()
    lags = settings.lags if isinstance(settings.lags, int) else None
    by_regime = settings.regime == "latest" or (settings.regime == "auto" and not view.start)
    return _estimate(rates, names, lags, settings.method == "two_step", by_regime)


@cache
def published_market() -> Market:
    month = pd.PeriodIndex([hkma()["month"]], freq="M")
    rates = Rates(pd.DataFrame([hkma()["levels"]], month), pd.Series(False, month))
    return Market(hkma_models(), rates, hkma()["premium_bp"], Names(), "published")


@memoize(24)
def rolling(market: Market, role: str, window: int) -> pd.DataFrame:
    return rolling_pass_through(*market.arguments(role, market.history), window)


@memoize()
def back_tested(market: Market, horizon: int, latest: int | None = None) -> BackTest:
    """The same for every seed and number of draws that the view sets."""
    lending = market.models["lending_rate"].fit
    return back_test(
        market.history,
        market.rates.crisis,
        {role: len(model.lags) for role, model in market.models.items()},
        horizon,
        np.random.default_rng(0),
        by_regime=market.by_regime,
        two_step=lending is not None and "hibor" not in lending.regressors,
        latest=latest,
    )


@memoize()
def _estimate(
    rates: Rates, names: Names, lags: int | None, two_step: bool, by_regime: bool
) -> Market:
    def fitted(frame: pd.DataFrame) -> dict[str, ErrorCorrection]:
        models, drivers = {}, (frame["hibor"], frame["libor"], rates.crisis[frame.index])
        for role in frame.columns[2:]:
            try:
                models[role] = fit_error_correction(frame[role], *drivers, lags, two_step)
            except InputError as error:
                raise InputError(f"{names[role]}: {error}") from None
        return models

    frame, calm = rates.frame, rates.premium_bp
    assert calm is not None
    lower, upper = normal_range(calm)
    now = 100 * (frame["hibor"] - frame["libor"]).iloc[-1]
    marks = {"current": now, "mean": calm.mean(), "lower": lower, "upper": upper}
    key = digest(rates, names, lags, two_step, by_regime)
    series = (frame["lending_rate"], frame["hibor"], frame["libor"], rates.crisis)
    if by_regime and (regime := latest_regime(*series)):
        with suppress(InputError):  # a deposit rate may not have moved since
            return Market(fitted(frame.loc[regime.start :]), rates, marks, names, key, regime, True)
    return Market(fitted(frame), rates, marks, names, key, None, by_regime)
