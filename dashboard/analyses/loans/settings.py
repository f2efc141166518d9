"""The loan pricing page's settings."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from dashboard.compute.disclosure import Rules
from dashboard.compute.loans.capital import MAX_TRIALS
from dashboard.compute.loans.factors import HIGHEST_LOADING
from dashboard.library.loans.columns import RATING_SCALE
from dashboard.library.loans.labels import folded
from dashboard.reports.disclosure import max_share_setting
from dashboard.reports.settings import (
    BaseSettings,
    Column,
    choice,
    choices,
    file,
    number,
    slider,
    switch,
    table,
    text,
    texts,
)

PerCent = Annotated[float, Field(ge=0, le=100)]
CurvePoint = tuple[Annotated[float, Field(ge=0, le=100)], Annotated[float, Field(ge=-20, le=200)]]
WEIGHTINGS = {"exposure": "Short run", "exposure_maturity": "Long run"}
_MAX_ROWS = 500


class Assumption(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    group: str
    pd: Annotated[float, Field(ge=0, lt=100)] | None = None
    lgd: PerCent | None = None


class Settings(BaseSettings):
    model_config = ConfigDict(coerce_numbers_to_str=True)
    borrowed: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(
            ("assumptions", "fee_ratio", "cost_ratio", "cost_of_equity"), "Portugal in 2018–19"
        ),
        **dict.fromkeys(("curve", "loading", "factor_correlation"), "an illustration"),
    }
    not_inputs: ClassVar[Collection[str]] = (
        *BaseSettings.not_inputs,
        *("loan", "at_least", "at_most", "min_lenders", "max_share"),
    )

    cost_of_equity: float = slider(
        "Cost of equity",
        8,
        0,
        20,
        0.25,
        unit="%",
        help="What shareholders ask for each unit of capital.",
        limits=(0, 100),
    )
    fee_ratio: float | None = slider(
        "Fees to net interest",
        None,
        0,
        120,
        0.1,
        unit="%",
        help="As a share of net interest; 61.3 unless given. With a file of ratios this is their "
        "mean, and every bank's moves in proportion.",
        limits=(0, 1000),
    )
    cost_ratio: float | None = slider(
        "Costs to income",
        None,
        0,
        100,
        0.1,
        unit="%",
        help="As a share of net interest and fees; 50.6 unless given. With a file of ratios this "
        "is their mean, and every bank's moves in proportion.",
        limits=(0, 500),
    )
    ratios: str | None = file(
        "Ratios by bank and quarter", help="Columns bank, quarter, fee_ratio and cost_ratio."
    )
    weighting: Literal["exposure", "exposure_maturity"] = choice(
        "Waterfall",
        "exposure",
        WEIGHTINGS,
        help="The short run weights loans by amount, and the long run by amount times life.",
    )

    funding: Literal["curve", "deposits", "ftp"] = choice(
        "Cost of funds",
        "curve",
        {"curve": "Market curve", "deposits": "Deposit rates", "ftp": "Transfer prices"},
        help="Floating loans follow the market curve, whichever is chosen.",
    )
    curve: Annotated[list[CurvePoint], Field(max_length=_MAX_ROWS)] | None = table(
        "Market curve",
        None,
        [Column("years", "Years"), Column("rate", "Rate, %")],
        "rows",
        help="Yearly compounded rates by tenor. A view file may name a file here instead.",
    )
    curve_file: str | None = file(
        "Curve by month", help="Columns month, years, rate and, if it differs by bank, bank."
    )
    deposit_rates: str | None = file(
        "Deposit rates", help="Each bank's rates on new deposits: bank, month, years and rate."
    )
    ftp_view: str = choice(
        "Transfer prices of", "ftp-examples", help="The transfer pricing view whose curve is used."
    )

    assumptions_by: Literal["rating", "sector"] | None = choice(
        "Assume by", None, {"rating": "Rating", "sector": "Sector"}, help="The table's groups."
    )
    assumptions: Annotated[list[Assumption], Field(max_length=_MAX_ROWS)] | None = table(
        "Assumed PD and LGD",
        None,
        [
            Column("group", "Rating or sector", "text"),
            Column("pd", "PD, %"),
            Column("lgd", "LGD, %"),
        ],
        help="For loans that have none on the tape. A row called All covers groups not listed.",
    )
    repayment: Literal["bullet", "annuity", "linear"] | None = choice(
        "Assumed repayment",
        None,
        {"bullet": "Bullet", "annuity": "Annuity", "linear": "Linear"},
        help="For loans that have none on the tape. Annuity, if the tape has no such column.",
    )
    payments_per_year: float | None = number(
        "Assumed payments a year",
        None,
        0,
        365,
        help="For loans that have none on the tape; 0 is one payment at maturity. 12, if the tape "
        "has no such column.",
    )
    zero_rates: bool = switch(
        "Rates of zero are real",
        help="Price them as free loans. Otherwise they are left out, as a mark for a missing rate.",
    )
    transitions: str | None = file(
        "Transition matrix",
        help="Yearly moves between ratings and to default. Without it the hazard is constant.",
    )
    rating_scale: Annotated[list[tuple[str, PerCent]], Field(min_length=1, max_length=100)] = table(
        "Rating from PD",
        list(RATING_SCALE),
        [Column("rating", "Rating", "text"), Column("pd", "Highest PD, %")],
        "rows",
        help="For loans that have no rating on the tape. The limits above 0.4% are illustrative.",
    )

    capital_method: Literal["economic", "irb", "tape"] | None = choice(
        "Capital",
        None,
        {"economic": "Economic", "irb": "Basel IRB formula", "tape": "As on the tape"},
        help="The tape's own if it has a capital column, and otherwise economic capital.",
    )
    irb_class: Literal["corporate", "retail"] = choice(
        "IRB formula",
        "corporate",
        {"corporate": "Corporate", "retail": "Other retail"},
        help="The class of exposure whose formula is used.",
    )
    allocation: Literal["var", "shortfall"] = choice(
        "Share capital by",
        "var",
        {"var": "Value at risk", "shortfall": "Expected shortfall"},
        help="The bank's capital is the same either way.",
    )
    confidence: float = number(
        "Confidence", 99.9, 90, 99.99, 0.01, unit="%", help="The percentile of the year's loss."
    )
    stock: str | None = file(
        "Existing loans",
        help="Columns bank, month, borrower, sector, amount, pd, lgd and pool. Without it the "
        "portfolio is the tape's own outstanding loans.",
    )
    loading: float = number(
        "Factor loading",
        0.4,
        0,
        HIGHEST_LOADING,
        0.01,
        help="Its square is the asset correlation within a sector. A view file may name a file.",
    )
    loading_file: str | None = file("Loadings by sector", help="Columns sector and loading.")
    factor_correlation: float = number(
        "Factor correlation",
        0.6,
        -1,
        1,
        0.05,
        help="Between any two sectors' factors. A view file may name a file.",
    )
    factor_correlation_file: str | None = file(
        "Correlation matrix", help="Square, with the sectors across the top and down the side."
    )
    trials: int = number(
        "Trials", 2048, 256, MAX_TRIALS, 256, help="Draws of the factors for each bank and month."
    )
    seed: int = number("Seed", 0, 0, 2**31, help="Another seed shows the simulation error.")

    # Boxes, not sliders: each new value prices every loan again.
    pd_multiplier: float = number(
        "Defaults multiplied by",
        1.0,
        0,
        100,
        0.1,
        unit="×",
        help="Scales the default rate of every year.",
    )
    stress_capital: bool = switch(
        "Capital follows the defaults", True, help="If off, capital stays at the tape's own PDs."
    )
    funding_shift_bp: float = number(
        "Funding dearer by",
        0.0,
        -2000,
        5000,
        5,
        unit="bp",
        help="Added to the cost of funds of every loan.",
    )
    curve_shift_bp: float = number(
        "Market rates higher by",
        0.0,
        -2000,
        5000,
        5,
        unit="bp",
        help="Added to the cost of funds, and to what floating loans pay.",
    )

    bank: list[str] = choices("Bank", [], help="A view file may give names; a URL holds ids.")
    sector: list[str] = choices("Sector", [], help="Only loans to these sectors.")
    rating: list[str] = choices("Rating", [], help="Only loans with these ratings.")
    size: list[str] = choices("Size", [], help="Only loans to borrowers of these sizes.")
    maturity: list[str] = choices("Maturity", [], help="Only loans in these bands of maturity.")
    month: list[str] = choices("Month", [], help="Only loans made in these months.")
    column: str | None = choice("Any other column", None, help="A column of the tape to filter on.")
    values: list[str] = choices("Is one of", [], help="The values of that column to keep, by id.")
    at_least: float | None = number("At least", None, -1e18, 1e18, help="In that column.")
    at_most: float | None = number("At most", None, -1e18, 1e18, help="In that column.")
    where: list[str] = texts(
        "Further conditions", [], help="Such as founded > 2013, or in_group = no. All must hold."
    )

    rank_by: Literal["amount", "rate"] = choice(
        "Rank loans by",
        "amount",
        {"amount": "Shortfall in money", "rate": "Excess return"},
        help="The order of the most underpriced loans.",
    )
    columns: list[str] = choices("Also show", [], help="Further columns of the tape, in the list.")
    currency: str | None = text("Currency", None, help="Of the amounts, if the tape does not say.")
    loan: int | None = number("Loan in row", None, 0, 1e9, help="The row of the tape to look into.")
    confidential: bool = switch(
        "Confidential mode",
        help="Shows no bank, borrower or loan, and no group that a few of them make up.",
        one_way=True,
        locks=("min_lenders", "max_share", "where", "rating_scale", "zero_rates"),
    )
    min_lenders: int = number(
        "Fewest in a group", 5, 3, 100, help="Banks, and borrowers, in confidential mode."
    )
    max_share: float = max_share_setting()

    @property
    def rules(self) -> Rules | None:
        return Rules(self.min_lenders, self.max_share) if self.confidential else None

    @model_validator(mode="before")
    @classmethod
    def _files_in_place_of_numbers(cls, values: Any) -> Any:
        values = dict(values)
        for name in ("curve", "loading", "factor_correlation"):
            if isinstance(values.get(name), str):
                values.setdefault(f"{name}_file", values.pop(name))
        return values

    @field_validator("curve")
    @classmethod
    def _each_tenor_once(cls, points: list[CurvePoint] | None) -> list[CurvePoint] | None:
        if points and len({years for years, _ in points}) < len(points):
            raise ValueError("The market curve gives a tenor twice. Keep one rate for each.")
        return sorted(points) if points else None

    @field_validator("assumptions")
    @classmethod
    def _each_group_once(cls, rows: list[Assumption] | None) -> list[Assumption] | None:
        if rows and len({folded(row.group) for row in rows}) < len(rows):
            raise ValueError("The assumed PDs and LGDs list a group twice. Keep one row for each.")
        return rows or None
