"""Which of the stress page's controls stand open, and which are folded."""

from dashboard.reports.arrangement import Arrangement, Group

CONTROLS = Arrangement(
    main=("shock", "response", "size", "size_unit", "direction"),
    by_tab={
        "grid": ("panels", "shock", "response", "size", "size_unit", "direction"),
        "impact": ("shock", "size", "loans", "tier1", "profit"),
        "drivers": ("response", "variables", "horizon"),
        "robustness": ("shock", "direction", "added"),
        "scenario": (
            "scenario_file",
            "scenario_name",
            "potential_growth",
            "scenario_columns",
            "replay",
        ),
        "reverse": ("loss", "loss_unit", "loss_periods"),
        "backtest": ("fit_to", "horizon"),
        "model": ("variables", "lags", "exclude", "seasonal"),
        "paper": (),
    },
    path_tab="scenario",
    groups=(
        Group("Shock", ("size_unit", "direction"), ("impact",)),
        Group("Matching", ("scenario_from", "scenario_matching"), ("scenario",)),
        Group("Episode", ("episode_from", "episode_to"), ("impact", "scenario")),
        Group(
            "Other measures of slack",
            ("slack", "official_gap", "output", "labour", "capital", "unemployment"),
            ("robustness",),
        ),
        Group(
            "Losses",
            ("measure", "transform", "loans", "tier1", "profit"),
            ("impact", "scenario", "reverse", "backtest"),
        ),
        Group(
            "Model",
            (
                *("variables", "identification", "lags", "max_lags", "exclude", "seasonal"),
                *("dummies", "shifts", "horizon"),
            ),
        ),
        Group("Adverse directions", ("adverse", "adverse_rule")),
        Group("Tests", ("test_lags",), ("model",)),
        Group("Display", ("accumulate",), ("response", "grid")),
        Group("Bands", ("bands", "level", "draws", "seed")),
    ),
)
