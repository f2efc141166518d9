"""The margins page's settings. The default costs are the HKMA's."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator

from dashboard.compute.pass_through import MAX_LAGS
from dashboard.reports.settings import (
    BaseSettings,
    choice,
    number,
    period,
    slider,
    switch,
    text,
    texts,
)

DEPOSIT_RATES = ("time_deposit_rate", "effective_deposit_rate")
BOOKS = {"new": "New loans", "portfolio": "Whole book"}
SOURCES = {
    "hibor": "Interbank funds",
    "time_deposits": "Time deposits",
    "deposit_mix": "All deposits",
    "composite": "Composite funds",
    "own_mix": "Own mix",
}
DISCOUNTS = ("new_discount_bp", "portfolio_discount_bp")
CAPPED_TERMS = ("hibor_spread_bp", "cap_discount_bp")
COSTS = ("operating_cost_bp", "credit_cost_bp", "acquiring_cost_bp")
MAX_MONTHS = 120
_WIDE = (-2000, 2000)
_LONGEST_LABEL = 40


def _premium(label: str, help: str) -> Any:
    return slider(label, None, -300, 200, unit="bp", limits=_WIDE, help=help)


def _discount(label: str, default: float, help: str) -> Any:
    return slider(label, default, 0, 500, 5, unit="bp", limits=_WIDE, help=help)


def _cost(label: str, default: float, help: str) -> Any:
    return slider(label, default, 0, 100, unit="bp", limits=(0, 2000), help=help)


class Settings(BaseSettings):
    earlier_defaults: ClassVar[Mapping[int, Mapping[str, Any]]] = {
        1: {"regime": "all", "premium_mean": "period"}
    }
    borrowed: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys((*DISCOUNTS, *COSTS), "Hong Kong in 2005"),
        **dict.fromkeys((*CAPPED_TERMS, "interbank_share"), "an illustration"),
    }
    not_inputs: ClassVar[Collection[str]] = (*BaseSettings.not_inputs, "window_months")

    libor_change_bp: float = slider(
        "Change in LIBOR", 120, -300, 500, 5, unit="bp", limits=_WIDE, help="In equal steps."
    )
    premium_target_bp: float | None = _premium(
        "Premium moves to", "HIBOR less LIBOR. Unless you set it, its mean outside the crisis."
    )
    premium_mean: Literal["history", "period"] = choice(
        "The premium's mean is over",
        "history",
        {"history": "All its history", "period": "The view's period"},
        help="Over all its history, a later start of the period leaves the scenario as it is.",
    )
    months: int = slider("Horizon", 12, 1, 36, unit="months", limits=(1, MAX_MONTHS))
    move_months: int | None = slider(
        "The moves take",
        None,
        1,
        36,
        unit="months",
        limits=(1, MAX_MONTHS),
        help="LIBOR and the premium then stay where they are. Unless you set it, the horizon.",
    )
    libor_path_bp: tuple[Annotated[float, Field(ge=_WIDE[0], le=_WIDE[1])], ...] = text(
        "LIBOR by quarter, bp from now",
        (),  # type: ignore[arg-type]
        help="Such as 50, 150, 100, in place of equal steps. The last value then holds.",
    )
    first_premium_bp: float | None = _premium(
        "Premium in (i)", "Unless you set it, the premium stays where it is."
    )
    third_premium_bp: float | None = _premium(
        "Premium in (iii)", "Unless you set it, its mean plus 1.96 standard deviations."
    )
    book: Literal["new", "portfolio"] = choice(
        "Book", "new", BOOKS, help="The margin that is split, mapped and given a band."
    )
    funding: Literal["hibor", "time_deposits", "deposit_mix", "composite", "own_mix"] = choice(
        "Funded by", "hibor", SOURCES, help="The margin that is split, mapped and given a band."
    )

    interbank_share: float = slider(
        "Own mix: interbank",
        25,
        0,
        100,
        unit="%",
        help="The bank's share of interbank funds; deposits make up the rest. 25% is illustrative.",
    )
    time_deposit_share: float = slider(
        "Time deposits in the rest",
        0,
        0,
        100,
        unit="%",
        help="The share of the bank's deposits that cost the time deposit rate. The others cost "
        "the effective rate, which already holds the banking system's share of time deposits.",
    )
    composite_rate: float | None = number(
        "Composite rate today",
        None,
        -5,
        100,
        0.01,
        unit="%",
        help="What banks pay on all their funds, if the view has no series of it. It takes the "
        "place of a posted deposit rate, and is the interest on the own mix.",
    )
    composite_pass_through: float | None = slider(
        "Composite rate follows by",
        None,
        0,
        100,
        unit="%",
        help="The share of a move in HIBOR that reaches a typed composite rate. Unless you set "
        "it, the composite rate's ratio to HIBOR today.",
    )
    deposits_paid: bool = switch(
        "Deposit rates are as paid",
        help="Count them as a cost of funds, however far below the interbank rate they are.",
    )
    acquiring_cost_bp: float = _cost("Acquiring deposits", 30, "Only deposits bear it.")
    operating_cost_bp: float = _cost("Operating cost", 30, "Of making and running a mortgage.")
    credit_cost_bp: float = _cost("Credit cost", 10, "It does not rise with rates.")
    deposit_floor: float | None = number(
        "Floor on deposit rates", None, -5, 20, 0.01, unit="%", help="Leave it empty for no floor."
    )

    product: Literal["prime", "capped"] = choice(
        "New loans are priced at",
        "prime",
        {"prime": "Lending rate less a discount", "capped": "Interbank plus a spread, capped"},
    )
    new_discount_bp: float = _discount(
        "Discount, new loans",
        300,
        "Below the best lending rate. The HKMA's 300 bp already counts the cash rebate.",
    )
    portfolio_discount_bp: float = _discount(
        "Discount, whole book", 240, "The average of the loans priced below the best lending rate."
    )
    hibor_spread_bp: float = _discount(
        "Spread over HIBOR", 130, "Of the capped product. The default is illustrative."
    )
    cap_discount_bp: float = _discount(
        "Discount at the cap", 175, "Below the best lending rate. The default is illustrative."
    )
    capped_share: float = slider(
        "Capped loans in the book", 0, 0, 100, unit="%", help="The others pay the discounted rate."
    )
    cash_rebate: float = slider(
        "Cash rebate",
        0,
        0,
        3,
        0.1,
        unit="%",
        limits=(0, 20),
        help="Paid on a new loan, besides its discount, as a share of the amount lent.",
    )
    rebate_years: int = slider("Rebate written off over", 3, 1, 10, unit="years", limits=(1, 30))

    model: Literal["published", "estimated"] = choice(
        "Model", "published", {"published": "Published by the HKMA", "estimated": "Estimated"}
    )
    regime: Literal["auto", "latest", "all"] = choice(
        "Fitted on",
        "auto",
        {
            "auto": "Latest regime, unless From is set",
            "latest": "Latest regime",
            "all": "The whole period",
        },
        help="A regime ends at a break in pass-through, or after a standstill of five years.",
    )
    method: Literal["one_step", "two_step"] = choice(
        "Estimated in",
        "one_step",
        {"one_step": "One step", "two_step": "Two steps (Engle–Granger)"},
    )
    lags: Annotated[int, Field(ge=0, le=12)] | Literal["sc"] = choice(
        "Lags",
        "sc",
        {"sc": "By Schwarz criterion"} | {str(n): str(n) for n in range(MAX_LAGS + 1)},
    )
    crisis: tuple[str, ...] = texts("Crisis: first and last month", help="As in 1997-10, 1998-09.")
    window_months: int = slider(
        "Rolling window", 60, 36, 120, 12, unit="months", limits=(30, 600), help="Of pass-through."
    )
    level: float = slider("Band", 90, 50, 99, unit="%")
    draws: int = number("Draws", 2000, 200, 20_000, 100)
    seed: int = number("Seed", 2005, 0, 2**32 - 1)

    splice_date: str | None = period(
        "SOFR takes over in", help="Unless you set it, the month after LIBOR's last."
    )
    fallback_spread_bp: float = number(
        "Fallback spread",
        26.161,
        -500,
        500,
        unit="bp",
        help="Added to SOFR. The default is the one that US law fixes for three-month LIBOR.",
    )
    local_label: str = text("Name of the local rate", help="In place of HIBOR.")
    anchor_label: str = text("Name of the anchor rate", help="In place of LIBOR.")

    @field_validator("libor_path_bp", mode="before")
    @classmethod
    def _typed_list(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return [item.strip() for item in value.replace("−", "-").split(",")] if value else []

    @field_validator("local_label", "anchor_label")
    @classmethod
    def _short(cls, value: str) -> str:
        if len(value) > _LONGEST_LABEL:
            raise ValueError(f"A rate's name can have at most {_LONGEST_LABEL} characters.")
        return value.strip()
