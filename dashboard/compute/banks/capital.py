"""Capital, quarter by quarter, on a balance sheet that stays as it is today."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

_TOLERANCE = 1e-9
"""Of risk-weighted assets. A bank that is short by less meets its hurdle."""


@dataclass(frozen=True, eq=False)
class Banks:
    """Arrays by bank. Amounts are in any one currency unit."""

    capital: np.ndarray
    rwa: np.ndarray
    profit: np.ndarray
    """Before provisions and tax, in a quarter."""
    rate_exposure: np.ndarray
    """(Income beta − expense beta) × assets."""
    hurdle: np.ndarray
    """Per cent of risk-weighted assets."""


@dataclass(frozen=True)
class Policy:
    """What is assumed of every bank, in per cent."""

    profit_haircut: float = 0
    tax_rate: float = 0
    payout: float = 0
    rwa_growth: float = 0
    """A year."""

    @property
    def retained(self) -> float:
        """The fraction of a pre-tax profit that is added to capital."""
        return (1 - self.tax_rate / 100) * (1 - self.payout / 100)


@dataclass(frozen=True, eq=False)
class Projection:
    """Flows are quarters by banks. Stocks have a first row more, for today."""

    banks: Banks
    policy: Policy
    losses: np.ndarray
    """Write-offs at a severity of 1."""
    rate_change: np.ndarray
    severity: float | np.ndarray
    lead: int
    allowance: float | np.ndarray

    def at(self, severity: float | np.ndarray) -> "Projection":
        return replace(self, severity=severity)

    @cached_property
    def write_offs(self) -> np.ndarray:
        return self.severity * self.losses

    @cached_property
    def profit(self) -> np.ndarray:
        """By bank: a quarter's profit before provisions, after the haircut."""
        return self.banks.profit - self.policy.profit_haircut / 100 * np.abs(self.banks.profit)

    @cached_property
    def margin(self) -> np.ndarray:
        """The change in net interest income."""
        return np.outer(self.rate_change / 400, self.banks.rate_exposure)

    @cached_property
    def pre_tax_profit(self) -> np.ndarray:
        return self._income - self.severity * self._charges

    @cached_property
    def capital(self) -> np.ndarray:
        kept = np.minimum(self.pre_tax_profit, self.policy.retained * self.pre_tax_profit)
        return _running(np.vstack([self.banks.capital, kept]))

    @cached_property
    def rwa(self) -> np.ndarray:
        years = np.arange(len(self.losses) + 1) / 4
        return np.outer((1 + self.policy.rwa_growth / 100) ** years, self.banks.rwa)

    @cached_property
    def ratio(self) -> np.ndarray:
        """Capital in per cent of risk-weighted assets."""
        return 100 * self.capital / self.rwa

    @cached_property
    def system_ratio(self) -> np.ndarray:
        return 100 * self.capital.sum(axis=1) / self.rwa.sum(axis=1)

    @cached_property
    def gap(self) -> np.ndarray:
        """The amount by which capital is below the hurdle, or nil."""
        gap = self.banks.hurdle / 100 * self.rwa - self.capital
        gap *= gap > _TOLERANCE * self.banks.rwa
        return gap

    @cached_property
    def shortfall(self) -> np.ndarray:
        """By bank, its largest gap."""
        return self.gap.max(axis=0) + 0.0

    @cached_property
    def breaking_multiple(self) -> np.ndarray:
        """By bank, the severity at which its lowest ratio just meets the hurdle.

        It is 0 if the bank falls short with no write-offs, and infinite if it bears none.
        """
        # Capital is concave and piecewise linear in the severity. So Newton's method, started as
        # if every quarter made a loss, reaches the root from above and exactly.
        room = self.banks.capital - self.banks.hurdle / 100 * self.rwa[1:]
        kept = np.ones(self.losses.shape)
        for _ in range(len(self.losses) + 2):
            slope = _running(kept * self._charges)
            level = room + _running(kept * self._income)
            roots = np.divide(level, slope, out=np.full(slope.shape, np.inf), where=slope > 0)
            multiple = roots.min(axis=0)
            profits = self._income > np.where(np.isinf(multiple), 0, multiple) * self._charges
            before, kept = kept, np.where(profits, self.policy.retained, 1.0)
            if (kept == before).all():
                break
        return np.where(self.at(0).shortfall > 0, 0.0, np.maximum(multiple, 0))

    def waterfall(self, banks: int | slice, quarter: int) -> dict[str, float]:
        """What moves the ratio of a bank, or of several as one, from today to `quarter`.

        In percentage points, which sum to the change: `profit`, `margin`, `write_offs`,
        `provisions` (beyond write-offs), `tax`, `dividends` and `rwa`.
        """
        pre_tax = self.pre_tax_profit[:quarter, banks]
        tax = self.policy.tax_rate / 100 * np.maximum(pre_tax, 0).sum()
        amounts = {
            "profit": quarter * self.profit[banks].sum(),
            "margin": self.margin[:quarter, banks].sum(),
            "write_offs": -self.write_offs[:quarter, banks].sum(),
        }
        amounts["provisions"] = pre_tax.sum() - sum(amounts.values()) if self.lead else 0.0
        amounts["tax"] = -tax
        amounts["dividends"] = -self.policy.payout / 100 * (np.maximum(pre_tax, 0).sum() - tax)
        capital, now, then = (
            self.capital[0, banks].sum(),
            *(self.rwa[row, banks].sum() for row in (0, quarter)),
        )
        points = {name: float(100 * x / then) + 0.0 for name, x in amounts.items()}
        return points | {"rwa": float(100 * (capital / then - capital / now))}

    @cached_property
    def _charges(self) -> np.ndarray:
        return provisions(self.losses, self.lead)

    @cached_property
    def _income(self) -> np.ndarray:
        """All of pre-tax profit that does not depend on the severity."""
        income = self.profit + self.margin
        income[0] += self.allowance
        return income


def project(
    banks: Banks,
    policy: Policy,
    losses: np.ndarray,
    rate_change: np.ndarray | None = None,
    severity: float | np.ndarray = 1.0,
    lead: int = 0,
    allowance: float | np.ndarray = 0.0,
) -> Projection:
    """Capital gains what is kept of a profit after tax and dividends, and bears a loss in full.

    `losses` are write-offs, quarters by banks, which `severity` multiplies. `rate_change` is the
    policy rate by quarter, in points from today. With a `lead`, banks provide for that many
    quarters' write-offs in advance, less the `allowance` that each holds today.
    """
    change = np.zeros(len(losses)) if rate_change is None else rate_change
    return Projection(banks, policy, losses, change, severity, lead, allowance if lead else 0.0)


def provisions(losses: np.ndarray, lead: int) -> np.ndarray:
    """The charges that keep an allowance, nil at first, at the next `lead` quarters' write-offs.

    Both are quarters by banks. Beyond the last quarter, write-offs stay as they were in it.
    """
    if not lead:
        return losses
    extended = np.vstack([losses, *[losses[-1]] * lead])
    return np.vstack([extended[: lead + 1].sum(axis=0), extended[lead + 1 :]])


def _running(flows: np.ndarray) -> np.ndarray:
    """Sums down the rows, in place. np.cumsum is several times slower along this axis."""
    for row in range(1, len(flows)):
        flows[row] += flows[row - 1]
    return flows
