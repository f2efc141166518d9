"""Each assumption's range, and what is left of the rate across it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dashboard.analyses.decomposition.settings import ASSUMPTIONS, Settings
from dashboard.analyses.decomposition.study import Pricing
from dashboard.compute.decomposition.price import Market, WeightBand, risk_weights
from dashboard.compute.decomposition.sensitivity import all_at_once, break_even, one_at_a_time
from dashboard.compute.errors import InputError, suggestion
from dashboard.reports.model import Columns

# Each side of the standard range: in the setting's own unit, or as a share of its value.
_STEPS = {"ltv": 5, "recovery": 10, "retail_share": 20, "funding_shift_bp": 25}
_SHARES = {
    "pd_scale": 0.5,
    "capital_ratio": 0.25,
    "cost_of_capital": 0.25,
    "risk_weight": 0.25,
    "operating_cost_bp": 0.25,
    "fee_income_bp": 0.25,
}


@dataclass(frozen=True)
class _Lever:
    """An assumption as the user sets it."""

    setting: str
    value: float
    ends: tuple[float, float]
    limits: tuple[float, float]

    @property
    def field(self) -> str:
        # The risk weight varies with the date and the LTV, so its whole schedule is shifted.
        return "risk_weight_shift" if self.setting == "risk_weight" else self.setting

    @property
    def origin(self) -> float:
        return self.value if self.setting == "risk_weight" else 0.0

    def as_field(self, values: tuple[float, float]) -> tuple[float, float]:
        return values[0] - self.origin, values[1] - self.origin


class Swing(NamedTuple):
    """An assumption's range, what is left at its ends, and the value that would leave nothing."""

    setting: str
    value: float
    low: float
    high: float
    mark_up_at_low_bp: float
    mark_up_at_high_bp: float
    break_even: float

    @property
    def ends_bp(self) -> tuple[float, float]:
        return self.mark_up_at_low_bp, self.mark_up_at_high_bp


def swings(pricing: Pricing) -> list[Swing]:
    """At the date."""
    inputs = (pricing.now["rate"], _market(pricing).at(pricing.date), pricing.given)
    levers = _levers(pricing)
    left = one_at_a_time(*inputs, {x.field: x.as_field(x.ends) for x in levers})
    return [
        Swing(
            x.setting,
            x.value,
            *x.ends,
            100 * left[x.field][0, 0],
            100 * left[x.field][1, 0],
            x.origin + break_even(*inputs, x.field, x.as_field(x.limits)),
        )
        for x in levers
    ]


def range_table(pricing: Pricing) -> Columns:
    """What is left in each period, and its bounds with one assumption, or all, at an end."""
    ranges = {lever.field: lever.as_field(lever.ends) for lever in _levers(pricing)}
    inputs = (pricing.parts["rate"], _market(pricing), pricing.given, ranges)
    left = pricing.parts["mark_up"]
    singly = np.vstack([left, *one_at_a_time(*inputs).values()])
    lowest, highest = all_at_once(*inputs)
    low, high = np.fmin.reduce(singly), np.fmax.reduce(singly)
    columns = {
        "lowest": np.fmin(lowest, low),
        "low": low,
        "mark_up": left,
        "high": high,
        "highest": np.fmax(highest, high),
    }
    return {name: np.where(np.isnan(left), np.nan, x) for name, x in columns.items()}


def _market(pricing: Pricing) -> Market:
    """With the retail rate, which the price does without while its share is nil."""
    if not pricing.data.has("retail_rate"):
        return pricing.market
    return replace(pricing.market, retail_rate=pricing.series("retail_rate"))


def _levers(pricing: Pricing) -> list[_Lever]:
    given, controls, own = pricing.given, Settings.controls(), _own_ranges(pricing.settings)
    weight = float(risk_weights(pricing.periods, given)[pricing.row()])
    levers = []
    for name in ASSUMPTIONS:
        value = weight if name == "risk_weight" else getattr(given, name)
        if value is None or (name == "retail_share" and not pricing.data.has("retail_rate")):
            continue
        least, most = controls[name].limits or (0.0, 0.0)
        if name == "ltv":
            most = max(min(most, _highest_ltv(given.schedule)), value)
        side = pricing.settings.range_width * (_STEPS.get(name) or _SHARES[name] * value)
        low, high = np.clip(own.get(name, (value - side, value + side)), least, most).tolist()
        levers.append(_Lever(name, value, (low, high), (least, most)))
    return levers


def _highest_ltv(schedule: Sequence[WeightBand]) -> float:
    """The schedule may give no risk weight beyond this."""
    tops = {band.start: band.ltv_below for band in sorted(schedule, key=lambda x: x.ltv_below)}
    return min(tops.values(), default=np.inf) - 1e-6


def _own_ranges(settings: Settings) -> dict[str, tuple[float, float]]:
    ranges = {}
    for row in settings.ranges:
        if row.setting not in ASSUMPTIONS:
            near = suggestion(row.setting, ASSUMPTIONS)
            raise InputError(f"'{row.setting}' is not an assumption.{near}", "ranges")
        least, most = Settings.controls()[row.setting].limits or (0.0, 0.0)
        if row.setting in ranges or not least <= row.low <= row.high <= most:
            raise InputError(
                f"Give '{row.setting}' one range, low then high, within {least:g} to {most:g}.",
                "ranges",
            )
        ranges[row.setting] = (row.low, row.high)
    return ranges
