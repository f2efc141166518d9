"""The dispersion page's settings, beyond those of a loan's costs."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar, Literal

from pydantic import field_validator

from dashboard.analyses.decomposition.settings import SLOW_ROLES, carry_months_setting
from dashboard.analyses.lending_costs import CostSettings
from dashboard.compute.disclosure import Rules
from dashboard.library.carrying import Carrying
from dashboard.reports.disclosure import max_share_setting
from dashboard.reports.settings import choice, choices, number, period, slider, switch

_FILTER_HELP = "Keep the quotes with these values. Leave it empty for all."
QUOTES = {"mean": "Mean", "lowest": "Lowest", "highest": "Highest"}


class Settings(CostSettings):
    earlier_defaults: ClassVar[Mapping[int, Mapping[str, Any]]] = {1: {"carry_months": 0}}
    not_inputs: ClassVar[Collection[str]] = (
        *CostSettings.not_inputs,
        *("turnover_bp", "pack_reach", "watch_periods", "carry_months", "min_lenders", "max_share"),
    )

    date: str | None = period("Date", help="The latest, unless you pick one or click a chart.")
    highlight: list[str] = choices("Highlight lenders", [], help="Draws a line for each.")
    over: Literal["level", "median", "reference"] = choice(
        "Draw the fan",
        "level",
        {"level": "In levels", "median": "Over the median", "reference": "Over the reference rate"},
        help="As a spread, the fan is not squeezed flat by the rise and fall of all rates.",
    )
    quote: Literal["mean", "lowest", "highest"] | None = choice(
        "A lender's quote",
        None,
        QUOTES,
        help="Where it has several in a period. The mean, unless you choose.",
    )
    products: list[str] | None = choices("Product", None, help=_FILTER_HELP)
    terms: list[str] | None = choices("Term", None, help=_FILTER_HELP)
    segments: list[str] | None = choices("Segment", None, help=_FILTER_HELP)
    lenders: list[str] = choices("Only these lenders", [], help="Leave it empty for all.")
    excluded: list[str] = choices("Without these lenders", [])
    balanced: bool = switch(
        "Balanced sample", help="Keep only the lenders that quote in every period shown."
    )
    weighted: bool = switch(
        "Weight the percentiles", help="Count each lender by its lending, not all alike."
    )
    merge_renamed: bool = switch(
        "Merge renamed lenders", help="Join a name that stops to a like name that then starts."
    )
    keep_totals: bool = switch(
        "Count totals as lenders", help="Rows such as 'All banks' are otherwise left out."
    )
    carry_months: int = carry_months_setting()
    turnover_bp: float = slider(
        "Mark entry and exit from",
        10,
        1,
        50,
        unit="bp",
        limits=(0.1, 10_000),
        help="The least move in the fan that earns a mark.",
    )
    pack_reach: float = slider(
        "Edge of the pack",
        1.5,
        0,
        3,
        0.25,
        unit="×",
        limits=(0, 100),
        help="How far beyond the quartiles, as a multiple of the gap between them.",
    )
    watch_periods: int = slider(
        "Stays outside",
        3,
        1,
        12,
        unit="periods",
        limits=(1, 1000),
        help="How long a lender must stay outside the pack to be listed.",
    )
    confidential: bool = switch(
        "Confidential mode",
        help="No names, single lenders or extremes. Once saved, no link can switch it off.",
        one_way=True,
        locks=(
            *("min_lenders", "max_share", "turnover_bp", "series."),
            *("lenders", "excluded", "balanced", "merge_renamed", "keep_totals", "quote"),
        ),
    )
    min_lenders: int = number(
        "Fewest lenders shown", 5, 3, 1000, help="A period with fewer is withheld."
    )
    max_share: float = max_share_setting()

    @property
    def rules(self) -> Rules | None:
        return Rules(self.min_lenders, self.max_share) if self.confidential else None

    def carrying(self) -> Carrying | None:
        if not self.carry_months:
            return None
        return Carrying(self.carry_months, ["reference_rate"], SLOW_ROLES)

    @field_validator("highlight", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return value if not isinstance(value, str | None) else [value] if value else []
