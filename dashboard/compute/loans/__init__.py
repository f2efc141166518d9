"""Loan pricing after Mateus and Pinheiro (2021), "Bank pricing of corporate loans".

Rates, ratios and probabilities in this package are plain fractions, and time is in years.
"""

from dashboard.compute.loans.capital import Allocation, allocate
from dashboard.compute.loans.curves import Curves, checked_transitions, scaled_pd
from dashboard.compute.loans.factors import Factors
from dashboard.compute.loans.irb import corporate_capital, retail_capital
from dashboard.compute.loans.losses import Portfolio
from dashboard.compute.loans.portfolios import Capital, Exposures, Simulation, economic_capital
from dashboard.compute.loans.rates import Book, Rates, break_even_rates, cash_flows, loan_rates
from dashboard.compute.loans.returns import Returns, equity_return, horizon_weights
from dashboard.compute.loans.schedules import Contracts, Runoff
from dashboard.compute.loans.weighted_fit import WeightedFit, fit_weighted

__all__ = [
    "Allocation",
    "Book",
    "Capital",
    "Contracts",
    "Curves",
    "Exposures",
    "Factors",
    "Portfolio",
    "Rates",
    "Returns",
    "Runoff",
    "Simulation",
    "WeightedFit",
    "allocate",
    "break_even_rates",
    "cash_flows",
    "checked_transitions",
    "corporate_capital",
    "economic_capital",
    "equity_return",
    "fit_weighted",
    "horizon_weights",
    "loan_rates",
    "retail_capital",
    "scaled_pd",
]
