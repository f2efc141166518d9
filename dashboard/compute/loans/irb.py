"""Capital by the Basel internal-ratings-based formula, per unit of exposure.

K = LGD × (Φ((Φ⁻¹(PD) + √R Φ⁻¹(0.999)) / √(1 − R)) − PD) × maturity adjustment

From the Basel Framework in force since 2023: CRE31.5 and CRE31.16, with the PD floor of CRE32.4
and CRE32.58, and the maturity of CRE32.46 and CRE32.47.
"""

import numpy as np

PD_FLOOR = 0.0005


def corporate_capital(pd: np.ndarray, lgd: np.ndarray, maturity: np.ndarray) -> np.ndarray:
    """R falls from 0.24 to 0.12 as the PD rises. Maturity counts from one to five years.

    `pd` (over one year), `lgd` and the result are fractions, and `maturity` is in years.
    """
    pd = np.maximum(pd, PD_FLOOR)
    slope = (0.11852 - 0.05478 * np.log(pd)) ** 2
    adjustment = (1 + (np.clip(maturity, 1, 5) - 2.5) * slope) / (1 - 1.5 * slope)
    return lgd * _unexpected(pd, 0.24, 0.12, 50) * adjustment


def retail_capital(pd: np.ndarray, lgd: np.ndarray) -> np.ndarray:
    """For "other retail": R falls from 0.16 to 0.03, and maturity does not count.

    `pd` (over one year), `lgd` and the result are fractions.
    """
    return lgd * _unexpected(np.maximum(pd, PD_FLOOR), 0.16, 0.03, 35)


def _unexpected(pd: np.ndarray, safest: float, riskiest: float, decay: float) -> np.ndarray:
    from scipy.special import ndtr, ndtri

    correlation = safest + (riskiest - safest) * np.expm1(-decay * pd) / np.expm1(-decay)
    return ndtr((ndtri(pd) + np.sqrt(correlation) * ndtri(0.999)) / np.sqrt(1 - correlation)) - pd
