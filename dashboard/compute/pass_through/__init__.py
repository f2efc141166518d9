"""How retail rates follow a pegged currency's interbank rate, and the mortgage margin between them.

After Wong, Fung, Fong and Hui (2005), Hong Kong Monetary Authority Research Memorandum 05/2005.
Whatever the currency, `hibor` is the local interbank rate and `libor` that of the anchor.
"""

from dashboard.compute.pass_through.estimate import MAX_LAGS, fit_error_correction
from dashboard.compute.pass_through.model import ErrorCorrection, simulate
from dashboard.compute.pass_through.mortgage import net_margin_bp

__all__ = ["MAX_LAGS", "ErrorCorrection", "fit_error_correction", "net_margin_bp", "simulate"]
