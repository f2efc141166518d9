"""A market's models and starting point, published or estimated, and scenarios run through them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import (
    ErrorCorrection,
    fit_error_correction,
    net_margin_bp,
    simulate,
)
from dashboard.library.dataset import Dataset
from dashboard.library.published import hkma, hkma_models
from dashboard.reports.cache import remembered
from dashboard.reports.margins.settings import LABELS, Settings
from dashboard.reports.model import Notice

FUNDING = {
    "hibor": "hibor",
    "time_deposits": "time_deposit_rate",
    "deposit_mix": "effective_deposit_rate",
}
"""Each source of funding, and the rate that it costs."""


@dataclass(frozen=True)
class Market:
    models: Mapping[str, ErrorCorrection]
    history: pd.DataFrame
    premium_bp: Mapping[str, float]
    """Its `current` level, `mean` and `upper` bound."""
    notices: Sequence[Notice] = ()

    def paths(self, libor_change_bp: float, premium_target_bp: float, months: int) -> pd.DataFrame:
        """LIBOR and the premium move in equal monthly steps, and the modelled rates follow."""
        last = self.history.iloc[-1]
        libor = last["libor"] + np.linspace(0, libor_change_bp / 100, months + 1)
        premium = np.linspace(last["hibor"] - last["libor"], premium_target_bp / 100, months + 1)
        rates = {
            role: simulate(model, self.history[role].tolist(), libor, premium)
            for role, model in self.models.items()
        }
        market = {"libor": libor, "premium": premium, "hibor": libor + premium}
        return pd.DataFrame(market | rates).rename_axis("month")


def net_margins(paths: pd.DataFrame, settings: Settings) -> dict[tuple[str, str], pd.Series]:
    """Month by month, for each book and source of funding. Only deposits cost to acquire."""
    discounts = {"new": settings.new_discount_bp, "portfolio": settings.portfolio_discount_bp}
    costs = settings.operating_cost_bp + settings.credit_cost_bp
    return {
        (book, funding): net_margin_bp(
            paths["lending_rate"],
            paths[rate],
            discount + costs + (0 if funding == "hibor" else settings.acquiring_cost_bp),
        )
        for book, discount in discounts.items()
        for funding, rate in FUNDING.items()
        if rate in paths
    }


def published_market() -> Market:
    levels = pd.DataFrame([hkma()["levels"]], index=pd.PeriodIndex([hkma()["month"]], freq="M"))
    return Market(hkma_models(), levels, hkma()["premium_bp"])


def estimated_market(settings: Settings, data: Dataset) -> Market:
    if not data.has("hibor"):
        raise InputError(
            "An estimated model needs the series hibor, libor, lending_rate and a deposit rate. "
            "Pick a view that has them.",
            "model",
        )
    if data.frequency != "monthly":
        raise InputError('The margin models are monthly. Set frequency = "monthly" in the view.')
    deposits = filter(data.has, ("time_deposit_rate", "effective_deposit_rate"))
    history = data.complete(["hibor", "libor", "lending_rate", *deposits])
    crisis = pd.Series(False, index=history.index)
    if settings.crisis:
        first = data.period(settings.crisis[0], "crisis")
        last = data.period(settings.crisis[-1], "crisis", last=True)
        if len(settings.crisis) > 2 or first > last:
            raise InputError("Give the crisis as its first month, then its last.", "crisis")
        crisis.loc[first:last] = True
    return _estimate(history, crisis, settings.lags, bool(settings.crisis))


@remembered()
def _estimate(history: pd.DataFrame, crisis: pd.Series, lags: int | str, dated: bool) -> Market:
    models, notices = {}, []
    for role in history.columns[2:]:
        try:
            model = models[role] = fit_error_correction(
                history[role],
                history["hibor"],
                history["libor"],
                crisis,
                lags if isinstance(lags, int) else None,
            )
        except InputError as error:
            raise InputError(f"{LABELS[role]}: {error}") from None
        if model.estimates["adjustment"] > -2 * model.std_errors["adjustment"]:
            text = (
                f"The {LABELS[role].lower()} shows no reliable pull back towards HIBOR in this "
                "sample, so its path is uncertain. Try another period."
            )
            notices.append(Notice(text))
    if dated and "crisis" not in models["lending_rate"].estimates:
        notices.append(
            Notice("The crisis is outside the fitted months, so it has no dummy.", "note")
        )
    premium = 100 * (history["hibor"] - history["libor"])
    calm = premium[~crisis]
    marks = {
        "current": premium.iloc[-1],
        "mean": calm.mean(),
        "upper": calm.mean() + 1.96 * calm.std(),
    }
    return Market(models, history, marks, notices)
