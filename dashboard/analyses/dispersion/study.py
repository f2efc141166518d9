"""What every tab shows: the sample's statistics, with the common costs added to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.filters import Filters
from dashboard.analyses.dispersion.quotes import chosen_quotes
from dashboard.analyses.dispersion.sample import CommonCosts, Sample, common_costs, draw
from dashboard.analyses.dispersion.settings import Settings
from dashboard.charts.kinds import Rule
from dashboard.compute.dispersion.quantiles import QUANTILES
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.dates import year_before
from dashboard.reports.model import Notice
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


@dataclass(frozen=True, eq=False)
class Spread:
    sample: Sample
    common: CommonCosts | None
    filters: Filters
    settings: Settings
    date: pd.Period
    notices: Sequence[Notice]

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
        return shifts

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
        return {
            "period": self.sample.periods[rows],
            "entered": split.entered[rows],
            "left": split.left[rows],
            "quantile": np.array(list(QUANTILES))[most],
            "level": own.levels[rows, most] + shift[rows],
            "composition_bp": 100 * split.composition[rows, most],
            "repricing_bp": 100 * split.repricing[rows, most],
            "marked": marked,
        }

    @cached_property
    def below_cost(self) -> np.ndarray | None:
        """Where a rate falls short of its costs, net of any fees: periods by lenders."""
        if self.common is None:
            return None
        shift = self._shifts["residual"] - self.common.given.net_running_cost
        return falls_short(self.sample.own["residual"].values, shift[:, None])

    @property
    def date_rule(self) -> list[Rule]:
        return [Rule(self.date)] if self.row < len(self.sample.periods) - 1 else []

    def subtitle(self, unit: str, date: str = "") -> str:
        """The unit, then the date or else the span, then what is kept and what is supposed."""
        choices = {
            "chosen lenders": not self.sample.quotes.everyone,
            "weighted by lending": self.settings.weighted,
            "balanced sample": self.settings.balanced,
        }
        kept = "; ".join([*self.filters.words, *filter(choices.get, choices)])
        shock = self.settings.shock() if self.common else ""
        parts = (f"{unit}, {date or span(self.sample.periods)}", kept[:1].upper() + kept[1:], shock)
        return ". ".join(filter(None, parts))


def spread_of(view: View, settings: Settings, data: Dataset) -> Spread:
    quotes, filters = chosen_quotes(view, settings, data)
    common, of_costs = common_costs(quotes, settings, data)
    sample = draw(quotes, common, settings)
    date = data.chosen(settings.date, sample.shown)
    notices = [*quotes.notices, *of_costs, *sample.notices]
    return Spread(sample, common, filters, settings, date, notices)


def falls_short(own: np.ndarray, common: np.ndarray) -> np.ndarray:
    """Whether a mark-up, which is the sum of the two, rounds to −1 bp or lower."""
    return own < -0.005 - common


def widths(stats: Mapping[str, Any]) -> dict[str, Any]:
    return {name: 100 * (stats[high] - stats[low]) for name, (low, high) in BANDS.items()}


def widest_inner_band(now: Mapping[str, float]) -> str:
    return "25th to 75th" if np.isnan(now["p90"] - now["p10"]) else "10th to 90th"
