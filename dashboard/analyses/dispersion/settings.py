"""The dispersion page's settings, beyond those of a loan's costs."""

from dashboard.analyses.lending_costs import CostSettings
from dashboard.reports.settings import choice, choices, number, period, slider, switch

_FILTER_HELP = "Keep the quotes with these values. Leave it empty for all."


class Settings(CostSettings):
    date: str | None = period("Date", help="The latest, unless you pick one or click a chart.")
    highlight: str | None = choice("Highlight a lender", None, help="Draws its own line.")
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
        locks=("min_lenders", "lenders", "excluded", "merge_renamed", "series."),
    )
    min_lenders: int = number(
        "Fewest lenders shown", 5, 3, 1000, help="A period with fewer is withheld."
    )
