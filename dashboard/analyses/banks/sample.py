"""The banks in the returns as they stand today, and why any cannot be projected."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from dashboard.compute.banks import loss_multiples, mean_of_known, system_loss_rate
from dashboard.compute.errors import InputError
from dashboard.library.returns import ReturnColumns, Returns, read_returns
from dashboard.library.returns.amounts import Span
from dashboard.library.returns.patterns import jumps
from dashboard.library.sources import DEMO, open_source
from dashboard.library.views import View
from dashboard.reports.confidential import opaque_ids
from dashboard.work import jobs

_UNIT_STEP = 200
_CREDIBLE_RATIOS = (0.05, 1000)
"""Capital in per cent of RWA. Beyond these, one of the two is in another unit."""


def returns_of(view: View, flows_per: Span | None = None) -> Returns:
    """A large file takes a second or two, so it is read as a job."""
    columns = ReturnColumns.of(view.panel)
    sources = tuple(open_source(view, file) for file in columns.files)

    def work(progress: jobs.Progress) -> Returns:
        for done, source in enumerate(sources):
            progress(0.6 * done / len(sources))
            _ = source.sheet
        progress(0.6)
        return read_returns(sources, columns, flows_per)

    if columns.file.startswith(DEMO):
        return work(lambda _: None)
    key = ("returns", sources, columns.model_dump_json(), flows_per)
    return jobs.run(key, work, "Reading the returns")


def banks_in_returns(view: View) -> tuple[str, ...]:
    """Every spelling of a bank in the view's returns."""
    return returns_of(view).spellings if view.panel else ()


