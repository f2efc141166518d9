"""The loan pricing report: its tabs, its tables and what its controls offer."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from dashboard.analyses.loans.inputs import PLACEHOLDER_CURVE, SIDE_FILES
from dashboard.analyses.loans.notices import notices
from dashboard.analyses.loans.settings import Settings
from dashboard.analyses.loans.statement import disclosure_of
from dashboard.analyses.loans.study import Study, study_of
from dashboard.analyses.loans.tabs import (
    breakdown,
    capital,
    coverage,
    distribution,
    drivers,
    timing,
    worst,
)
from dashboard.analyses.loans.tabs.comparison import comparison
from dashboard.analyses.loans.tabs.headline import headline, key_figures, summary_table
from dashboard.library.dataset import Dataset
from dashboard.library.view_registry import views_for
from dashboard.library.views import View
from dashboard.reports.model import Hint, Report, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.wording import per_cent

_TABS = (
    ("headline", "Headline", headline),
    ("distribution", "Distribution", distribution.distribution),
    ("time", "Over time", timing.timing),
    ("breakdown", "Breakdown", breakdown.breakdown),
    ("drivers", "Drivers", drivers.drivers),
    ("loans", "Worst loans", worst.worst),
    ("capital", "Capital", capital.capital),
    ("coverage", "Coverage", coverage.coverage),
    ("paper", "Paper", comparison),
)
_SIMULATION = ("allocation", "confidence", "stock", "loading", "loading_file", "trials", "seed")


def build(view: View, settings: Settings, data: Dataset) -> Report:
    study = study_of(view, settings, data)
    data.as_of = study.selection.months[1]
    near, far = study.summary.values()
    signalled = ("excess_return_bp", "equity_return", "underpriced_share")
    return Report(
        key_figures(study),
        [Tab(key, label, partial(section, study)) for key, label, section in _TABS],
        {name: partial(table, study) for name, table in _tables(study).items()},
        notices(study),
        _hints(study, data) | study.selection.hints,
        signals={
            **{key: near[key] for key in signalled},
            **{f"long_run_{key}": far[key] for key in signalled},
            "exposure": study.returns.amount.sum(),
            "unpriced_share": coverage.unpriced_share(study),
        },
        synthetic=study.inputs.synthetic,
        disclosure=disclosure_of(study),
    )


def _tables(study: Study) -> dict[str, Callable[[Study], pd.DataFrame]]:
    tables: dict[str, Callable[[Study], pd.DataFrame]] = {
        "summary": summary_table,
        "loans": worst.loans_table,
        "banks": capital.banks_table,
        "groups": breakdown.groups_table,
        "months": timing.months_table,
        "horizons": timing.horizons_table,
        "regression": drivers.regression_table,
        "statistics": distribution.statistics_table,
        "coverage": coverage.coverage_table,
        "unpriced": coverage.unpriced_table,
    }
    if study.rule:
        del tables["loans"]
    if study.priced.portfolios is None:
        del tables["banks"]
    return tables


def _hints(study: Study, data: Dataset) -> dict[str, Hint]:
    settings, terms, headings = study.settings, study.priced.terms, study.priced.tape.headings
    assumed, secret = terms.assumed, settings.confidential
    tables = {x.value: x.label for x in data.offered() if x.kind == "table" and not secret}
    hints = {}
    for name in SIDE_FILES:
        own = getattr(settings, name)
        options = {"": "None", **({own: own.rpartition(":")[2]} if own else {}), **tables}
        hints[name] = Hint(options=options)
    methods = dict(settings.controls()["capital_method"].options or {})
    hints |= {
        "fee_ratio": Hint(round(study.mean_ratio("fee_ratio"), 1)),
        "cost_ratio": Hint(round(study.mean_ratio("cost_ratio"), 1)),
        "curve": Hint(PLACEHOLDER_CURVE),
        "assumptions": Hint([row.model_dump(exclude_none=True) for row in assumed.table]),
        "assumptions_by": Hint(assumed.by),
        "repayment": Hint(assumed.repayment),
        "payments_per_year": Hint(assumed.payments_per_year),
        "capital_method": Hint(
            terms.capital_method,
            {key: x for key, x in methods.items() if key != "tape" or "capital" in headings},
        ),
    }
    if settings.funding == "ftp":
        hints["ftp_view"] = Hint(options={x.name: x.title or x.name for x in views_for("ftp")})
    idle = {
        "curve": settings.curve_file,
        "deposit_rates": settings.funding != "deposits",
        "ftp_view": settings.funding != "ftp",
        "assumptions_by": not {"rating", "sector"} <= headings.keys(),
        "loading": settings.loading_file,
        "factor_correlation": settings.factor_correlation_file,
        "stress_capital": terms.capital_method == "tape",
        "min_lenders": not secret,
        "max_share": not secret,
        "rank_by": secret,
        "loan": secret,
    }
    if terms.capital_method != "economic":
        idle |= dict.fromkeys((*_SIMULATION, "factor_correlation", "factor_correlation_file"), True)
    return hints | {name: Hint(hidden=True) for name, unused in idle.items() if unused}


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    if (share := signals["underpriced_share"]) > limits.underpriced_above:
        yield f"{per_cent(share, 0)} of lending is underpriced"
