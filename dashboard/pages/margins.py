"""Which of the margins page's controls stand open, and which are folded."""

from dashboard.pages.arrangement import Arrangement, Group

CONTROLS = Arrangement(
    main=("libor_change_bp", "premium_target_bp", "months"),
    groups=(
        Group(
            "Pricing and costs",
            (
                "new_discount_bp",
                "portfolio_discount_bp",
                "acquiring_cost_bp",
                "operating_cost_bp",
                "credit_cost_bp",
            ),
        ),
        Group("Model", ("model", "lags", "crisis")),
    ),
)
