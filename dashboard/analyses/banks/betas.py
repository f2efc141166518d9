"""Each bank's income and expense betas: given in the returns, or estimated from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.banks.sample import Sample
from dashboard.compute.banks import Betas, estimate_betas, mean_of_known, shrink
from dashboard.compute.banks.betas import LAGS
from dashboard.work.cache import memoize

SIDES = ("income", "expense")


@dataclass(frozen=True, eq=False)
class BankBetas:
    """By side, arrays over all the banks in the returns."""

    used: dict[str, np.ndarray]
    """A bank with none of its own has the others' mean."""
    own: dict[str, Betas]
    """Before shrinking."""
    given: np.ndarray
    """By bank, whether the returns give both."""

    @property
    def net(self) -> np.ndarray:
        return self.used["income"] - self.used["expense"]

    @property
    def estimated(self) -> np.ndarray:
        return ~self.given & ~np.isnan(self.own["income"].estimate + self.own["expense"].estimate)


def can_estimate(sample: Sample) -> bool:
    return sample.has("interest_income", "interest_expense", "assets") and sample.date is not None


def betas_of(
    sample: Sample, policy_rate: pd.Series | None, shrinkage: float | None
) -> BankBetas | None:
    """None unless both sides are known for some bank: one alone would misstate the margin."""
    rates = None
    if policy_rate is not None and (quarters := sample.quarters) is not None:
        rates = policy_rate.reindex(pd.period_range(quarters[0] - LAGS, quarters[-1])).to_numpy()
    return _betas(sample, rates if can_estimate(sample) else None, shrinkage)


@memoize()
def _betas(sample: Sample, rates: np.ndarray | None, shrinkage: float | None) -> BankBetas | None:
    used, own, given = {}, _estimates(sample, rates), np.ones(len(sample.returns.names), bool)
    for side in SIDES:
        told = sample.latest(f"{side}_beta")
        betas = np.where(np.isnan(told), shrink(own[side], shrinkage), told)
        used[side] = np.where(np.isnan(betas), mean_of_known(betas[:, None]), betas)
        given &= ~np.isnan(told)
    betas_known = not np.isnan(used["income"] + used["expense"]).any()
    return BankBetas(used, own, given) if betas_known else None


@memoize()
def _estimates(sample: Sample, rates: np.ndarray | None) -> dict[str, Betas]:
    if rates is None:
        return dict.fromkeys(SIDES, Betas(*np.full((2, len(sample.returns.names)), np.nan)))
    assets = sample.history("assets")
    usable = (assets > 0) & ((sample.jumps == 1) | (not sample.scale_mergers))
    assets = np.where(usable, assets, np.nan)
    return {x: estimate_betas(400 * sample.history(f"interest_{x}") / assets, rates) for x in SIDES}
