"""The margins page's series and settings. The default costs are the HKMA's."""

from typing import Annotated, Literal

from pydantic import Field

from dashboard.compute.pass_through import MOST_LAGS
from dashboard.reports.model import Role
from dashboard.reports.settings import BaseSettings, choice, slider, texts

ROLES = (
    Role("hibor", "HIBOR"),
    Role("libor", "LIBOR"),
    Role("lending_rate", "Best lending rate"),
    Role("time_deposit_rate", "Time deposit rate"),
    Role("effective_deposit_rate", "Effective deposit rate"),
)
LABELS = {role.name: role.label for role in ROLES}


class Settings(BaseSettings):
    libor_change_bp: float = slider(
        "Change in LIBOR", 120, -300, 500, 5, unit="bp", limits=(-2000, 2000)
    )
    premium_target_bp: float | None = slider(
        "Premium moves to",
        None,
        -300,
        200,
        unit="bp",
        limits=(-2000, 2000),
        help="HIBOR less LIBOR at the horizon. Unless you set it, its mean outside the crisis.",
    )
    months: int = slider("Horizon", 12, 1, 36, unit="months", limits=(1, 120))
    model: Literal["published", "estimated"] = choice(
        "Model", "published", {"published": "Published by the HKMA", "estimated": "Estimated"}
    )
    lags: Annotated[int, Field(ge=0, le=12)] | Literal["sc"] = choice(
        "Lags",
        "sc",
        {"sc": "By Schwarz criterion"} | {str(n): str(n) for n in range(MOST_LAGS + 1)},
    )
    crisis: tuple[str, ...] = texts("Crisis: first and last month", help="As in 1997-10, 1998-09.")
    new_discount_bp: float = slider(
        "Discount, new loans", 300, 0, 500, 5, unit="bp", limits=(-2000, 2000)
    )
    portfolio_discount_bp: float = slider(
        "Discount, whole book", 240, 0, 500, 5, unit="bp", limits=(-2000, 2000)
    )
    acquiring_cost_bp: float = slider("Acquiring deposits", 30, 0, 100, unit="bp", limits=(0, 2000))
    operating_cost_bp: float = slider("Operating cost", 30, 0, 100, unit="bp", limits=(0, 2000))
    credit_cost_bp: float = slider("Credit cost", 10, 0, 100, unit="bp", limits=(0, 2000))
