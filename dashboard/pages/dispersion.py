"""Which of the dispersion page's controls stand open, and which are folded."""

from dashboard.pages.decomposition import COST_GROUPS
from dashboard.reports.arrangement import Arrangement, Group

_CHOICE = ("products", "terms", "segments", "quote", "date", "highlight")
_SECRECY = ("confidential", "min_lenders", "max_share")
_SAMPLE = ("lenders", "excluded", "balanced", "weighted", "merge_renamed", "keep_totals")

CONTROLS = Arrangement(
    main=(*_CHOICE, "over", "weighted", *_SECRECY),
    by_tab={
        "residual": (*_CHOICE, "over", "recovery", "cost_of_capital", *_SECRECY),
        "width": (*_CHOICE[:-1], "balanced", "weighted", "turnover_bp", *_SECRECY),
        "standing": (*_CHOICE, "pack_reach", "watch_periods", *_SECRECY),
    },
    groups=(
        Group("Lenders", (*_SAMPLE, "turnover_bp")),
        Group("Funding", ("retail_share", "carry_months")),
        *COST_GROUPS,
    ),
)
