"""The settings and series as the models take them: checked, and in ratios rather than per cent."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from dashboard.analyses.ftp.settings import Settings
from dashboard.analyses.ftp.worked import term
from dashboard.compute.errors import InputError
from dashboard.compute.ftp.buffer import Buffer
from dashboard.compute.ftp.curve import Basis, Curve
from dashboard.compute.ftp.layers import Position
from dashboard.compute.ftp.matched import Ladder, ladder
from dashboard.compute.ftp.separation import Lines
from dashboard.compute.ftp.sticky import PersistenceFit, Sticky, estimate_persistence
from dashboard.library.dataset import Dataset
from dashboard.library.periods import MONTHS_IN
from dashboard.reports.model import Role
from dashboard.reports.wording import per_cent

_TENORS = {f"rate_{n}m": (n / 12, f"{n}-month rate") for n in (1, 3, 6)} | {
    f"rate_{n}y": (float(n), f"{n}-year rate") for n in (1, 2, 3, 5, 7, 10, 20, 30)
}
ROLES = (
    *(
        Role(name, label, "A point on the market curve.", required=False)
        for name, (_, label) in _TENORS.items()
    ),
    Role("balances", "Balances", "Amounts outstanding, for persistence.", required=False, unit=""),
)
_EXAMPLE_STICKY_RATES = {"deposit": 1.5, "loan": 6.0}
_EXAMPLE_PERSISTENCE = 0.8
_LEAST_SLOPE = 1e-9


@dataclass(frozen=True)
class Bank:
    """Each part is made when first asked for, so that a fault spoils only the cases that use it."""

    settings: Settings
    data: Dataset
    confirmed: Sequence[str] = ()
    """Settings whose example values the user has accepted."""

    @cached_property
    def quotes(self) -> pd.Series | None:
        """The curve's series on the chosen date, by maturity, if the view has any."""
        roles = [role for role in _TENORS if self.data.has(role)]
        if not roles:
            return None
        history = self.data.overlap(roles).dropna()
        date = self.data.chosen(self.settings.date, history.index)
        quotes = history.loc[date]
        for role, rate in quotes.items():
            if not -10 <= rate <= 100:
                raise InputError(
                    f"The {_TENORS[role][1]} is {per_cent(rate)} in {date}. Is it in per cent?",
                    f"series.{role}",
                )
        return quotes.rename(lambda role: _TENORS[role][0])

    @cached_property
    def curve(self) -> Curve:
        points = self.settings.curve if self.quotes is None else list(self.quotes.items())
        return _curve(points, 100, "curve", self.settings.curve_basis)

    @property
    def interbank_rate(self) -> float:
        typed = self.settings.interbank_rate
        return self.curve.rates[0] if typed is None else typed / 100

    @property
    def typical_loan(self) -> Ladder:
        given = self.settings
        return ladder(self.curve, given.loan_years, given.repayment, given.payments_per_year)

    @property
    def loan_name(self) -> str:
        kind = "bullet" if self.settings.repayment == "bullet" else "amortising"
        return f"{term(self.settings.loan_years)} {kind} loan"

    @property
    def typical_deposit(self) -> Ladder:
        given = self.settings
        return ladder(self.curve, given.deposit_years, "bullet", given.payments_per_year)

    @property
    def lines(self) -> Lines:
        given = self.settings
        for name in ("loan_income_fall", "deposit_cost_rise"):
            if getattr(given, name) < _LEAST_SLOPE:
                raise InputError(
                    "A flat line never crosses the market rate, so no volume is best. "
                    "Give it a slope above zero.",
                    name,
                )
        if given.first_loan_income <= given.first_deposit_cost:
            raise InputError(
                f"The lines never cross: the first loan earns {per_cent(given.first_loan_income)} "
                f"and the first deposit already costs {per_cent(given.first_deposit_cost)}. "
                "Raise the income or lower the cost.",
                "first_loan_income",
            )
        return Lines(
            given.first_loan_income / 100,
            given.loan_income_fall / 100**2,
            given.first_deposit_cost / 100,
            given.deposit_cost_rise / 100**2,
        )

    @property
    def buffer(self) -> Buffer:
        given = self.settings
        carry = given.long_term_rate - given.liquid_yield
        return Buffer(given.deposit_outflow / 100, given.interbank_outflow / 100, carry / 100)

    @property
    def credit_spread(self) -> float:
        return self.settings.credit_spread_bp / 1e4

    @property
    def debt_spreads(self) -> Curve:
        """With the credit spread, whether or not they were typed with it."""
        credit_bp = 0 if self.settings.spreads_include_credit else self.settings.credit_spread_bp
        points = [(years, spread + credit_bp) for years, spread in self.settings.debt_spreads]
        return _curve(points, 1e4, "debt_spreads")

    @cached_property
    def position(self) -> Position:
        given = self.settings
        free = Position(
            self.buffer if given.buffer else None,
            self.debt_spreads if given.stable_funding else None,
            self.credit_spread,
        )
        if not given.rationed:
            return free
        cap = given.loan_to_deposit_cap / 100
        return free.rationed(
            self.lines, cap, self.interbank_rate, self.typical_loan, self.typical_deposit
        )

    @cached_property
    def balances(self) -> pd.Series:
        return self.data.complete(["balances"])["balances"]

    @cached_property
    def persistence_fit(self) -> PersistenceFit | None:
        if not self.data.has("balances"):
            return None
        return estimate_persistence(self.balances.to_numpy(), 12 // MONTHS_IN[self.data.frequency])

    @property
    def persistence(self) -> float:
        if self.settings.persistence is not None:
            return self.settings.persistence / 100
        return self.persistence_fit.persistence if self.persistence_fit else _EXAMPLE_PERSISTENCE

    @property
    def sticky(self) -> Sticky:
        given = self.settings
        forwards = self.curve.forwards(given.sticky_years)
        return Sticky(forwards, self.persistence, given.pass_through / 100)

    @property
    def sticky_rate(self) -> float:
        """In per cent."""
        typed = self.settings.sticky_rate
        return _EXAMPLE_STICKY_RATES[self.settings.sticky_side] if typed is None else typed

    def keys(self, *names: str) -> list[str]:
        """The inputs behind these settings: series, where the view has them in their place."""
        curve = [f"series.{role}" for role in _TENORS if self.data.has(role)] or ["curve"]
        instead = {"curve": curve}
        if self.settings.interbank_rate is None:
            instead["interbank_rate"] = curve[:1]
        if self.settings.persistence is None and self.data.has("balances"):
            instead["persistence"] = ["series.balances"]
        return list(dict.fromkeys(key for name in names for key in instead.get(name, [name])))

    def is_illustrative(self, *names: str) -> bool:
        """Whether all of these settings still have the values of the worked examples."""
        # A made-up curve or bank stays made up, whoever accepts it.
        given = self.settings.model_fields_set | set(self.confirmed) - {"curve", "products"}
        if self.quotes is not None:
            given.add("curve")
        if "curve" in given:
            given.add("interbank_rate")
        if self.data.has("balances"):
            given.add("persistence")
        return given.isdisjoint(names)

    def inputs(self, *names: str) -> str:
        """The end of a subtitle, which says whether these settings are the user's own."""
        if self.is_illustrative(*names):
            return "; illustrative inputs"
        return "; some inputs illustrative" if any(map(self.is_illustrative, names)) else ""


def _curve(
    points: Sequence[tuple[float, float]], scale: float, field: str, basis: Basis = "par"
) -> Curve:
    label = Settings.controls()[field].label
    if not points:
        raise InputError(f"{label}: the table is empty. Give at least one maturity.", field)
    years, count = Counter(years for years, _ in points).most_common(1)[0]
    if count > 1:
        raise InputError(f"{label}: {years:g} years is listed {count} times. Keep one.", field)
    ordered = sorted(points)
    return Curve(tuple(x for x, _ in ordered), tuple(y / scale for _, y in ordered), basis)
