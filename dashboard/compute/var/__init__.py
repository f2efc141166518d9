"""y(t) = c + Σ A_j y(t−j) + Σ d_i D_i(t) + u(t): Hoggarth, Sorensen and Zicchino (2005)."""

from dashboard.compute.var.bootstrap import band, bootstrap_models
from dashboard.compute.var.decompose import history, variance_shares
from dashboard.compute.var.estimate import Model, VarFit, fit_var, lag_criteria
from dashboard.compute.var.forecast import (
    Forecast,
    baseline_forecast,
    conditional_forecast,
    forecast_draws,
)
from dashboard.compute.var.projections import local_projection
from dashboard.compute.var.responses import impact_matrix, impulse_responses, per_point
from dashboard.compute.var.reverse import ReverseStress, reverse_stress
from dashboard.compute.var.scale import Scale
from dashboard.compute.var.screening import largest_outlier, largest_shift, seasonality

__all__ = [
    "Forecast",
    "Model",
    "ReverseStress",
    "Scale",
    "VarFit",
    "band",
    "baseline_forecast",
    "bootstrap_models",
    "conditional_forecast",
    "fit_var",
    "forecast_draws",
    "history",
    "impact_matrix",
    "impulse_responses",
    "lag_criteria",
    "largest_outlier",
    "largest_shift",
    "local_projection",
    "per_point",
    "reverse_stress",
    "seasonality",
    "variance_shares",
]
