"""Fund transfer pricing: the seven cases of Dermine (2013), and their sum for a product.

Rates, shares and probabilities are plain ratios here (0.03 for 3%), and time is in years.
"""

from dashboard.compute.ftp.asset_risk import Funding
from dashboard.compute.ftp.buffer import Buffer, BufferedProfit, economic_profit
from dashboard.compute.ftp.curve import Curve
from dashboard.compute.ftp.layers import AddOns, Position
from dashboard.compute.ftp.matched import Ladder, MarginSplit, ladder, split_margin
from dashboard.compute.ftp.own_credit import RiskyBank
from dashboard.compute.ftp.separation import Lines, Optimum
from dashboard.compute.ftp.sticky import (
    PersistenceFit,
    Sticky,
    effective_maturity,
    estimate_persistence,
    run_off,
)

__all__ = [
    "AddOns",
    "Buffer",
    "BufferedProfit",
    "Curve",
    "Funding",
    "Ladder",
    "Lines",
    "MarginSplit",
    "Optimum",
    "PersistenceFit",
    "Position",
    "RiskyBank",
    "Sticky",
    "economic_profit",
    "effective_maturity",
    "estimate_persistence",
    "ladder",
    "run_off",
    "split_margin",
]
