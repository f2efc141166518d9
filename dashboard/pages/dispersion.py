"""Which of the dispersion page's controls stand open, and which are folded."""

from dashboard.pages.arrangement import Arrangement, Group

CONTROLS = Arrangement(
    main=("highlight", "date"),
    by_tab={"residual": ("highlight", "date", "ltv", "recovery", "cost_of_capital")},
    groups=(
        Group(
            "Costs",
            (
                "product",
                "ltv",
                "recovery",
                "pd_scale",
                "capital_ratio",
                "cost_of_capital",
                "risk_weight",
            ),
        ),
    ),
)
