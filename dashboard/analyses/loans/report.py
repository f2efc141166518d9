"""The loan pricing report: its tabs, its tables and what its controls offer."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from dashboard.analyses.loans.inputs import PLACEHOLDER_CURVE, SIDE_FILES
from dashboard.analyses.loans.key_figures import key_figures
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
from dashboard.analyses.loans.tabs.comparison import comparison, readings_table
from dashboard.analyses.loans.tabs.headline import doubt, headline, qualified, summary_table
from dashboard.analyses.loans.tabs.kinds import kinds_table
from dashboard.analyses.loans.terms import ZERO_RATE
from dashboard.library.dataset import Dataset
from dashboard.library.view_registry import views_for
from dashboard.library.views import View
from dashboard.reports.deferred import mapped
from dashboard.reports.model import Hint, Report, Section, Tab
from dashboard.reports.thresholds import Signals, Thresholds
from dashboard.reports.what_if import shocks_of
from dashboard.reports.wording import per_cent

_ON_RISKS_ALONE = ("statistics", "paper-statistics", "cash-flows")
"""Findings that, like capital, rest on no placeholder but PDs and LGDs."""
_OF_THE_TAPE = ("month-weight", "coverage", "unpriced")
_UNFUNDED = (
    *_OF_THE_TAPE,
    "statistics",
    "paper-statistics",
    "capital-rating",
    "capital-sector",
    "portfolios",
)
"""Findings that no shift in rates moves."""
_FEWEST_FOR_DRIVERS = 10
_SIMULATION = ("allocation", "confidence", "stock", "loading", "loading_file", "trials", "seed")


def build(view: View, settings: Settings, data: Dataset) -> Report:
    study = study_of(view, settings, data)
    data.as_of = study.selection.months[1]
    near, far = study.summary.values()
    signalled = ("excess_return_bp", "equity_return", "underpriced_share")
    return Report(
        key_figures(study),
        _tabs(study),
        {name: partial(table, study) for name, table in _tables(study).items()},
        notices(view, study),
        _hints(study, data) | study.selection.hints,
        signals={
            **{key: near[key] for key in signalled},
            **{f"long_run_{key}": far[key] for key in signalled},
            "doubtful": float(bool(study.borrowed or doubt(study))),
            "exposure": study.returns.amount.sum(),
            "unpriced_share": coverage.unpriced_share(study),
        },
        synthetic=study.inputs.synthetic,
        disclosure=disclosure_of(study),
        what_if=shocks_of(
            study.shocks,
            pd_multiplier=_OF_THE_TAPE,
            funding_shift_bp=_UNFUNDED,
            curve_shift_bp=_UNFUNDED,
        ),
    )


def _tabs(study: Study) -> list[Tab]:
    unsure = "assumptions" in study.borrowed
    plain = ("month-weight", *(() if unsure else _ON_RISKS_ALONE))

    def guarded(build: Callable[[Study], Section]) -> Callable[[], Section]:
        def section() -> Section:
            built = build(study)
            cards = mapped(lambda x: x if x.key in plain else qualified(study, x), built.cards)
            return replace(built, cards=cards)

        return section

    held = guarded(capital.capital) if unsure else partial(capital.capital, study)
    later = [
        Tab("breakdown", "Breakdown", guarded(breakdown.breakdown)),
        Tab("loans", "Worst loans", guarded(worst.worst), offered=not study.rule),
        Tab("distribution", "Distribution", guarded(distribution.distribution)),
        Tab("time", "Over time", guarded(timing.timing)),
        Tab(
            "drivers",
            "Drivers",
            guarded(drivers.drivers),
            True,
            len(study.loans) >= _FEWEST_FOR_DRIVERS,
        ),
        Tab("capital", "Capital", held, annex=True),
        Tab("coverage", "Coverage", partial(coverage.coverage, study), annex=True),
        Tab("paper", "Paper", guarded(comparison), annex=True),
    ]
    first = Tab("headline", "Headline", partial(headline, study))
    return [first, *(replace(tab, illustrative=bool(study.borrowed)) for tab in later)]


def _tables(study: Study) -> dict[str, Callable[[Study], pd.DataFrame]]:
    tables: dict[str, Callable[[Study], pd.DataFrame]] = {
        "summary": summary_table,
        "loans": worst.loans_table,
        "banks": capital.banks_table,
        "groups": breakdown.groups_table,
        "kinds": kinds_table,
        "readings": readings_table,
        "months": timing.months_table,
        "horizons": timing.horizons_table,
        "regression": drivers.regression_table,
        "statistics": distribution.statistics_table,
        "coverage": coverage.coverage_table,
        "unpriced": coverage.unpriced_table,
    }
    if study.rule:
        del tables["loans"], tables["kinds"]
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
    ratios: dict[str, Any] = (
        {"borrowed": "", "observed": "the file of ratios"} if settings.ratios else {}
    )
    tape, wanted = (
        study.priced.tape,
        {*study.borrowed, *study.inputs.confirmed, *settings.model_fields_set},
    )
    hints |= {
        "fee_ratio": Hint(round(study.mean_ratio("fee_ratio"), 1), **ratios),
        "cost_ratio": Hint(round(study.mean_ratio("cost_ratio"), 1), **ratios),
        "curve": Hint(PLACEHOLDER_CURVE, borrowed=None if "curve" in wanted else ""),
        "assumptions": Hint(
            [row.model_dump(exclude_none=True) for row in assumed.table],
            borrowed=None if assumed.risks else "",
        ),
        "columns": Hint(options={x: x for x in (*tape.unused, *settings.columns)}),
        "currency": Hint(study.currency),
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
        "columns": secret,
        "zero_rates": not (settings.zero_rates or ZERO_RATE in terms.faults.reasons),
    }
    if terms.capital_method != "economic":
        idle |= dict.fromkeys((*_SIMULATION, "factor_correlation", "factor_correlation_file"), True)
    return hints | {name: Hint(hidden=True) for name, unused in idle.items() if unused}


def flags(signals: Signals, limits: Thresholds) -> Iterator[str]:
    share = signals["underpriced_share"]
    if share > limits.underpriced_above and signals["doubtful"] != 1:
        yield f"{per_cent(share, 0)} of lending is underpriced"
