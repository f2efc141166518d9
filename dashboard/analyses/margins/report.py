"""The margins page: its tabs, its tables, and what its controls show."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from dashboard.analyses.margins.key_figures import key_figures
from dashboard.analyses.margins.market import market_of
from dashboard.analyses.margins.notices import notices
from dashboard.analyses.margins.settings import (
    CAPPED_TERMS,
    COSTS,
    DEPOSIT_RATES,
    DISCOUNTS,
    SOURCES,
    Settings,
)
from dashboard.analyses.margins.stability import doubt
from dashboard.analyses.margins.study import Outlook
from dashboard.analyses.margins.tabs import (
    back_test,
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
from dashboard.reports.model import Hint, Report, Section, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import bp, when

_OF_DATA = ("history", "model", "stability", "back_test", "tests")
"""The tabs that rest on the series alone, and on no pricing or cost."""
_ESTIMATION = (
    *(
        "regime",
        "premium_mean",
        "method",
        "lags",
        "crisis",
        "window_months",
        "level",
        "draws",
        "seed",
    ),
    *("local_label", "anchor_label"),
)


def build(view: View, settings: Settings, data: Dataset) -> Report:
    market = market_of(view, settings, data)
    outlook = Outlook(market, settings, view)
    even = partial(break_even.section, outlook)
    hints, guessed = _hints(view, outlook), set(CAPPED_TERMS) <= set(outlook.borrowed)
    tabs = [
        Tab("margins", "Margins", partial(_opening, outlook, hints)),
        Tab("scenarios", "Three scenarios", partial(scenarios.section, outlook)),
        Tab("break_even", "Break-even", even, offered=bool(outlook.priced)),
        Tab("pricing", "Pricing", partial(pricing.section, outlook), illustrative=guessed),
        Tab("history", "History", partial(history.section, market, settings, data)),
        Tab("model", "Model", partial(models.section, market, settings), annex=True),
    ]
    if market.published:
        tabs.append(Tab("paper", "Paper", paper.section, annex=True))
    else:
        window, months = settings.window_months, len(market.history)
        rolls = months > window + 1 + len(market.models["lending_rate"].lags)
        tested = len(market.sample) >= diagnostics.FEWEST_MONTHS
        past = partial(back_test.section, market, settings)
        tabs += [
            Tab("stability", "Stability", partial(stability.section, market, window), True, rolls),
            Tab("back_test", "Back-test", past, True, back_test.possible(market, settings)),
            Tab("tests", "Tests", partial(diagnostics.section, market), True, tested),
        ]
    series = [f"series.{role}" for role in view.series if not market.published]
    return Report(
        key_figures=key_figures(outlook),
        tabs=[
            replace(x, build=partial(_resting_on, series, x.build)) if x.key in _OF_DATA else x
            for x in tabs
        ],
        tables=_tables(outlook, data),
        notices=notices(view, outlook),
        hints=hints,
        signals=_signals(outlook),
        source=hkma()["credit"] if market.published else "",
        as_of=when(market.month),
    )


def _opening(outlook: Outlook, hints: dict[str, Hint]) -> Section:
    """Changes in margins, which are all that it shows without pricing, need no discount or cost."""
    unused = () if outlook.priced else (*DISCOUNTS, *COSTS)
    own = {name: replace(hints.get(name, Hint()), unused=True) for name in unused}
    return replace(margins.section(outlook), hints=own)


def _resting_on(inputs: list[str], build: Callable[[], Section]) -> Section:
    section = build()
    return replace(section, cards=[replace(card, inputs=inputs) for card in section.cards])


def _signals(outlook: Outlook) -> dict[str, float]:
    """A level is among them only if it could be headlined."""
    market, settings = outlook.market, outlook.settings
    mixed = outlook.whole_book[1] == "own_mix"
    signals = {
        "premium_bp": float(market.premium_bp["current"]),
        "mean_premium_bp": float(market.premium_bp["mean"]),
        "interbank_share": settings.interbank_share if mixed else 100.0,
    }
    if doubt(market, settings.window_months):
        return signals
    paid = {key: x for key, x in outlook.margins.items() if not outlook.on_posted_rate(key[1])}
    signals["margin_change_bp"] = float(min(x[-1] - x[0] for x in paid.values()))
    if known := [path for key, path in paid.items() if key[0] in outlook.priced]:
        thinnest = min(known, key=lambda path: path[-1])
        signals |= {"net_margin_bp": float(thinnest[-1]), "current_margin_bp": float(thinnest[0])}
    if outlook.focus[0] in outlook.priced and not market.published:
        signals["probability_negative"] = outlook.chances_negative[outlook.focus]
    return signals


def _tables(outlook: Outlook, data: Dataset) -> dict[str, Callable[[], pd.DataFrame]]:
    market, window = outlook.market, outlook.settings.window_months
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "models": partial(models.models_table, market),
        "paths": lambda: pd.DataFrame(outlook.paths).rename_axis("month").reset_index(),
        "margins": partial(margins.margins_table, outlook),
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
    if back_test.possible(market, outlook.settings):
        tables["back_test"] = partial(back_test.back_test_table, market, outlook.settings)
        tables["coverage"] = partial(back_test.coverage_table, market, outlook.settings)
    if len(market.sample) >= diagnostics.FEWEST_MONTHS:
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
    mixed = "own_mix" in outlook.sources
    hints = dict.fromkeys(_ESTIMATION, Hint(hidden=market.published)) | {
        "libor_change_bp": Hint(label=f"Change in {libor}", hidden=bool(s.libor_path_bp)),
        "libor_path_bp": Hint(label=f"{market.names['libor']} by quarter, bp from now"),
        "first_premium_bp": scenarios.premium_hint(outlook, first),
        "premium_target_bp": scenarios.premium_hint(outlook, second),
        "third_premium_bp": scenarios.premium_hint(outlook, third),
        "crisis": Hint(
            hidden=market.published, unused="crisis" not in market.models["lending_rate"].estimates
        ),
        "move_months": Hint(outlook.move_months),
        "funding": Hint(options={name: SOURCES[name] for name in outlook.mixes}),
        "interbank_share": Hint(hidden=not mixed),
        "time_deposit_share": Hint(
            hidden=not (mixed and set(DEPOSIT_RATES) <= outlook.mixes["own_mix"].keys())
        ),
        "acquiring_cost_bp": Hint(hidden=len(outlook.sources) == 1),
        "composite_rate": Hint(hidden="composite_rate" in market.models),
        "composite_pass_through": Hint(
            round(outlook.composite_pass_through, 1), hidden=not outlook.typed_composite
        ),
        "deposits_paid": Hint(hidden=not market.posted),
        "portfolio_discount_bp": Hint(hidden=s.capped_share == 100),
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
    for name in set(Settings.still_borrowed(view)) - set(outlook.borrowed):
        hints[name] = replace(hints.get(name, Hint()), borrowed="")
    return hints | dict.fromkeys(outlook.terms.observed, Hint(hidden=True))


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (margin := signals["net_margin_bp"]) < limits.margin_below_bp:
        yield f"A net margin ends at {bp(margin)}"
