"""Which of the stress page's controls stand open, and which are folded."""

from dashboard.pages.arrangement import Arrangement, Group

CONTROLS = Arrangement(
    main=("shock", "response", "size", "size_unit", "direction"),
    by_tab={"drivers": ("lags", "dummies", "horizon"), "scenario": ("horizon",)},
    path_tab="scenario",
    groups=(
        Group("Model", ("identification", "lags", "max_lags", "dummies", "horizon")),
        Group("Bands", ("level", "draws", "seed")),
    ),
)
