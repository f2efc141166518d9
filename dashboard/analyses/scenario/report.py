"""The scenario page: its tabs, its tables, its warnings and what its controls show."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from dashboard.analyses.scenario import effects, hints, notices
from dashboard.analyses.scenario.economy import economy_of
from dashboard.analyses.scenario.models import LENDING, open_models
from dashboard.analyses.scenario.settings import MAX_QUARTERS, Settings
from dashboard.analyses.scenario.start import shocks_of
from dashboard.analyses.scenario.study import Chain
from dashboard.analyses.scenario.supervisor import quarters_of
from dashboard.analyses.scenario.tabs import book, compare, lending, links, paths, result
from dashboard.analyses.scenario.totals import totals_of
from dashboard.analyses.stress.scenario_file import chosen_scenario
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Curable, Report, Section, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import listed


def chain_of(view: View, settings: Settings, data: Dataset) -> Chain:
    """A fault comes with the page's controls, so that it can be mended there."""
    models = economy = None
    try:
        models = open_models(view)
        if own_span := settings.from_file and settings.scenario_file and not settings.quarters:
            span = quarters_of(chosen_scenario(data, settings), settings.scenario_from)
            settings = settings.model_copy(update={"quarters": min(span, MAX_QUARTERS)})
        economy = economy_of(models, settings)
        if view.series and not settings.from_file:
            raise InputError('A scenario reads [series] only with preset = "file".', "preset")
        shocks = shocks_of(view, settings, data, models, economy)
        if own_span and shocks.span < settings.horizon:  # Its first rows proved to be history.
            return chain_of(view, settings.model_copy(update={"quarters": shocks.span}), data)
    except InputError as error:
        ways = error.remedies if isinstance(error, Curable) else ()
        raise Curable(error, ways, hints.choices(view, settings, data, models, economy)) from None
    return Chain(view, settings, models, economy, totals_of(settings, economy), shocks)


def build(view: View, settings: Settings, data: Dataset) -> Report:
    chain = chain_of(view, settings, data)
    models, figures = chain.models, result.key_figures(chain)
    general, present = notices.general(chain), models.present.keys()

    def tab(key: str, label: str, section: Callable[[Chain], Section], **how: bool) -> Tab:
        def built() -> Section:
            own = section(chain)
            shown = notices.on_a_tab(chain, key, own.notices, general)
            return replace(own, notices=shown, alone=True)

        return Tab(key, label, built, **how)

    headline = {effect.measure: effect.scenario for effect in effects.profit(chain)}
    if "profit" in headline:
        headline["stressed_profit"] = headline.pop("profit")
    if view.series:
        data.frame(list(view.series))  # so that the file is credited
    dates = (x.unshocked.as_of for page, x in models.present.items() if page != "loans")
    return Report(
        key_figures=figures,
        tabs=[
            tab("result", "Result", result.section),
            tab("paths", "Paths", paths.section),
            tab("lending", "New lending", lending.section, offered=not present.isdisjoint(LENDING)),
            tab("book", "Existing book", book.section, offered="margins" in present),
            tab("compare", "Compare", compare.section, offered=bool(present)),
            tab("links", "Links", links.section, annex=True),
        ],
        tables=_tables(chain),
        notices=general,
        hints=hints.of_chain(view, data, chain),
        signals=headline,
        source=models.source,
        as_of=listed(list(dict.fromkeys(filter(None, dates)))),
        synthetic=models.synthetic,
        disclosure=models.disclosure,
    )


def _tables(chain: Chain) -> dict[str, Callable[[], pd.DataFrame]]:
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "effects": partial(effects.effects_table, chain),
        "shocks": partial(paths.shocks_table, chain),
        "book": partial(book.book_table, chain),
        "comparison": partial(compare.comparison_table, chain),
        "links": partial(links.links_file, chain),
        "steps": partial(links.steps_table, chain),
    }
    if chain.forecast is not None:
        tables["forecast"] = partial(paths.forecast_table, chain)
    if chain.profit is not None:
        tables["profit"] = partial(result.profit_table, chain, chain.profit)
    if chain.shocks.file:
        tables["columns"] = chain.shocks.file.table
    return tables


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if signals["stressed_profit"] < 0:
        yield "Stressed profit is a loss"
