"""Each bank's capital through a scenario. Histories are quarters by banks, NaN where absent."""

from dashboard.compute.banks.backtest import BackTest, back_test, rank_correlation, sharpest_rise
from dashboard.compute.banks.betas import Betas, estimate_betas, shrink
from dashboard.compute.banks.capital import Banks, Policy, Projection, project, provisions
from dashboard.compute.banks.losses import (
    FEWEST_QUARTERS,
    loss_multiples,
    mean_of_known,
    relative_risk,
    system_loss_rate,
    worst_run,
    write_offs,
)

__all__ = [
    "FEWEST_QUARTERS",
    "BackTest",
    "Banks",
    "Betas",
    "Policy",
    "Projection",
    "back_test",
    "estimate_betas",
    "loss_multiples",
    "mean_of_known",
    "project",
    "provisions",
    "rank_correlation",
    "relative_risk",
    "sharpest_rise",
    "shrink",
    "system_loss_rate",
    "worst_run",
    "write_offs",
]
