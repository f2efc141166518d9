"""The banks run through the scenario, which all the tabs share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from dashboard.analyses.banks.betas import BankBetas, betas_of, can_estimate
from dashboard.analyses.banks.paths import Paths, history_model
from dashboard.analyses.banks.sample import Sample
from dashboard.analyses.banks.settings import UNITS, Settings
from dashboard.compute.banks import (
    Banks,
    Projection,
    loss_multiples,
    project,
    relative_risk,
    write_offs,
)
from dashboard.compute.errors import InputError, suggestion
from dashboard.library.dataset import Dataset
from dashboard.library.economies import DEMO_ECONOMY, economy_of
from dashboard.library.returns.headings import FDIC_LOANS
from dashboard.library.views import View
from dashboard.reports import wording

_FAR = 3
_USUAL_QUARTERS = 13


@dataclass(frozen=True, eq=False)
class Study:
    """Arrays are by bank projected, in the order of `sample.names`."""

    view: View
    settings: Settings
    data: Dataset
    sample: Sample
    paths: Paths

    @property
    def count(self) -> int:
        return len(self.sample.banks)

    @cached_property
    def policy_rate(self) -> pd.Series | None:
        """The view's own series, or else the stress view's."""
        if not can_estimate(self.sample):
            return None
        if self.data.has("policy_rate"):
            rate = self.data.window(None, self.data.end).values("policy_rate")
            return rate if isinstance(rate, pd.Series) else None
        model = history_model(self.view, self.paths)
        return model.policy_rate if model else None

    @cached_property
    def betas(self) -> BankBetas | None:
        return betas_of(self.sample, self.policy_rate, self.settings.beta_shrinkage)

    @cached_property
    def rate_exposure(self) -> np.ndarray:
        if self.betas is None:
            return np.zeros(self.count)
        return self.betas.net[self.sample.banks] * np.nan_to_num(self.sample.today("assets"))

    @cached_property
    def hurdles(self) -> np.ndarray:
        s, given = self.settings, self.sample.given["hurdle"]
        hurdles = np.where(np.isnan(given), s.hurdle, given)
        if not s.confidential:  # One bank's hurdle would tell that bank's capital.
            hurdles[[self.position(x, "buffer_banks") for x in s.buffer_banks]] += s.buffer
        return hurdles

    def position(self, id_or_name: str, setting: str) -> int:
        if (found := self.sample.position(id_or_name)) is None:
            near = suggestion(id_or_name, self.sample.names)
            text = f"A bank that was chosen is not among those projected. Pick it again.{near}"
            raise InputError(text, setting)
        return found

    @cached_property
    def books(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Loans and relative risk for each kind with its own path, and under '' for the rest."""
        s, given = self.settings, self.sample.given["relative_risk"]
        return {
            kind: (loans, relative_risk(multiples, loans, s.persistence, given))
            for kind, (loans, multiples) in _books(self.sample, tuple(self.paths.kinds)).items()
        }

    @cached_property
    def relative_risk(self) -> np.ndarray:
        """With kinds of loan, each bank's loss rate in the scenario over the system's."""
        loans, lost = self.sample.today("loans"), self.projection.losses.sum(axis=0)
        if not self.paths.kinds or not lost.sum():
            return self.books[""][1]
        return (
            np.divide(lost, loans, np.ones(self.count), where=loans > 0) * loans.sum() / lost.sum()
        )

    @cached_property
    def projection(self) -> Projection:
        s, sample = self.settings, self.sample
        banks = Banks(
            sample.today("capital"),
            sample.today("rwa"),
            sample.profit(s.tax_rate),
            self.rate_exposure,
            self.hurdles,
        )
        return project(
            banks,
            s.policy,
            self._losses(self.paths.write_offs, self.paths.kinds),
            self.paths.rate_change,
            s.severity,
            s.provision_quarters,
            s.provision_quarters * np.maximum(sample.recent_write_offs, 0),
        )

    @cached_property
    def edges(self) -> list[Projection]:
        """With write-offs at the lower and at the upper edge of the views' bands, if any."""
        sides = (0, 1) if self.paths.models else ()
        return [replace(self.projection, losses=self._losses(*self.paths.edge(x))) for x in sides]

    @cached_property
    def lowest(self) -> np.ndarray:
        return self.projection.ratio.min(axis=0)

    @cached_property
    def order(self) -> np.ndarray:
        """The furthest below its hurdle first."""
        return np.argsort(self.lowest - self.hurdles, kind="stable")

    @cached_property
    def below(self) -> int:
        return int(np.count_nonzero(self.projection.shortfall))

    def loss_rates(self, projection: Projection) -> np.ndarray:
        """The system's by quarter, in per cent of loans a year."""
        return 400 * projection.write_offs.sum(axis=1) / (self.sample.today("loans").sum() or 1)

    @cached_property
    def lost(self) -> float:
        """Over the whole scenario, in per cent of loans."""
        return round(float(self.loss_rates(self.projection).sum() / 4), 10)

    @cached_property
    def other_loans(self) -> float | None:
        """The stress model's past write-offs over these banks', where the two are far apart and
        the severity does not make up for it: a model of cards, say, run on all loans."""
        model, quarters = self.paths.model, self.sample.quarters
        if model is None or quarters is None or self.paths.kinds:
            return None
        years, rates = quarters.year.to_numpy(), np.asarray(self.sample.loss_rate)
        own = ((x, rates[(years == year) & ~np.isnan(rates)]) for year, x in model.past.items())
        both = np.reshape([(x, y.mean()) for x, y in own if len(y) and not np.isnan(x)], (-1, 2))
        modelled, reported = both.sum(axis=0)
        if len(both) < 2 or min(modelled, reported) <= 0:
            return None
        times = float(modelled / reported)
        both_ways = (times, times * self.settings.severity)
        return times if min(both_ways) > _FAR or max(both_ways) < 1 / _FAR else None

    @cached_property
    def without_profit(self) -> Projection:
        """The far end of the cut in profit."""
        return replace(self.projection, policy=replace(self.settings.policy, profit_haircut=100))

    @cached_property
    def periods(self) -> pd.PeriodIndex | np.ndarray:
        """From today. Returns with no date count the quarters."""
        count, date = len(self.paths.write_offs) + 1, self.sample.date
        return np.arange(count) if date is None else pd.period_range(date, periods=count)

    def when(self, quarter: int) -> str:
        return str(self.periods[quarter]) if self.sample.date else f"quarter {quarter}"

    @cached_property
    def economy(self) -> str:
        if economy := economy_of(self.view):
            return economy
        return "United States" if self._from_fdic else ""

    def titled(self, finding: str) -> str:
        """With its economy in front, if that is known."""
        if self.economy in ("", DEMO_ECONOMY):
            return finding[0].upper() + finding[1:]
        return f"{self.economy}: {finding}"

    @property
    def setting_out(self) -> str:
        """The end of a subtitle: the scenario and the banks."""
        s, all_banks = self.settings, len(self.sample.returns.names)
        times = f" × {s.severity:g}" * (s.severity != 1)
        banks = f"{self.count:,} of " * (self.count < all_banks) + wording.counted(
            all_banks, "bank"
        )
        start = f" from {self.sample.date}" if self.sample.date else ""
        merged = self.sample.scale_mergers and (self.sample.recent_jumps != 1).any()
        scaled = ", with profit scaled for recent mergers" * bool(merged)
        span = wording.counted(len(self.paths.write_offs), "quarter")
        return f"{self.paths.name}{times}, {span}{start}; {banks}{scaled}"

    @property
    def profit_words(self) -> str:
        if not (cut := self.settings.profit_haircut):
            return "profit holds"
        return f"profit {'falls' if cut > 0 else 'rises'} {abs(cut):g}%"

    @property
    def premise(self) -> str:
        """What a title's finding rests on."""
        s, model, profit = self.settings, self.paths.model, self.profit_words
        if model and model.unstressed and s.severity == 1 and not self.paths.kinds:
            return f"with no shock, if {profit}"
        # A loss that is spread over many years is a milder test than it sounds.
        quarters = len(self.paths.write_offs)
        slowly = f" in {quarters / 4:.3g} years" * (quarters > _USUAL_QUARTERS)
        return f"if {wording.per_cent(self.lost, 1)} of loans are lost{slowly} and {profit}"

    @property
    def hurdle_words(self) -> str:
        return "their hurdles" if np.ptp(self.hurdles) else f"{self.hurdles[0]:g}%"

    @property
    def unit(self) -> float | None:
        """What one of the returns' amounts is in currency, if that is known."""
        return UNITS.get(self.amounts)

    @property
    def amounts(self) -> str:
        """The setting, or else the unit in which the FDIC publishes."""
        if self.settings.amounts != "unstated":
            return self.settings.amounts
        return "thousands" if self._from_fdic else "unstated"

    def money(self, amount: float) -> str:
        """An amount whose unit is unknown gets no 'm' or 'bn', which could be wrong."""
        if self.unit is None:
            return wording.format_number(amount, 0 if amount >= 100 or not amount else 2)
        return (self.settings.currency or "$" * self._from_fdic) + wording.amount(
            amount * self.unit
        )

    def short_by(self, amount: float) -> str:
        """For a title, where an amount with no unit would say nothing."""
        if self.unit is not None or self.settings.confidential:
            return f"short by {self.money(amount)}"
        share = 100 * amount / self.projection.banks.rwa.sum()
        return f"short by {wording.per_cent(share, 1 if share >= 0.1 else 3)} of all banks' RWA"

    @property
    def _from_fdic(self) -> bool:
        return self.sample.returns.headings["loans"] in FDIC_LOANS

    def _losses(self, system: np.ndarray, kinds: Mapping[str, np.ndarray]) -> np.ndarray:
        first, *others = (
            write_offs(kinds.get(kind, system), risk, loans)
            for kind, (loans, risk) in self.books.items()
        )
        return sum(others, first)


@lru_cache(maxsize=4)
def _books(sample: Sample, kinds: tuple[str, ...]) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Today's loans and past multiples. A kind with no record of its own has the bank's."""
    books, rest, rest_lost = {}, sample.history("loans"), sample.history("write_offs")
    for kind in kinds:
        loans, lost = sample.history(f"loans:{kind}"), sample.history(f"write_offs:{kind}")
        own = loss_multiples(lost, loans) if sample.has(f"write_offs:{kind}") else sample.multiples
        books[kind] = np.nan_to_num(loans[-1, sample.banks]), own[sample.banks]
        rest, rest_lost = rest - np.nan_to_num(loans), rest_lost - np.where(loans > 0, lost, 0)
    if (rest[-1, sample.banks] < -0.05 * sample.today("loans")).any():
        raise InputError(
            f"A bank's {wording.listed(kinds)} loans come to more than all its loans. Name kinds "
            "that do not overlap under [panel.kinds]."
        )
    own = loss_multiples(rest_lost, rest) if kinds else sample.multiples
    own = np.where(np.isnan(own), sample.multiples, own)
    return books | {"": (np.maximum(rest[-1, sample.banks], 0), own[sample.banks])}
