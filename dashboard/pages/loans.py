"""Which of the loan pricing page's controls stand open, and which are folded."""

from dashboard.analyses.loans.selection import FILTERS
from dashboard.reports.arrangement import Arrangement, Group

_SLIDERS = ("cost_of_equity", "fee_ratio", "cost_ratio")

CONTROLS = Arrangement(
    main=_SLIDERS,
    by_tab={
        "headline": (*_SLIDERS, "weighting"),
        "loans": (*_SLIDERS, "rank_by", "columns"),
        "capital": ("capital_method", "allocation", "irb_class"),
    },
    groups=(
        Group("Filters", FILTERS),
        Group("Funding", ("funding", "curve", "curve_file", "deposit_rates", "ftp_view")),
        Group("PD and LGD", ("assumptions", "assumptions_by", "transitions", "rating_scale")),
        Group("Fees and repayment", ("ratios", "repayment", "payments_per_year", "zero_rates")),
        Group(
            "Capital",
            (
                "capital_method",
                "allocation",
                "irb_class",
                "stock",
                "loading",
                "loading_file",
                "factor_correlation",
                "factor_correlation_file",
                "confidence",
                "trials",
                "seed",
            ),
        ),
        Group("What if", ("pd_multiplier", "stress_capital", "funding_shift_bp", "curve_shift_bp")),
        Group("Currency and one loan", ("currency", "loan"), tabs=("loans",)),
        Group("Confidentiality", ("confidential", "min_lenders", "max_share")),
    ),
)
