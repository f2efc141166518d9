"""The page's key figures, tabs and tables, and what its controls offer."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.banks import published
from dashboard.analyses.banks.notices import notices
from dashboard.analyses.banks.paths import (
    PRICING,
    SOURCES,
    choice_of,
    paths_of,
    scenario_options,
)
from dashboard.analyses.banks.sample import Sample, returns_of, sample_of
from dashboard.analyses.banks.settings import Settings
from dashboard.analyses.banks.study import Study
from dashboard.analyses.banks.tabs import backtest, bank, capital, ranking, rates
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.returns import ReturnColumns
from dashboard.library.view_registry import all_views
from dashboard.library.views import View
from dashboard.reports.confidential import Withheld, redact_errors
from dashboard.reports.gate import refuse_names_typed
from dashboard.reports.model import Curable, Hint, Report, Section, Tab
from dashboard.reports.redaction import redactor
from dashboard.reports.registry import PAGES
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import counted

_HIDDEN = Hint(hidden=True)
_OF_THE_SCENARIO = ("scenario", "severity", "profit_haircut", "payout", "hurdle", "tax_rate")


def study_of(view: View, settings: Settings, data: Dataset) -> Study:
    with redact_errors(settings.confidential, "The file of returns"):
        for file in ReturnColumns.of(view.panel).files:
            data.open(file)
        returns = returns_of(view, settings.flows_per)
    sample = sample_of(returns, data.start, data.end, settings.mergers == "scaled")
    if settings.confidential and (len(sample.banks) or len(returns.names)) < settings.min_lenders:
        raise Withheld(f"Confidential mode needs {settings.min_lenders} banks.", "confidential")
    data.as_of = sample.date
    try:
        return Study(view, settings, data, sample, paths_of(view, settings, sample))
    except InputError as error:  # The controls that choose the scenario are the way out.
        ways = error.remedies if isinstance(error, Curable) else ()
        raise Curable(error, ways, _scenario_hints(view, settings, sample)) from None


def build(view: View, settings: Settings, data: Dataset) -> Report:
    study = study_of(view, settings, data)
    models = study.paths.models
    if settings.confidential:  # Other views' words reach this one's slides.
        refuse_names_typed(view, [study.paths.name, *(x.path.source for x in models)])
    return Report(
        key_figures=capital.key_figures(study) if study.count else [],
        tabs=_tabs(study),
        tables=_tables(study),
        notices=notices(study),
        hints=_hints(study),
        signals=_signals(study),
        source="; ".join(
            dict.fromkeys(x.path.source for x in models if x.path.source not in data.sources)
        ),
        synthetic=any(x.path.synthetic for x in models),
        disclosure=published.disclosure(study),
    )


def _tabs(study: Study) -> list[Tab]:
    """Returns with no capital open on what they can tell."""
    sample, named = study.sample, not study.settings.confidential

    def projected(
        key: str, label: str, section: Callable[[Study], Section], offered: bool = True
    ) -> Tab:
        if study.count:
            return Tab(key, label, partial(section, study), offered=offered)
        return Tab(
            key, label, lambda: Section(ranking.left_out_card(study)), offered=key == "ranking"
        )

    tabs = [
        projected("capital", "Capital", capital.section),
        projected("ranking", "Ranking", ranking.section),
        projected("bank", "One bank", bank.section, named),
        Tab("rates", "Interest rates", partial(rates.section, study)),
        Tab(
            "backtest",
            "Back-test",
            partial(backtest.section, study),
            offered=backtest.is_possible(sample, 1),
        ),
    ]
    if study.count:
        return tabs
    first = "backtest" if backtest.is_possible(sample, study.settings.test_quarters) else "ranking"
    return sorted(tabs, key=lambda tab: tab.key != first)


def _tables(study: Study) -> dict[str, Callable[[], pd.DataFrame]]:
    tables: dict[str, Callable[[], pd.DataFrame]] = {}
    if study.count:
        tables["system"] = partial(_system_table, study)
    if study.settings.confidential:
        return tables
    if study.count:
        tables["capital"] = partial(_capital_table, study)
        tables["standing"] = partial(ranking.standing_table, study)
    tables["left_out"] = study.sample.left_out.copy
    if study.betas:
        tables["betas"] = partial(rates.betas_table, study, study.betas)
    if backtest.can_run(study):
        tables["backtest"] = lambda: backtest.table(study, backtest.run(study)[0])
    return tables


def _capital_table(study: Study) -> pd.DataFrame:
    run, today = study.projection, np.zeros(study.count)
    columns = {
        "write_offs": np.vstack([today, run.write_offs]),
        "pre_tax_profit": np.vstack([today, run.pre_tax_profit]),
        "capital": run.capital,
        "ratio": run.ratio,
    }
    keys = {
        "bank": study.sample.names.repeat(len(run.ratio)),
        "quarter": np.tile(np.arange(len(run.ratio)), study.count),
    }
    return pd.DataFrame(keys | {name: x.T.ravel() for name, x in columns.items()})


def _system_table(study: Study) -> pd.DataFrame:
    run = study.projection
    columns = {
        "quarter": np.arange(len(run.ratio)),
        **({"period": study.periods} if study.sample.date else {}),
        "write_off_rate": np.r_[np.nan, study.loss_rates(run)],
        "rate_change": np.r_[0, study.paths.rate_change],
        "ratio": published.system_ratio(study),
        **published.fan(run.ratio, study.settings.rules),
    }
    if not study.settings.confidential:
        columns |= {"banks_below": np.count_nonzero(run.gap, axis=1), "gap": run.gap.sum(axis=1)}
        for name, edge in zip(("gap_lower", "gap_upper"), study.edges, strict=False):
            columns[name] = edge.gap.sum(axis=1)
    return pd.DataFrame(columns)


def _scenario_hints(view: View, settings: Settings, sample: Sample) -> dict[str, Hint]:
    choice, redact = choice_of(view, settings), redactor(view, {})
    origin = "US banks' losses from 2008, rounded" if choice == "example" else ""
    hints = {"scenario": Hint(choice, scenario_options(view, sample), borrowed=origin)}
    titles: dict[str, dict[str, str]] = {}
    for other in all_views():
        titles.setdefault(other.page, {})[other.name] = redact(other).title or other.name
    modelled = choice not in ("typed", "worst", "example")
    steps = {page: (page, f"{PAGES[page].title} view") for page in (*SOURCES, *PRICING)}
    steps |= {x: ("stress", f"Stress view for {x} loans") for x in sample.returns.kinds}
    for key, (page, label) in steps.items():
        idle = key in PRICING or (key in SOURCES and not modelled)
        hints[f"views.{key}"] = Hint(
            view.views.get(key, ""),
            {"": "Found by name" if key in PRICING else "None"} | titles.get(page, {}),
            label=label,
            unused=idle,
        )
    typed = {"write_offs": "Write-offs, % a year", "rate_change": "Policy rate, change in pp"}
    typed |= {f"write_offs_{x}": f"Write-offs on {x} loans" for x in sample.returns.kinds}
    for key, label in typed.items():
        idle = choice != "typed" and "write_offs" in view.path
        hints[f"path.{key}"] = Hint(label=f"{label}, by quarter", unused=idle)
    return hints | {"quarters": Hint(hidden=not modelled)}


def _hints(study: Study) -> dict[str, Hint]:
    s, sample = study.settings, study.sample
    hints = _scenario_hints(study.view, s, sample)
    if study.paths.model:
        hints["quarters"] = Hint(len(study.paths.write_offs))
    own = ~np.isnan(sample.given["hurdle"])
    if own.any():
        hints["hurdle"] = Hint(label="Hurdle, where none is given")
    unsettled = list(sample.returns.unsettled.values())
    hints["flows_per"] = Hint(next(iter(unsettled), None), hidden=not unsettled)
    hints["mergers"] = Hint("reported")
    idle = {
        "hurdle": own.all(),
        "buffer": s.confidential or not s.buffer_banks,
        "persistence": not sample.has("write_offs") or len(sample.loss_rate) == 1,
        "beta_shrinkage": study.betas is None or not study.betas.estimated.any(),
        "rate_shock_bp": study.betas is None or not study.count,
        **dict.fromkeys(("bank", "buffer_banks"), s.confidential),
        **dict.fromkeys(("min_lenders", "max_share"), not s.confidential),
    }
    idle |= {} if study.count else dict.fromkeys(_OF_THE_SCENARIO, True)
    return hints | {name: _HIDDEN for name, unused in idle.items() if unused}


def _signals(study: Study) -> dict[str, float]:
    if not study.count:
        return {}
    rules = study.settings.rules
    signals = {
        "banks": study.count,
        "banks_below_hurdle": published.count(study.below, study.count, rules)[0],
        "system_min_ratio": published.system_ratio(study).min(),
    }
    return {name: float(x) for name, x in signals.items() if not np.isnan(x)}


def flags(signals: Signals, _limits: Thresholds) -> Iterator[str]:
    if (below := signals["banks_below_hurdle"]) > 0:
        yield f"{counted(int(below), 'bank')} below the hurdle in the scenario"
