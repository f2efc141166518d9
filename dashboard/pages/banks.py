"""Which of the banks page's controls stand open, and which are folded."""

from dashboard.reports.arrangement import Arrangement, Group

_MAIN = ("scenario", "severity", "profit_haircut", "payout", "hurdle")
_PROJECTED = ("capital", "ranking", "bank")

CONTROLS = Arrangement(
    main=_MAIN,
    by_tab={
        "ranking": ("scenario", "severity", "profit_haircut", "hurdle", "buffer_banks", "buffer"),
        "bank": ("bank", *_MAIN[1:]),
        "rates": ("rate_shock_bp", "beta_shrinkage"),
        "backtest": ("fit_to", "test_quarters", "persistence"),
    },
    groups=(
        Group("Scenario", ("scenario", "path.", "quarters"), _PROJECTED),
        Group(
            "Profit and losses",
            ("payout", "tax_rate", "rwa_growth", "persistence", "provision_quarters", "buffer"),
            _PROJECTED,
        ),
        Group("Returns", ("mergers", "flows_per", "amounts", "currency")),
        Group("Confidential mode", ("confidential", "min_lenders", "max_share")),
    ),
)
