"""Which of the decomposition page's controls stand open, and which are folded."""

from dashboard.pages.arrangement import Arrangement, Group

CONTROLS = Arrangement(
    main=("ltv", "recovery", "pd_scale", "capital_ratio", "cost_of_capital"),
    groups=(Group("Product", ("product", "risk_weight")), Group("Headline", ("date",))),
)