@dataclass(frozen=True, eq=False)
class Sample:
    """Histories are quarters by all the banks, up to today. `today` gives those projected."""

    returns: Returns
    rows: slice
    scale_mergers: bool

    @property
    def fingerprint(self) -> tuple[object, ...]:
        return self.returns.fingerprint, self.rows.start, self.rows.stop, self.scale_mergers

    @cached_property
    def quarters(self) -> pd.PeriodIndex | None:
        return None if self.returns.quarters is None else self.returns.quarters[self.rows]

    @property
    def date(self) -> pd.Period | None:
        return None if (quarters := self.quarters) is None else quarters[-1]

    def has(self, *measures: str) -> bool:
        return all(x in self.returns.values for x in measures)

    def history(self, measure: str) -> np.ndarray:
        """All NaN for a measure that the returns lack."""
        if not self.has(measure):
            return np.full(self.history("loans").shape, np.nan)
        values = self.returns.values[measure][self.rows]
        if measure == "write_offs" and self.impossible_write_offs.any():
            values = np.where(self.impossible_write_offs, np.nan, values)
        return values if self._other_unit is None else np.where(self._other_unit, np.nan, values)

    def today(self, measure: str) -> np.ndarray:
        if measure not in self._today:
            self._today[measure] = self.history(measure)[-1, self.banks]
        return self._today[measure]

    def latest(self, measure: str) -> np.ndarray:
        """For every bank, the last value that it gave of something that is seldom given."""
        values = self.history(measure)
        last = len(values) - 1 - np.argmax(~np.isnan(values[::-1]), axis=0)
        return values[last, np.arange(values.shape[1])]

    @cached_property
    def given(self) -> dict[str, np.ndarray]:
        """The hurdles and relative risks that the returns give the banks projected."""
        return {x: self.latest(x)[self.banks] for x in ("hurdle", "relative_risk")}

    @cached_property
    def few_filed(self) -> tuple[int, int] | None:
        """How many banks have filed for today and for the quarter before, if many are missing."""
        filed = (~np.isnan(self.history("loans")[-2:] + self.history("capital")[-2:])).sum(axis=1)
        return (int(filed[-1]), int(filed[0])) if filed[-1] < 0.75 * filed[0] else None

    @cached_property
    def impossible_write_offs(self) -> np.ndarray:
        """Quarters by banks: more than all its loans. One such slip moves every bank's risk."""
        loans = self.returns.values["loans"][self.rows]
        if not self.has("write_offs"):
            return np.zeros(loans.shape, bool)
        lost = self.returns.values["write_offs"][self.rows]
        over = np.abs(lost) > loans
        over[1:] &= ~(np.abs(lost[1:]) <= loans[:-1])
        return over

    @cached_property
    def jumps(self) -> np.ndarray:
        return jumps(self.returns.values["loans"][self.rows])

    @cached_property
    def changed_unit(self) -> np.ndarray:
        """Quarters by banks: where one bank's loans and size step a thousandfold, or near it."""
        steps = np.abs(np.log(self.jumps)) > np.log(_UNIT_STEP)
        for size in ("assets", "rwa") if steps.any() else ():
            if self.has(size):
                own = jumps(self.returns.values[size][self.rows])
                return steps & (np.abs(np.log(own)) > np.log(_UNIT_STEP))
        return steps

    @cached_property
    def recent_jumps(self) -> np.ndarray:
        """By bank projected, the growth of its loans in jumps since its first quarter of profit."""
        return self.jumps[-3:, self.banks].prod(axis=0)

    def recent(self, measure: str) -> np.ndarray:
        """A flow in the last four quarters, scaled to the bank's present size if that is asked."""
        values = self.history(measure)[-4:]
        if not self.scale_mergers:
            return values
        later = np.vstack([self.jumps[-4:][1:], np.ones(values.shape[1])])
        return values * later[::-1].cumprod(axis=0)[::-1]

    @property
    def profit_measure(self) -> str:
        return "pre_provision_profit" if self.has("pre_provision_profit") else "net_income"

    def profit(self, tax_rate: float) -> np.ndarray:
        """By bank projected, before provisions and tax, in a quarter."""
        taxed, rest = self._profit_parts
        return taxed / (1 - tax_rate / 100) + rest

    @cached_property
    def recent_write_offs(self) -> np.ndarray:
        return np.nan_to_num(mean_of_known(self.recent("write_offs")[:, self.banks]))

    @cached_property
    def reasons(self) -> np.ndarray:
        """By bank, why it cannot be projected, or nothing."""
        loans, capital, rwa = (self.history(x)[-1] for x in ("loans", "capital", "rwa"))
        ratio = np.abs(100 * capital / np.where(rwa > 0, rwa, np.nan))
        profit = mean_of_known(self.recent(self.profit_measure))
        when = f" for {self.date}" if self.date else ""
        tests = {
            f"No loans{when}": ~(loans >= 0),
            f"No capital{when}": np.isnan(capital) | (capital == 0),
            f"No risk-weighted assets{when}": ~(rwa > 0),
            "No profit in the last four quarters": np.isnan(profit),
            "Its capital and its risk-weighted assets seem to be in different units": (
                ((ratio < _CREDIBLE_RATIOS[0]) & (ratio > 0)) | (ratio > _CREDIBLE_RATIOS[1])
            ),
            "Its profit seems to be in another unit, being above its risk-weighted assets": (
                np.abs(profit) > rwa
            ),
            f"Its return{when} seems to be in another unit than the one before": (
                self.changed_unit[-1]
            ),
        }
        reasons = np.select(list(tests.values()), list(tests), "").astype(object)
        if (quarters := self.quarters) is not None:
            filed = ~np.isnan(self.history("loans"))
            last = len(filed) - 1 - filed[::-1].argmax(axis=0)
            for bank in np.flatnonzero(np.isnan(loans) & filed.any(axis=0)):
                reasons[bank] = f"Stopped reporting after {quarters[last[bank]]}"
                if self.few_filed and last[bank] == len(filed) - 2:
                    reasons[bank] = f"No return{when}"
        return reasons

    @cached_property
    def banks(self) -> np.ndarray:
        """The columns of those that can be projected."""
        return np.flatnonzero(self.reasons == "")

    @cached_property
    def left_out(self) -> pd.DataFrame:
        out = self.reasons != ""
        return pd.DataFrame({"bank": self.returns.names[out], "reason": self.reasons[out]})

    @cached_property
    def names(self) -> np.ndarray:
        return self.returns.names[self.banks]

    @cached_property
    def ids(self) -> list[str]:
        """What a URL calls each bank projected."""
        return [next(iter(opaque_ids([x], self.returns.salt))) for x in self.names]

    def position(self, id_or_name: str) -> int | None:
        """Among the banks projected. A view's file may give a name."""
        return self._positions.get(id_or_name.casefold())

    @cached_property
    def loss_rate(self) -> np.ndarray:
        """The system's, by quarter, in per cent of loans a year."""
        return system_loss_rate(self.history("write_offs"), self.history("loans"))

    @cached_property
    def multiples(self) -> np.ndarray:
        return loss_multiples(self.history("write_offs"), self.history("loans"))

    @cached_property
    def _positions(self) -> dict[str, int]:
        pairs = enumerate(zip(self.ids, self.names, strict=True))
        return {key: at for at, (id_, name) in pairs for key in (id_, name.casefold())}

    @cached_property
    def _today(self) -> dict[str, np.ndarray]:
        return {}

    @cached_property
    def _other_unit(self) -> np.ndarray | None:
        """A bank's quarters before it changed its unit."""
        if not (steps := self.changed_unit).any():
            return None
        return np.vstack([steps[1:], np.zeros(steps.shape[1], bool)])[::-1].cumsum(axis=0)[::-1] > 0

    @cached_property
    def _profit_parts(self) -> tuple[np.ndarray, np.ndarray]:
        """What has borne tax, and the rest. Net income has the provisions added back."""
        profit = mean_of_known(self.recent(self.profit_measure)[:, self.banks])
        if self.profit_measure == "pre_provision_profit":
            return np.zeros(len(profit)), profit
        provided = mean_of_known(self.recent("provisions")[:, self.banks])
        charges = np.where(np.isnan(provided), self.recent_write_offs, provided)
        return np.maximum(profit, 0), np.minimum(profit, 0) + charges


@lru_cache(maxsize=4)
def sample_of(
    returns: Returns, start: pd.Period | None, end: pd.Period | None, scale_mergers: bool
) -> Sample:
    """Today is the window's last quarter in which a bank has loans and, if any has, capital."""
    if (quarters := returns.quarters) is None:
        return Sample(returns, slice(0, 1), scale_mergers)
    inside = (quarters >= (start or quarters[0])) & (quarters <= (end or quarters[-1]))
    loans = returns.values["loans"]
    lent = np.flatnonzero(inside & ~np.isnan(loans).all(axis=1))
    if not len(lent):
        text = (
            f"The returns run from {quarters[0]} to {quarters[-1]}, with no loans in this period."
        )
        raise InputError(text, "end" if end else "start")
    whole = np.flatnonzero(inside & ~np.isnan(loans + returns.values.get("capital", 0)).all(axis=1))
    last = int((whole if len(whole) else lent)[-1])
    return Sample(returns, slice(int(lent[0]), last + 1), scale_mergers)
