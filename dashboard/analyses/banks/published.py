"""Figures across banks as they may be shown: as they are, or by the rules of confidential mode."""

import numpy as np
import pandas as pd

from dashboard.analyses.banks.study import Study
from dashboard.compute.disclosure import (
    PanelFootprint,
    Rules,
    published_count,
    summarise_panel,
    to_step,
)
from dashboard.compute.dispersion.quantiles import QUANTILES, mean, quantiles
from dashboard.reports.disclosure import Disclosure, count_in_words

_STEP = 0.05
PERCENTILES = {
    "p10": "10th percentile",
    "p25": "Lower quartile",
    "median": "Median",
    "p75": "Upper quartile",
    "p90": "90th percentile",
}


def fan(values: np.ndarray, rules: Rules | None) -> dict[str, np.ndarray]:
    """Each of `QUANTILES` by row, across the columns. What is withheld is NaN."""
    levels = to_step(summarise_panel(values, rules).levels, _STEP) if rules else quantiles(values)
    return dict(zip(QUANTILES, levels.T, strict=True))


def allows(rules: Rules | None, *amounts: np.ndarray) -> bool:
    """Whether the totals of these amounts, each by bank, may be shown."""
    return rules is None or bool(rules.met_by_rows(np.array(amounts)).all())


def count(banks: int, total: int, rules: Rules | None) -> tuple[float, str]:
    """How many banks have some trait, as a number and in words."""
    if rules is None:
        return banks, f"{banks:,}"
    shown = float(published_count(np.array(banks), np.array(total)))
    return shown, count_in_words(shown, total)


def system_ratio(study: Study) -> np.ndarray:
    run, rules = study.projection, study.settings.rules
    return summarise_panel(run.ratio, rules, run.rwa).mean if rules else run.system_ratio


def average(values: np.ndarray, rules: Rules | None, weights: np.ndarray | None = None) -> float:
    """NaN where one bank would dominate it, or could be worked out from it and the percentiles."""
    row, shares = values[None], None if weights is None else weights[None]
    return float((summarise_panel(row, rules, shares).mean if rules else mean(row, shares))[0])


def total_shortfall(shortfalls: np.ndarray, rules: Rules | None) -> float:
    return float(shortfalls.sum()) if allows(rules, shortfalls) else np.nan


def rounded(study: Study, amount: float) -> float:
    """The gate rounds numbers, and not the words made of them."""
    return float(f"{amount:.2g}") if study.settings.confidential else amount


def disclosure(study: Study) -> Disclosure | None:
    if (rules := study.settings.rules) is None:
        return None

    def withheld() -> list[str]:
        found = ["rankings, and when the first bank falls short", "any count of under three banks"]
        if study.count and not allows(rules, study.projection.shortfall):
            found.append("the total shortfall")
        if study.count and np.isnan(system_ratio(study)).any():
            found.append("the system's capital ratio")
        return found

    method = (
        f"A percentile is the mean of three or four banks, to the nearest {_STEP:g}. A link "
        "cannot change a saved view's hurdle or period."
    )

    def footprint() -> PanelFootprint:
        run, today = study.projection, study.sample.date or pd.Period("2000Q1")
        quarters = pd.period_range(today, periods=len(run.ratio))
        ratios = [(summarise_panel(run.ratio, rules, run.rwa), [1.0])]
        names = pd.Index(study.sample.names)
        return PanelFootprint(rules, "", {}, quarters, names, run.ratio[None], ratios)

    return Disclosure(
        {"banks": rules}, withheld, method, footprint=footprint if study.count else None
    )
