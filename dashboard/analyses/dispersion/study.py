"""What every tab shows: the sample's statistics, with the common costs added to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.distribution import Distribution
from dashboard.analyses.dispersion.filters import FACET_SETTINGS, Filters
from dashboard.analyses.dispersion.notices import Pooling
from dashboard.analyses.dispersion.quotes import chosen_quotes
from dashboard.analyses.dispersion.sample import CommonCosts, Sample, common_costs, draw
from dashboard.analyses.dispersion.settings import Settings
from dashboard.charts.kinds import Line, Rule, Span
from dashboard.compute.disclosure import published_count
from dashboard.compute.dispersion.outliers import outside_pack, run_lengths
from dashboard.compute.dispersion.quantiles import QUANTILES
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.asking import ask_for
from dashboard.reports.confidential import redact_errors
from dashboard.reports.dates import over, year_before
from dashboard.reports.disclosure import count_in_words
from dashboard.reports.model import Notice
from dashboard.reports.subject import subject_of
from dashboard.reports.wording import bp, format_number, when
from dashboard.reports.wording import sample as span

Fan = dict[str, np.ndarray]
"""The count, the quantiles and the mean, each by period."""

MEASURES = {
    "rate": ("Rate", "rates", "navy"),
    "funding": ("Funding cost", "funding costs", "funding"),
    "residual": ("Residual", "residuals", "residual"),
}
"""Each one's label, plural and colour."""
BANDS = {"Range": ("min", "max"), "10th to 90th": ("p10", "p90"), "25th to 75th": ("p25", "p75")}
MARK = "Moved by entry or exit"
HEADINGS = {"p10": "10th", "p25": "25th", "p75": "75th", "p90": "90th"}
OF_THE_PANEL = ("panel",)
"""The inputs of a card that owes nothing to the costs."""
_HIGHLIGHTS = ("highlight", "purple", "amber", "teal", "green", "grey")
_MAX_NAME = 36
_MOST_BP = 2000


