"""Which of the stress page's controls stand open, and which are folded."""

from dashboard.reports.arrangement import Arrangement, Group

CONTROLS = Arrangement(
    main=("shock", "response", "size", "size_unit", "direction"),
    by_tab={
        "grid": ("panels", "shock", "response", "size", "size_unit", "direction"),
        "impact": ("shock", "size", "loans", "tier1", "profit"),
        "drivers": ("response", "variables", "horizon"),
        "robustness": ("shock", "direction", "added"),
        "scenario": ("replay", "scenario_file", "scenario_columns", "scenario_from"),
        "reverse": ("loss", "loss_unit", "loss_periods"),
        "backtest": ("fit_to", "horizon"),
        "model": ("variables", "lags", "dummies", "shifts"),
        "paper": (),
    },
    path_tab="scenario",
    groups=(
        Group("Shock", ("size_unit", "direction"), ("impact",)),
        Group("Episode", ("episode_from", "episode_to"), ("impact", "scenario")),
        Group(
            "Other measures of slack",
            ("slack", "official_gap", "output", "labour", "capital", "unemployment"),
            ("robustness",),
        ),
        Group(
            "Losses",
            ("measure", "loans", "tier1", "profit"),
            ("impact", "scenario", "reverse", "backtest"),
        ),
        Group(
            "Model",
            ("variables", "identification", "lags", "max_lags", "dummies", "shifts", "horizon"),
        ),
        Group("Tests", ("test_lags",), ("model",)),
        Group("Display", ("accumulate",), ("response", "grid")),
        Group("Bands", ("bands", "level", "draws", "seed")),
    ),
)
