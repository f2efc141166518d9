"""The scenario page: its tabs, its tables, its warnings and what its controls show."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from dashboard.analyses.scenario import effects, notices
from dashboard.analyses.scenario.economy import economy_of
from dashboard.analyses.scenario.models import GIVES, LENDING, open_models, page_title
from dashboard.analyses.scenario.settings import PATHS, TOTALS, Settings
from dashboard.analyses.scenario.shocks import shocks_of
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.tabs import book, compare, lending, links, paths, result
from dashboard.analyses.scenario.totals import totals_of
from dashboard.compute.errors import InputError
from dashboard.compute.scenario import peak
from dashboard.library.dataset import Dataset
from dashboard.library.view_registry import all_views
from dashboard.library.views import View
from dashboard.reports.model import Hint, Report, Section, Tab
from dashboard.reports.redaction import redactor
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import listed


def chain_of(view: View, settings: Settings) -> Chain:
    if view.series and settings.preset != "file":
        raise InputError('A scenario reads [series] only with preset = "file".', "preset")
    models = open_models(view)
    economy = economy_of(models, settings)
    totals = totals_of(settings, economy)
    return Chain(settings, models, economy, totals, shocks_of(view, settings, models, economy))


def build(view: View, settings: Settings, data: Dataset) -> Report:
    chain = chain_of(view, settings)
    models, figures = chain.models, result.key_figures(chain)
    general = notices.on_every_tab(chain)

    def tab(key: str, label: str, section: Callable[[Chain], Section], *pages: str) -> Tab:
        def built() -> Section:
            own = section(chain)
            # The tab's own come first, as they are about the very figure that it shows.
            shown = [*own.notices, *general, *notices.on_a_tab(chain, pages)]
            return replace(own, notices=shown, alone=True)

        return Tab(key, label, built)

    headline = {effect.measure: effect.scenario for effect in effects.profit(chain)}
    if "profit" in headline:
        headline["stressed_profit"] = headline.pop("profit")
    if view.series:
        data.frame(list(view.series))  # so that the file is credited
    dates = (x.unshocked.as_of for page, x in models.present.items() if page != "loans")
    return Report(
        key_figures=figures,
        tabs=[
            tab("result", "Result", result.section, "stress", "margins"),
            tab("paths", "Paths", paths.section, "stress"),
            tab("lending", "New lending", lending.section, "stress", *LENDING),
            tab("book", "Existing book", book.section, "margins"),
            tab("compare", "Compare", partial(compare.section, view), *GIVES),
            tab("links", "Links", links.section),
        ],
        tables=_tables(view, chain),
        notices=general,
        hints=_hints(view, chain),
        signals=headline,
        source=models.source,
        as_of=listed(list(dict.fromkeys(filter(None, dates)))),
        synthetic=models.synthetic,
        confidential=models.confidential,
    )


def _tables(view: View, chain: Chain) -> dict[str, Callable[[], pd.DataFrame]]:
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "effects": partial(effects.effects_table, chain),
        "shocks": partial(paths.shocks_table, chain),
        "book": partial(book.book_table, chain),
        "comparison": partial(compare.comparison_table, view, chain),
        "links": partial(links.links_table, chain),
        "steps": partial(links.steps_table, chain),
    }
    if chain.forecast is not None:
        tables["forecast"] = partial(paths.forecast_table, chain)
    if chain.profit is not None:
        tables["profit"] = partial(result.profit_table, chain, chain.profit)
    return tables


def _hints(view: View, chain: Chain) -> dict[str, Hint]:
    s, shocks, economy = chain.settings, chain.shocks, chain.economy
    hints = {name: Hint(getattr(chain.totals, name)) for name in (*TOTALS, "mortgage_share")}
    hints |= {
        "gap_shock": Hint(round(peak(chain.deviations["gap"]), 2)),
        "rate_shock_bp": Hint(round(100 * peak(chain.deviations["rate"]))),
        "credit_spread_bp": Hint(round(shocks.credit_spread_bp)),
        "premium_shift_bp": Hint(round(shocks.premium_shift_bp)),
        "episode": Hint(hidden=True),
        "rate_floor": Hint(hidden=economy is None or "rate" not in economy.series),
        "deposit_floor": Hint(hidden="margins" not in chain.models.present),
        "file_paths": Hint(hidden=s.preset != "file"),
        "potential_growth": Hint(hidden=s.preset != "file" or "gdp_growth" not in s.file_paths),
        "compare_with": compare.hint(view, s),
        "wholesale_share": Hint(chain.wholesale_share),
        "write_off_scale": Hint(chain.write_off_scale, hidden=economy is None),
    }
    if shocks.episodes:
        chosen, *offered = map(str, shocks.episodes)
        hints["episode"] = Hint(chosen, dict(zip(offered, offered, strict=True)))
    for key, label in PATHS.items():
        hints[f"path.{key}"] = Hint(label=f"{label}, by quarter")
        hints[f"{key}_series"] = Hint(hidden=True)
        if economy:
            names = dict(zip(economy.study.names[1:], economy.study.labels[1:], strict=True))
            hints[f"{key}_series"] = Hint(economy.series.get(key), names)
    views = list(map(redactor(view, {}), all_views()))
    for page in GIVES:
        options = {"": "Left out"} | {x.name: x.title or x.name for x in views if x.page == page}
        hints[f"views.{page}"] = Hint(view.views.get(page, ""), options, label=page_title(page))
    return hints


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if signals["stressed_profit"] < 0:
        yield "Stressed profit is a loss"