@dataclass(frozen=True, eq=False)
class Spread:
    sample: Sample
    common: CommonCosts | None
    filters: Filters
    settings: Settings
    date: pd.Period
    notices: Sequence[Notice]
    view: View
    data: Dataset
    pooling: Pooling

    @cached_property
    def row(self) -> int:
        """The date's."""
        return self.sample.row(self.date)

    @cached_property
    def costs(self) -> dict[str, np.ndarray]:
        """The common costs over the sample's periods, if the view has any."""
        parts = self.common.parts if self.common else {}
        return {name: x[self.sample.rows] for name, x in parts.items()}

    @cached_property
    def _shifts(self) -> dict[str, np.ndarray]:
        """What turns a lender's own part of each measure into the measure."""
        shifts = {"rate": np.zeros(len(self.sample.periods))}
        if self.costs:
            shifts |= {
                "funding": self.costs["funding"],
                "residual": -np.sum([*self.costs.values()], 0),
            }
        # Sliders move these, and unrounded they would show on which side of a step a figure lies.
        return {key: x.round(2) for key, x in shifts.items()} if self.settings.rules else shifts

    @cached_property
    def reference(self) -> np.ndarray | None:
        """The reference rate over the sample's periods, with any swap cost."""
        if not self.data.has("reference_rate"):
            return None
        roles = filter(self.data.has, ("reference_rate", "swap_cost"))
        with redact_errors(self.settings.confidential, "The reference rate"):
            return np.sum([over(self.data.values(x), self.sample.periods) for x in roles], axis=0)

    @cached_property
    def borrowed(self) -> list[str]:
        """The settings of the costs that are still another country's."""
        return self.settings.borrowed_costs(self.view) if self.common else []

    def typed(self, measure: str) -> list[str]:
        """The roles behind a cost or a residual that are a typed number, and no series."""
        roles = ["reference_rate", "swap_cost", *["arrears"] * (measure == "residual")]
        roles += ["credit_spread"] * (self.sample.quotes.spreads is None)
        return [role for role in roles if self.data.has(role) and self.data.is_typed(role)]

    @property
    def asking(self) -> list[Notice]:
        text = (
            "Residuals and the count below cost rest on a study of the UK in 2010. Are these yours?"
        )
        return ask_for(self.view, self.borrowed, text)

    @property
    def products(self) -> Mapping[str, str]:
        """What each lender's rate at the date is for, if the panel has several products."""
        return self.sample.quotes.products(self.date)

    @property
    def outside(self) -> np.ndarray:
        """Periods on end spent above the pack, or, negative, below it."""
        return _outside(self.sample.own["rate"], self.settings.pack_reach)

    def count(self, flags: np.ndarray) -> np.ndarray:
        """By period, the lenders that these flags mark, as that may be shown."""
        counts = np.where(self.sample.counts > 0, flags.sum(axis=-1), np.nan)
        return published_count(counts, self.sample.counts) if self.settings.rules else counts

    def in_words(self, counts: np.ndarray) -> str:
        """One of `count`'s, at the date."""
        if self.settings.rules:
            return count_in_words(counts[self.row], self.sample.counts[self.row])
        return f"{counts[self.row]:,.0f}"

    @cached_property
    def _named_by_title(self) -> bool:
        """Whether the view's title says what is shown, which a filter may have changed."""
        filtered = any(getattr(self.settings, x) is not None for x in FACET_SETTINGS.values())
        titled = subject_of(self.view) != subject_of(self.view, product=False)
        return titled and not filtered and self.view.origin != "bundled"

    @cached_property
    def opening(self) -> str:
        """A title's first words: 'New Zealand mortgages, Mar 2025:', or else 'In Mar 2025'."""
        subject, date = subject_of(self.view, self._named_by_title), when(self.date)
        return f"{subject}, {date}:" if subject else f"In {date}"

    def subject(self, plural: str) -> str:
        """lenders' rates (2 years)."""
        doubt = self.pooling.doubt and f"pooling {self.pooling.doubt}"
        chosen = [] if self._named_by_title else self.filters.subject
        which = ", ".join(filter(None, [*map(clipped, chosen), doubt]))
        return f"lenders' {plural}" + f" ({which})" * bool(which)

    def fan(self, measure: str) -> Fan:
        stats, shift = self.sample.own[measure].fan, self._shifts[measure]
        return {"lenders": self.sample.counts} | {name: x + shift for name, x in stats.items()}

    def at(self, measure: str, row: int | None = None) -> dict[str, float]:
        """The fan's statistics in one period, by default the date."""
        row = self.row if row is None else row
        stats, shift = self.sample.own[measure].fan, self._shifts[measure][row]
        levels = {name: float(x[row] + shift) for name, x in stats.items()}
        return {"lenders": float(self.sample.counts[row])} | levels

    def by_lender(self, measure: str) -> np.ndarray:
        """At the date."""
        return self.sample.own[measure].values[self.row] + self._shifts[measure][self.row]

    def by_period(self, measure: str, lender: str) -> np.ndarray:
        own = self.sample.own[measure].values[:, self.sample.column(lender)]
        return own + self._shifts[measure]

    def width_change(self, measure: str, band: str) -> tuple[float, float]:
        """A band's width at the date and, if it is known, a year before."""
        row = self.sample.row(year_before(self.date))
        earlier = widths(self.at(measure, row))[band] if row >= 0 else np.nan
        return widths(self.at(measure))[band], earlier

    def turnover(self, measure: str) -> dict[str, Any]:
        """For each period with an entry or exit, the quantile that they moved most."""
        own, shift = self.sample.own[measure], self._shifts[measure]
        split = own.turnover.shifted(shift)
        known = ~np.isnan(split.composition).all(axis=1)
        rows = np.flatnonzero(known & (split.entered + split.left > 0))
        decisive = split.decisive(self.settings.turnover_bp / 100)[rows]
        sizes = np.nan_to_num(np.abs(split.composition[rows]).round(9), nan=-1)
        marked = np.any(decisive, axis=1)
        most = np.where(marked[:, None] & ~decisive, -1, sizes).argmax(axis=1)
        # With the level, either amount could give the rate of a lender that came or went.
        to_bp = np.nan if self.settings.rules else 100
        return {
            "period": self.sample.periods[rows],
            "entered": split.entered[rows],
            "left": split.left[rows],
            "quantile": np.array(list(QUANTILES))[most],
            "level": own.levels[rows, most] + shift[rows],
            "composition_bp": to_bp * split.composition[rows, most],
            "repricing_bp": to_bp * split.repricing[rows, most],
            "marked": marked,
        }

    @cached_property
    def below_cost(self) -> np.ndarray | None:
        """Where a rate falls short of its costs, net of any fees: periods by lenders."""
        if self.common is None:
            return None
        shift = -np.sum([*self.costs.values()], 0) - self.common.given.net_running_cost
        return falls_short(self.sample.own["residual"].values, shift[:, None])

    @property
    def carried_spans(self) -> list[Span]:
        """The periods whose costs are carried forward."""
        ends, periods = self.common.carried.values() if self.common else (), self.sample.periods
        held = periods[periods > min(ends, default=periods[-1])]
        return [Span(held[0], held[-1], "Carried forward")] if len(held) else []

    @property
    def date_rule(self) -> list[Rule]:
        return [Rule(self.date)] if self.row < len(self.sample.periods) - 1 else []

    def subtitle(self, unit: str, date: str = "") -> str:
        """The unit, then the date or else the span, then what is kept and what is supposed."""
        choices = {
            "chosen lenders": not self.sample.quotes.everyone,
            "weighted by lending": self.sample.weighted,
            "balanced sample": self.settings.balanced,
        }
        kept = "; ".join(
            filter(None, [*self.filters.words, self.pooling.rate, *filter(choices.get, choices)])
        )
        shock = self.settings.shock() if self.common else ""
        parts = (f"{unit}, {date or span(self.sample.periods)}", kept[:1].upper() + kept[1:], shock)
        return ". ".join(filter(None, parts))


