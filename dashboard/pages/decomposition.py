"""Which of the decomposition page's controls stand open, and which are folded."""

from dataclasses import replace

from dashboard.reports.arrangement import Arrangement, Group

COST_GROUPS = (
    Group("Credit risk", ("product", "ltv", "recovery", "pd_scale")),
    Group("Capital", ("capital_ratio", "cost_of_capital", "risk_weight", "risk_weights")),
    Group("Costs and fees", ("operating_cost_bp", "fee_income_bp")),
    Group("What if", ("pd_multiplier", "funding_shift_bp")),
)

_TERMS = ("fixed_years", "reference_years")
_PRICED = ("components", "changes", "funding", "sensitivity", "products")

CONTROLS = Arrangement(
    main=("date", "ltv", "recovery", "pd_scale", "cost_of_capital"),
    by_tab={
        "changes": ("since", "date", "recovery", "pd_scale"),
        "funding": ("date", "retail_share", "transfer_view", "transfer_years", "funding_shift_bp"),
        "sensitivity": ("date", "range_width", "ltv", "recovery", "cost_of_capital"),
        "losses": ("product", "ltv", "recovery", "pd_scale", "pd_multiplier"),
        "products": ("compare", "since", "date"),
        "margin": ("since", "date", "deposit_share"),
    },
    groups=(
        Group("Ranges", ("ranges",), ("sensitivity",)),
        Group("Funding", (*_TERMS, "retail_share", "transfer_view", "transfer_years"), _PRICED),
        *(replace(group, tabs=_PRICED) for group in COST_GROUPS),
        Group("Slow series", ("carry_months",)),
    ),
)
