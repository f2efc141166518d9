"""The lenders and periods that the page describes, with each lender's rate and costs.

Lenders' costs differ only by their credit spreads. The rest is common to all of them in a period,
and moves every quantile alike. So the sample holds what is each lender's own, and is kept while
the sliders move the common costs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.distribution import Distribution
from dashboard.analyses.dispersion.filters import FACET_SETTINGS
from dashboard.analyses.dispersion.quotes import Quotes
from dashboard.analyses.dispersion.settings import Settings
from dashboard.analyses.lending_costs import cost_notices, market_of, series_named
from dashboard.compute.decomposition.price import Assumptions, Market, costs
from dashboard.compute.dispersion.turnover import balanced
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.reports.confidential import redact_errors
from dashboard.reports.dates import over, period_word
from dashboard.reports.model import Notice
from dashboard.reports.wording import counted
from dashboard.work.cache import memoize


@dataclass(frozen=True, eq=False)
class CommonCosts:
    """The costs that all lenders share, over the periods of the quotes."""

    given: Assumptions
    market: Market
    """With a credit spread of nil, if lenders have their own."""

    @cached_property
    def parts(self) -> dict[str, np.ndarray]:
        return costs(self.market, self.given)


@dataclass(frozen=True, eq=False)
class Sample:
    quotes: Quotes
    rows: slice
    """Of the quotes' periods, without the empty ones at either end."""
    own: Mapping[str, Distribution]
    """`rate`, and with costs `funding` and `residual`, before the common costs.

    All are missing in the same places.
    """
    notices: Sequence[Notice]

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        return self.quotes.periods[self.rows]

    @cached_property
    def counts(self) -> np.ndarray:
        return (~np.isnan(self.own["rate"].values)).sum(axis=1)

    @cached_property
    def shown(self) -> pd.PeriodIndex:
        """The periods that have a fan."""
        return self.periods[~np.isnan(self.own["rate"].fan["median"])]

    @cached_property
    def lenders(self) -> dict[str, str]:
        """Those that quote in any period, by id."""
        present = (~np.isnan(self.own["rate"].values)).any(axis=0)
        return {self.quotes.ids[name]: name for name in self.quotes.names[present]}

    @property
    def word(self) -> str:
        """month, quarter or year."""
        return period_word(self.periods)

    @property
    def has_weights(self) -> bool:
        return self.quotes.weights is not None

    def row(self, date: pd.Period) -> int:
        return int(date.ordinal - self.periods.asi8[0])

    def column(self, lender: str) -> int:
        return self.quotes.names.tolist().index(lender)


def common_costs(
    quotes: Quotes, settings: Settings, data: Dataset
) -> tuple[CommonCosts | None, list[Notice]]:
    """None if the view lacks a series for them."""
    needed = ["reference_rate", "arrears"] + ["credit_spread"] * (quotes.spreads is None)
    if lacking := [role for role in needed if not data.has(role)]:
        text = f"For funding costs and residuals, add {series_named(lacking)} in 'Use my data'."
        return None, [Notice(text, "note" if lacking == needed else "warning")]
    given, roles = settings.assumptions(data), [*needed, *settings.cost_roles(data)]
    with redact_errors(settings.confidential, "A series of costs"):
        series = {role: over(data.values(role), quotes.periods) for role in dict.fromkeys(roles)}
    notices = cost_notices(settings, data)
    if quotes.spreads is None:
        text = "The panel has no credit spreads, so all lenders have the same funding cost."
        notices.insert(0, Notice(text, "note"))
    if any(getattr(settings, name) is not None for name in FACET_SETTINGS.values()):
        text = "The costs do not follow the product or term chosen. Check that they suit it."
        notices.append(Notice(text, "note"))
    return CommonCosts(given, market_of(quotes.periods, series, given)), notices


def draw(quotes: Quotes, common: CommonCosts | None, settings: Settings) -> Sample:
    """The quotes as the settings narrow them. In confidential mode, thin periods are blanked."""
    if settings.weighted and quotes.weights is None:
        raise InputError("The panel has no weights. Name their column under [panel].", "weighted")
    sample = _sample(
        quotes,
        costed=~np.isnan(sum(common.parts.values())) if common else None,
        balance=settings.balanced,
        weighted=settings.weighted,
        fewest=settings.min_lenders if settings.confidential else 0,
    )
    if sample.shown.empty:
        raise InputError("No period has weights enough for weighted percentiles.", "weighted")
    return _with_funding(sample, settings.retail_share) if common else sample


