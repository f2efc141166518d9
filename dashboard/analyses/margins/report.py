"""The margins page: its tabs, its tables, and what its controls show."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from dashboard.analyses.margins.market import market_of
from dashboard.analyses.margins.notices import notices
from dashboard.analyses.margins.settings import SOURCES, Settings
from dashboard.analyses.margins.study import Outlook
from dashboard.analyses.margins.tabs import (
    break_even,
    diagnostics,
    history,
    margins,
    models,
    paper,
    pricing,
    scenarios,
    stability,
)
from dashboard.library.dataset import Dataset
from dashboard.library.published import hkma
from dashboard.library.views import View
from dashboard.reports.model import Hint, Report, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import bp, when

_ESTIMATION = (
    *("method", "lags", "crisis", "window_months", "level", "draws", "seed"),
    *("local_label", "anchor_label"),
)


def build(view: View, settings: Settings, data: Dataset) -> Report:
    market = market_of(view, settings, data)
    outlook = Outlook(market, settings)
    tabs = [
        Tab("margins", "Margins", partial(margins.section, outlook)),
        Tab("scenarios", "Three scenarios", partial(scenarios.section, outlook)),
        Tab("break_even", "Break-even", partial(break_even.section, outlook)),
        Tab("pricing", "Pricing", partial(pricing.section, outlook)),
        Tab("history", "History", partial(history.section, market, settings, data)),
        Tab("model", "Model", partial(models.section, market, settings)),
    ]
    thinnest = min(outlook.margins.values(), key=lambda path: path[-1])
    signals = {
        "net_margin_bp": float(thinnest[-1]),
        "current_margin_bp": float(thinnest[0]),
        "premium_bp": float(market.premium_bp["current"]),
        "mean_premium_bp": float(market.premium_bp["mean"]),
        "interbank_share": settings.interbank_share if "own_mix" in outlook.mixes else 100.0,
    }
    if market.published:
        tabs.append(Tab("paper", "Paper", paper.section))
    else:
        window = settings.window_months
        tabs.append(Tab("stability", "Stability", partial(stability.section, market, window)))
        tabs.append(Tab("tests", "Tests", partial(diagnostics.section, market)))
        signals["probability_negative"] = outlook.chances_negative[outlook.focus]
    return Report(
        key_figures=margins.key_figures(outlook),
        tabs=tabs,
        tables=_tables(outlook, data),
        notices=notices(view, outlook),
        hints=_hints(view, outlook),
        signals=signals,
        source=hkma()["credit"] if market.published else "",
        as_of=when(market.month),
    )


def _tables(outlook: Outlook, data: Dataset) -> dict[str, Callable[[], pd.DataFrame]]:
    market, window = outlook.market, outlook.settings.window_months
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "models": partial(models.models_table, market),
        "paths": lambda: pd.DataFrame(outlook.paths).rename_axis("month").reset_index(),
        "margins": lambda: pd.DataFrame(margins.outcomes(outlook)),
        "margin_paths": partial(margins.paths_table, outlook),
        "causes": lambda: pd.DataFrame(outlook.causes()),
        "effects": partial(scenarios.effects_table, outlook),
        "accounts": partial(scenarios.accounts_table, outlook),
        "break_even": lambda: pd.DataFrame(break_even.points(outlook)),
        "cap": lambda: pd.DataFrame(pricing.capped_rates(outlook)),
        "pass_through": partial(models.pass_through_table, market),
        "fit": partial(models.fit_table, market),
    }
    if market.published:
        return tables
    tables["history"] = partial(history.history_table, market, data)
    tables["phases"] = partial(history.phases_table, market, data)
    tables["rolling"] = partial(stability.rolling_table, market, window)
    if len(market.history) >= diagnostics.FEWEST_MONTHS:
        tables["lead_lag"] = partial(diagnostics.lead_lag_table, market)
        tables["unit_roots"] = partial(diagnostics.unit_roots_table, market)
        tables["cointegration"] = partial(diagnostics.cointegration_table, market)
        tables["long_run"] = partial(diagnostics.long_run_table, market)
    return tables


def _hints(view: View, outlook: Outlook) -> dict[str, Hint]:
    market, s = outlook.market, outlook.settings
    libor, splice = market.names.the("libor"), market.rates.splice
    first, second, third = scenarios.targets_bp(outlook)
    uncapped = s.product != "capped" and not s.capped_share
    unspliced = market.published or "sofr" not in view.series
    return dict.fromkeys(_ESTIMATION, Hint(hidden=market.published)) | {
        "libor_change_bp": Hint(label=f"Change in {libor}", hidden=bool(s.libor_path_bp)),
        "libor_path_bp": Hint(label=f"{market.names['libor']} by quarter, bp from now"),
        "first_premium_bp": scenarios.premium_hint(outlook, first),
        "premium_target_bp": scenarios.premium_hint(outlook, second),
        "third_premium_bp": scenarios.premium_hint(outlook, third),
        "move_months": Hint(outlook.move_months),
        "funding": Hint(options={name: SOURCES[name] for name in outlook.mixes}),
        "interbank_share": Hint(hidden="own_mix" not in outlook.mixes),
        "time_deposit_share": Hint(hidden=len(market.models) < 3),
        "new_discount_bp": Hint(hidden=s.product == "capped"),
        "hibor_spread_bp": Hint(label=f"Spread over {market.names.the('hibor')}", hidden=uncapped),
        "cap_discount_bp": Hint(hidden=uncapped),
        "model": Hint(hidden=not view.series),
        "splice_date": Hint(
            str(splice.month) if splice else None,
            label=f"{market.names['sofr']} takes over in",
            hidden=unspliced,
        ),
        "fallback_spread_bp": Hint(hidden=unspliced),
    }


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (margin := signals["net_margin_bp"]) < limits.margin_below_bp:
        yield f"A net margin ends at {bp(margin)}"
