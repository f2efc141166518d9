"""Which of the scenario page's controls stand open, and which are folded."""

from dashboard.analyses.scenario.settings import SHOCKS
from dashboard.reports.arrangement import Arrangement, Group

_START = ("preset", "episode", "scenario_file", "scenario_name", "file_paths")
_MATCHING = ("scenario_columns", "scenario_from", "potential_growth")
_DETAILS = ("episode_rule", "quarters", "rate_floor", "deposit_floor", "path_basis")
_LINKS = ("pd_link", "policy_link", "premium_link", "spread_link", "tracking_link")

CONTROLS = Arrangement(
    main=(*_START, "potential_growth", *SHOCKS),
    by_tab={
        "paths": (*_START, *_MATCHING, "path_basis", "gap_shock", "rate_shock_bp"),
        "compare": ("compare_with", *_START),
        "links": _LINKS,
    },
    groups=(
        Group(
            "Scenario",
            (*_START, *_MATCHING, *SHOCKS, *_DETAILS),
        ),
        Group("Balance sheet", ("loans", "mortgage_share", "profit", "tier1", "unit")),
        Group(
            "Links",
            (
                *_LINKS,
                "pricing_window",
                "wholesale_share",
                "refinancing_months",
                "write_off_scale",
                "okun",
                "gap_series",
                "rate_series",
            ),
        ),
    ),
    path_tab="paths",
)
