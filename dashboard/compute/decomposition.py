"""rate = funding + expected loss + capital charge + residual, all in per cent a year.

Button, Pezzini and Rossiter (2010), "Understanding the price of new lending to households".
"""

import numpy as np
import pandas as pd


def loss_given_default(recovery: float, loan_to_value: float = 100.0) -> float:
    """LGD = max(0, 1 − recovery / LTV), as a share: equation 3. Unsecured, LTV is 100%."""
    return max(0.0, 1.0 - recovery / loan_to_value)


def standard_risk_weights(periods: pd.PeriodIndex, loan_to_value: float | None) -> pd.Series:
    """Basel I to the end of 2006, then Basel II's standardised weights. No LTV means unsecured."""
    if loan_to_value is None:
        return pd.Series(100.0, index=periods)
    return pd.Series(np.where((periods.year >= 2007) & (loan_to_value < 80), 35.0, 50.0), periods)


def capital_charge(capital_ratio: float, risk_weight: pd.Series, cost: float) -> pd.Series:
    """Capital ratio × risk weight × cost of capital: equation 4."""
    return capital_ratio * risk_weight * cost / 100**2


def decompose(rate: pd.Series, costs: pd.DataFrame) -> pd.DataFrame:
    """The rate, its costs, and the residual that is left. A missing cost leaves it missing."""
    residual = rate - costs.sum(axis=1, skipna=False)
    return pd.concat([rate.rename("rate"), costs, residual.rename("residual")], axis=1)