def spread_of(view: View, settings: Settings, data: Dataset) -> Spread:
    if data.has("reference_rate"):
        data.carry(settings.carrying())
    quotes, filters, pooling = chosen_quotes(view, settings, data)
    common, of_costs = common_costs(quotes, settings, data)
    sample = draw(quotes, common, settings)
    date = data.chosen(settings.date, sample.shown)
    notices = [*pooling.notices, *quotes.notices, *of_costs, *sample.notices]
    if settings.weighted and not sample.weighted:
        text = "The percentiles are not weighted: with weights they would be one or two lenders'."
        notices.insert(0, Notice(text))
    return Spread(sample, common, filters, settings, date, notices, view, data, pooling)


@lru_cache(maxsize=4)
def _outside(rates: Distribution, reach: float) -> np.ndarray:
    pack = dict(zip(QUANTILES, rates.all_levels.T, strict=True))
    side = outside_pack(rates.values, pack["p25"], pack["p75"], reach)
    return run_lengths(side > 0) - run_lengths(side < 0)


def lender_line(position: int, name: str, x: pd.PeriodIndex, y: np.ndarray) -> Line:
    """A highlighted lender keeps its colour from chart to chart."""
    lap, colour = divmod(position, len(_HIGHLIGHTS))
    return Line(name, x, y, _HIGHLIGHTS[colour], "dash" if lap else "solid", 2, len(x) < 25)


def clipped(text: str) -> str:
    """A product's name, short enough for a title."""
    return (
        shorten(text, _MAX_NAME, placeholder="…") if " " in text[:_MAX_NAME] else text[:_MAX_NAME]
    )


def distance(gap_bp: float) -> str:
    """Between two rates. Card rates can lie so far apart that basis points cannot be read."""
    return bp(gap_bp) if abs(gap_bp) < _MOST_BP else f"{format_number(gap_bp / 100, 1)} pp"


def falls_short(own: np.ndarray, common: np.ndarray) -> np.ndarray:
    """Whether a mark-up, which is the sum of the two, rounds to −1 bp or lower."""
    return own < -0.005 - common


def widths(stats: Mapping[str, Any]) -> dict[str, Any]:
    return {name: 100 * (stats[high] - stats[low]) for name, (low, high) in BANDS.items()}


def widest_inner_band(now: Mapping[str, float]) -> str:
    return "25th to 75th" if np.isnan(now["p90"] - now["p10"]) else "10th to 90th"
