"""How retail rates follow a pegged currency's interbank rate, and the mortgage margin between them.

After Wong, Fung, Fong and Hui (2005), Hong Kong Monetary Authority Research Memorandum 05/2005.
Whatever the currency, `hibor` is the local interbank rate and `libor` that of the anchor.
"""

from dashboard.compute.pass_through.coverage import BackTest, back_test
from dashboard.compute.pass_through.cycles import PhaseTest, compare_phases, tightening
from dashboard.compute.pass_through.estimate import (
    MAX_LAGS,
    equal_long_run,
    fit_error_correction,
    rolling_pass_through,
)
from dashboard.compute.pass_through.integration import cointegration, dickey_fuller
from dashboard.compute.pass_through.lead_lag import cross_correlations, granger
from dashboard.compute.pass_through.model import ErrorCorrection, pass_through, simulate
from dashboard.compute.pass_through.mortgage import (
    capped_legs,
    looks_posted,
    net_margin_bp,
    rebate_cost_bp,
)
from dashboard.compute.pass_through.regimes import Regime, latest_regime
from dashboard.compute.pass_through.rounding import rounding_corners

__all__ = [
    "MAX_LAGS",
    "BackTest",
    "ErrorCorrection",
    "PhaseTest",
    "Regime",
    "back_test",
    "capped_legs",
    "cointegration",
    "compare_phases",
    "cross_correlations",
    "dickey_fuller",
    "equal_long_run",
    "fit_error_correction",
    "granger",
    "latest_regime",
    "looks_posted",
    "net_margin_bp",
    "pass_through",
    "rebate_cost_bp",
    "rolling_pass_through",
    "rounding_corners",
    "simulate",
    "tightening",
]
