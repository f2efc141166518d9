"""Which of the margins page's controls stand open, and which are folded."""

from dashboard.reports.arrangement import Arrangement, Group

_SHOCKS = ("libor_change_bp", "premium_target_bp", "months")
_MODEL = ("model", "regime", "method", "lags", "crisis")
_PRODUCT = ("product", "new_discount_bp", "hibor_spread_bp", "cap_discount_bp", "cash_rebate")

CONTROLS = Arrangement(
    main=(*_SHOCKS, "interbank_share"),
    by_tab={
        "scenarios": (
            "libor_change_bp",
            "first_premium_bp",
            "premium_target_bp",
            "third_premium_bp",
            "book",
        ),
        "break_even": (*_SHOCKS, "book", "funding"),
        "pricing": _PRODUCT,
        "history": ("crisis", "splice_date"),
        "model": _MODEL,
        "stability": ("window_months", "lags", "crisis"),
        "back_test": ("months", "level", "regime"),
        "paper": (),
        "tests": ("lags", "crisis"),
    },
    groups=(
        Group(
            "Scenario",
            (*_SHOCKS, "move_months", "libor_path_bp", "premium_mean", "book", "funding"),
        ),
        Group("Pricing", (*_PRODUCT, "rebate_years", "portfolio_discount_bp", "capped_share")),
        Group(
            "Funding and costs",
            (
                "interbank_share",
                "time_deposit_share",
                "composite_rate",
                "composite_pass_through",
                "deposits_paid",
                "deposit_floor",
                "acquiring_cost_bp",
                "operating_cost_bp",
                "credit_cost_bp",
            ),
        ),
        Group("Model", (*_MODEL, "window_months", "level", "draws", "seed")),
        Group(
            "Names and splice", ("local_label", "anchor_label", "splice_date", "fallback_spread_bp")
        ),
    ),
)
