"""The rows of the page's editable tables, with their illustrative contents."""

import re
import tomllib
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from dashboard.reports.settings import Column
from dashboard.resources import DATA

LONGEST_YEARS = 50
_UNITS_IN_YEAR = {"d": 365, "w": 52, "m": 12, "y": 1}
_MATURITY = re.compile(r"(\d+(?:\.\d+)?)[ -]*(d|days?|w|weeks?|m|months?|y|yrs?|years?)")


def _in_years(value: Any) -> Any:
    """Dealers write maturities as 3M and 10Y."""
    found = isinstance(value, str) and _MATURITY.fullmatch(value.strip().lower())
    return float(found[1]) / _UNITS_IN_YEAR[found[2][0]] if found else value


def _word(value: Any) -> Any:
    return value.strip().lower().removesuffix("s") if isinstance(value, str) else value


Years = Annotated[float, Field(ge=0.001, le=LONGEST_YEARS), BeforeValidator(_in_years)]
Rate = Annotated[float, Field(ge=-10, le=100)]
Spread = Annotated[float, Field(ge=0, le=5000)]
CurveRows = Annotated[tuple[tuple[Years, Rate], ...], Field(max_length=100)]
SpreadRows = Annotated[tuple[tuple[Years, Spread], ...], Field(max_length=100)]


class Product(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
    )

    product: str = Field(min_length=1, max_length=60)
    side: Annotated[Literal["loan", "deposit"], BeforeValidator(_word)]
    years: Years
    repayment: Annotated[
        Literal["bullet", "annuity", "linear", "sticky"], BeforeValidator(_word)
    ] = "bullet"
    fixed_years: Years | None = None
    persistence: float | None = Field(None, ge=0, le=100)
    asset_spread_bp: Spread | None = None
    amount: float | None = Field(None, ge=0, le=1e18)
    reported: Rate | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        sticky = self.repayment == "sticky"
        if sticky and not self.years.is_integer():
            raise ValueError(f"'{self.product}' is sticky, so count a whole number of years.")
        if self.persistence is not None and not sticky:
            raise ValueError(
                f"'{self.product}' has a persistence. Clear it, or make its repayment 'sticky'."
            )
        if self.asset_spread_bp is not None and self.side == "deposit":
            raise ValueError(f"'{self.product}' is a deposit, so clear its asset spread.")
        if self.fixed_years is not None and self.fixed_years > self.years:
            raise ValueError(
                f"'{self.product}' has a rate fixed for {self.fixed_years:g} years but lasts "
                f"only {self.years:g}. Check that both are in years."
            )
        return self


Products = Annotated[tuple[Product, ...], Field(max_length=200)]

CURVE_COLUMNS = (Column("years", "Years"), Column("rate", "Rate, %"))
SPREAD_COLUMNS = (Column("years", "Years"), Column("spread_bp", "Spread, bp"))
PRODUCT_COLUMNS = (
    Column("product", "Product", "text"),
    Column("side", "Side", "text", ("loan", "deposit")),
    Column("years", "Years"),
    Column("repayment", "Repayment", "text", ("bullet", "annuity", "linear", "sticky")),
    Column("fixed_years", "Rate fixed, years"),
    Column("persistence", "Persistence, %"),
    Column("asset_spread_bp", "Asset spread, bp"),
    Column("amount", "Amount"),
    Column("reported", "Reported price, %"),
)

_EXAMPLES = tomllib.loads((DATA / "ftp-examples.toml").read_text(encoding="utf-8"))
EXAMPLE_CURVE = tuple(map(tuple, _EXAMPLES["curve"]))
EXAMPLE_SPREADS = tuple(map(tuple, _EXAMPLES["debt_spreads"]))
EXAMPLE_PRODUCTS = tuple(Product(**row) for row in _EXAMPLES["products"])
