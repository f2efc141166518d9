"""The lenders and periods that the page describes, with each lender's rate and costs.

Lenders' costs differ only by their credit spreads. The rest is common to all of them in a period,
and moves every quantile alike. So the sample holds what is each lender's own, and is kept while
the sliders move the common costs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.slow_series import carried_text
from dashboard.analyses.dispersion.distribution import STEP, Distribution
from dashboard.analyses.dispersion.filters import FACET_SETTINGS
from dashboard.analyses.dispersion.quotes import Quotes
from dashboard.analyses.dispersion.settings import Settings
from dashboard.analyses.lending_costs import cost_notices, market_of, series_named
from dashboard.compute.decomposition.price import Assumptions, Market, costs
from dashboard.compute.disclosure import Rules, jointly_solvable
from dashboard.compute.dispersion.turnover import balanced
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.reports.confidential import Withheld, redact_errors
from dashboard.reports.dates import over, period_word
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.wording import counted, when
from dashboard.work.cache import memoize


@dataclass(frozen=True, eq=False)
class CommonCosts:
    """The costs that all lenders share, over the periods of the quotes."""

    given: Assumptions
    market: Market
    """With a credit spread of nil, if lenders have their own."""
    carried: Mapping[str, pd.Period]
    """By role, the last period observed of each series that is carried forward."""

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
    thin: int
    """Periods that confidential mode withholds for their few lenders."""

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

    @property
    def weighted(self) -> bool:
        """Whether the percentiles are."""
        return self.own["rate"].weighted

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
        return None, [Notice(text, "note", audience="")]
    given, roles = settings.assumptions(data), [*needed, *settings.cost_roles(data)]
    with redact_errors(settings.confidential, "A series of costs"):
        series = {role: over(data.carried(role), quotes.periods) for role in dict.fromkeys(roles)}
    notices = cost_notices(settings, data)
    known = quotes.periods[~np.isnan(sum(series.values()))]
    carried = {x: end for x, end in data.last_observed.items() if len(known) and end < known[-1]}
    if carried:
        undo = Remedy("Stop carrying forward", {"carry_months": 0})
        text = f"{carried_text(carried)}, to reach {when(known[-1])}."
        notices.append(Notice(text, "note", [undo], tabs=("rate", "residual", "standing")))
    if quotes.spreads is None:
        text = "The panel has no credit spreads, so all lenders have the same funding cost."
        notices.insert(0, Notice(text, "note"))
    if any(getattr(settings, name) is not None for name in FACET_SETTINGS.values()):
        text = "The costs do not follow the product or term chosen. Check that they suit it."
        notices.append(Notice(text, "note", audience="The costs are the same for every product."))
    return CommonCosts(given, market_of(quotes.periods, series, given), carried), notices


def draw(quotes: Quotes, common: CommonCosts | None, settings: Settings) -> Sample:
    """The quotes as the settings narrow them. In confidential mode, thin periods are blanked."""
    if settings.weighted and quotes.weights is None:
        raise InputError("The panel has no weights. Name their column under [panel].", "weighted")
    drawn = partial(
        _sample,
        quotes,
        costed=~np.isnan(sum(common.parts.values())) if common else None,
        balance=settings.balanced,
        rules=settings.rules,
    )
    sample = drawn(weighted=settings.weighted)
    if sample.shown.empty and settings.confidential:
        sample = drawn(weighted=False)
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
    if rate.rules and spreads is not None:
        summaries = [x.summary for x in (rate, *own.values())]
        solvable = jointly_solvable(summaries, [(1, 0), (0, 1), (1, -1)])
        own["residual"] = replace(own["residual"], withheld=solvable)
    return replace(sample, own={"rate": rate} | own)


@memoize(4)
def _sample(
    quotes: Quotes,
    *,
    costed: np.ndarray | None,
    balance: bool,
    weighted: bool,
    rules: Rules | None,
) -> Sample:
    """`costed` marks the periods with common costs."""
    kept, weights, notices = ~np.isnan(quotes.rates), quotes.weights, list[Notice]()
    if costed is not None:
        own_costs = True if quotes.spreads is None else ~np.isnan(quotes.spreads)
        kept = _with_costs(kept, costed[:, None] & own_costs, notices)
    if (empty := int((~kept[_filled(kept)].any(axis=1)).sum())) and not quotes.panel.rare:
        text = (
            f"{counted(empty, 'period has', 'periods have')} no lender, which breaks the fan. "
            "Check that the view's frequency is the panel's own."
        )
        caveat = f"{counted(empty, 'period has', 'periods have')} no lender."
        notices.append(Notice(text, audience=caveat))
    if weighted and weights is not None:
        kept = _with_weights(kept, weights, notices)
    if balance:
        # Otherwise two choices of dates could give samples that differ by one lender.
        kept = _balanced(kept, quotes.throughout if rules else True, notices)
    thin = 0
    if rules:
        kept, thin = _without_thin_periods(kept, rules.minimum, notices)
    rows = _filled(kept)
    weights = None if weights is None else weights[rows]
    rate = Distribution(np.where(kept, quotes.rates, np.nan)[rows], weights, weighted, rules)
    if lacking := int((np.isnan(rate.fan["mean"]) & kept[rows].any(axis=1)).sum()):
        lost = "The mean and the percentiles are" if weighted else "The mean is"
        periods = counted(lacking, period_word(quotes.periods))
        text = f"{lost} left out in {periods} for want of weights."
        if rules:
            text = f"{lost} withheld in {periods}, where they could tell too much of one lender."
            text = text if weighted else text.replace("they", "it")
        notices.append(Notice(text, "note" if rules else "warning"))
    return Sample(quotes, rows, {"rate": rate}, notices, thin)


def _with_weights(kept: np.ndarray, weights: np.ndarray, notices: list[Notice]) -> np.ndarray:
    """A lender that lends nothing is no part of the range of lending."""
    lending = kept & (weights > 0)
    if not lending.any():
        return kept
    if idle := int((kept & ~lending).sum()):
        text = f"The weighted figures leave out {counted(idle, 'lender-period')} with no weight."
        notices.append(Notice(text, "warning" if np.isnan(weights[kept]).any() else "note"))
    return lending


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


def _balanced(kept: np.ndarray, eligible: np.ndarray | bool, notices: list[Notice]) -> np.ndarray:
    throughout = balanced(kept) & eligible
    if not throughout.any():
        raise InputError(
            "No lender quotes in every period, so there is no balanced sample. Shorten the period.",
            "balanced",
        )
    dropped = int(kept.any(axis=0).sum() - throughout.sum())
    notices.append(Notice(f"The balanced sample leaves out {counted(dropped, 'lender')}.", "note"))
    return kept & throughout


def _without_thin_periods(
    kept: np.ndarray, fewest: int, notices: list[Notice]
) -> tuple[np.ndarray, int]:
    counts = kept.sum(axis=1, keepdims=True)
    if counts.max() < fewest:
        raise Withheld(
            f"No period has the {fewest} lenders that confidential mode needs. Widen the sample.",
            "min_lenders",
        )
    thin = int(((counts > 0) & (counts < fewest)).sum())
    text = (
        "Confidential mode: a percentile is the mean of three or four lenders, to the nearest "
        f"{100 * STEP:g} bp. Names and extremes are withheld, as is any period with under {fewest} "
        f"lenders{f' ({thin:,} here)' * bool(thin)}."
    )
    notices.append(Notice(text, "note"))
    return kept & (counts >= fewest), thin