@lru_cache(maxsize=4)
def _with_funding(sample: Sample, retail_share: float) -> Sample:
    """A lender's credit spread counts by the wholesale share of its funding."""
    rate, spreads = sample.own["rate"], sample.quotes.spreads
    funding = 0.0 if spreads is None else (1 - retail_share / 100) * spreads[sample.rows]
    own = {
        "funding": replace(rate, values=np.where(np.isnan(rate.values), np.nan, funding)),
        "residual": replace(rate, values=rate.values - funding),
    }
    return replace(sample, own={"rate": rate} | own)


@memoize(4)
def _sample(
    quotes: Quotes,
    *,
    costed: np.ndarray | None,
    balance: bool,
    weighted: bool,
    fewest: int,
) -> Sample:
    """`costed` marks the periods with common costs. `fewest` is 0 outside confidential mode."""
    kept, weights, notices = ~np.isnan(quotes.rates), quotes.weights, list[Notice]()
    if costed is not None:
        own_costs = True if quotes.spreads is None else ~np.isnan(quotes.spreads)
        kept = _with_costs(kept, costed[:, None] & own_costs, notices)
    if empty := int((~kept[_filled(kept)].any(axis=1)).sum()):
        text = (
            f"{counted(empty, 'period has', 'periods have')} no lender, which breaks the fan. "
            "Check that the view's frequency is the panel's own."
        )
        notices.append(Notice(text))
    if balance:
        kept = _balanced(kept, notices)
    if fewest:
        kept = _without_thin_periods(kept, fewest, notices)
        if weights is not None:
            # A mean over a few lenders with all the weight describes those few alone.
            carrying = ((weights > 0) & kept).sum(axis=1, keepdims=True)
            weights = np.where(carrying >= fewest, weights, np.nan)
    rows = _filled(kept)
    weights = None if weights is None else weights[rows]
    rate = Distribution(np.where(kept, quotes.rates, np.nan)[rows], weights, weighted, bool(fewest))
    if unweighted := int((np.isnan(rate.fan["mean"]) & kept[rows].any(axis=1)).sum()):
        lost = "The mean and the percentiles are" if weighted else "The mean is"
        periods = counted(unweighted, period_word(quotes.periods))
        notices.append(Notice(f"{lost} left out in {periods} for want of weights."))
    return Sample(quotes, rows, {"rate": rate}, notices)


def _filled(kept: np.ndarray) -> slice:
    """From the first period with a lender to the last."""
    rows = np.flatnonzero(kept.any(axis=1))
    return slice(rows[0], rows[-1] + 1)


def _with_costs(kept: np.ndarray, costed: np.ndarray, notices: list[Notice]) -> np.ndarray:
    if not (kept & costed).any():
        raise InputError("The panel and the cost series have no period in common.")
    if lost := int((kept & ~costed).sum()):
        text = (
            f"For {counted(lost, 'lender-period')} a cost is missing. They are left out of all "
            "three measures, so that each describes the same lenders."
        )
        notices.append(Notice(text))
    return kept & costed


def _balanced(kept: np.ndarray, notices: list[Notice]) -> np.ndarray:
    throughout = balanced(kept)
    if not throughout.any():
        raise InputError(
            "No lender quotes in every period, so there is no balanced sample. Shorten the period.",
            "balanced",
        )
    dropped = int(kept.any(axis=0).sum() - throughout.sum())
    notices.append(Notice(f"The balanced sample leaves out {counted(dropped, 'lender')}.", "note"))
    return kept & throughout


def _without_thin_periods(kept: np.ndarray, fewest: int, notices: list[Notice]) -> np.ndarray:
    counts = kept.sum(axis=1, keepdims=True)
    if counts.max() < fewest:
        raise InputError(
            f"No period has the {fewest} lenders that confidential mode needs. Widen the sample.",
            "min_lenders",
        )
    thin = int(((counts > 0) & (counts < fewest)).sum())
    text = "Confidential mode: names, single lenders and extremes are withheld"
    text += f", as is any period with under {fewest} lenders" + f" ({thin:,} here)" * bool(thin)
    notices.append(Notice(f"{text}.", "note"))
    return kept & (counts >= fewest)
