"""The few balance-sheet totals that turn rates into money."""

import math
import re
from dataclasses import dataclass

from dashboard.analyses.scenario.economy import Economy
from dashboard.analyses.scenario.settings import TOTALS, Settings
from dashboard.reports.wording import format_number

_DEMO_UNIT = "bn"
_DEMO_MORTGAGE_SHARES = {"stress-aggregate": 55.0, "stress-spliced": 55.0}
"""By view. The others describe one sector's loans, or none."""


@dataclass(frozen=True)
class Totals:
    loans: float | None
    profit: float | None
    """In a year with no shock."""
    tier1: float | None
    mortgage_share: float | None
    unit: str

    @property
    def decimals(self) -> int:
        """Enough to show about a basis point of the loans."""
        return min(max(math.ceil(3.5 - math.log10(self.loans or 1)), 0), 6)

    def money(self, value: float) -> str:
        """−£1,200m for the unit £m; for one with no currency sign, −1,200 bn."""
        digits = format_number(value, self.decimals)
        if parts := re.fullmatch(r"([A-Z]{0,2}[£$€¥₹₩])(.*)", self.unit):
            return f"{'−' * digits.startswith('−')}{parts[1]}{digits.lstrip('−')}{parts[2]}"
        return f"{digits} {self.unit}".rstrip()


def totals_of(settings: Settings, economy: Economy | None) -> Totals:
    """The scenario's own totals, and where it has none, the stress view's."""
    given = {name: getattr(settings, name) for name in TOTALS}
    share = settings.mortgage_share
    if economy is None:
        return Totals(**given, mortgage_share=share, unit=settings.unit)
    # The demo's unit and its share of mortgages describe the demo's loans, and no others.
    demo = economy.model.view.origin == "bundled" and settings.loans is None
    theirs = {name: getattr(economy.study.settings, name) for name in TOTALS}
    given = theirs | {name: x for name, x in given.items() if x is not None}
    if demo and share is None:
        share = _DEMO_MORTGAGE_SHARES.get(economy.model.view.name)
    return Totals(**given, mortgage_share=share, unit=settings.unit or _DEMO_UNIT * demo)
