"""The spread of prices across lenders. Arrays are periods by lenders, NaN where one is absent."""

from dashboard.compute.dispersion.outliers import outside_pack, run_lengths
from dashboard.compute.dispersion.quantiles import QUANTILES, mean
from dashboard.compute.dispersion.turnover import Turnover, balanced

__all__ = ["QUANTILES", "Turnover", "balanced", "mean", "outside_pack", "run_lengths"]
