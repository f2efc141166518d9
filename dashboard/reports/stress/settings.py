"""The stress page's settings."""

from typing import Annotated, Literal

from pydantic import Field

from dashboard.compute.var.responses import Identification
from dashboard.reports.settings import BaseSettings, choice, number, slider, texts

_CRITERIA = {"sc": "By Schwarz criterion", "hq": "By Hannan–Quinn", "aic": "By Akaike criterion"}


class Settings(BaseSettings):
    shock: str | None = choice("Shock to", None, help="The second series, unless you choose.")
    response: str | None = choice("Response of", None, help="The first series, unless you choose.")
    size: float = slider("Size of the shock", 1, 0.1, 10, 0.1, limits=(0.001, 1000))
    size_unit: Literal["points", "sd"] = choice(
        "Measured in", "points", {"points": "Points", "sd": "Standard deviations"}
    )
    direction: Literal["adverse", "rise", "fall"] = choice(
        "Direction",
        "adverse",
        {"adverse": "Adverse", "rise": "Rise", "fall": "Fall"},
        help="Adverse is the direction that takes the first series higher.",
    )
    lags: Annotated[int, Field(ge=1, le=12)] | Literal["sc", "hq", "aic"] = choice(
        "Lags", "sc", _CRITERIA | {str(n): str(n) for n in range(1, 9)}
    )
    max_lags: int = number("Most lags tried", 4, 1, 12)
    dummies: tuple[str, ...] = texts("Dummies", help="One period each, such as 1995Q4.")
    identification: Identification = choice(
        "Identification", "cholesky", {"cholesky": "Cholesky", "generalised": "Generalised"}
    )
    horizon: int = slider("Horizon", 20, 4, 40, limits=(1, 120), help="Periods after the shock.")
    bands: Literal["percentile"] = "percentile"
    level: float = slider("Confidence", 95, 50, 99, unit="%", limits=(1, 99.9))
    draws: int = number("Bootstrap draws", 1000, 100, 100_000, 100)
    seed: int = number("Seed", 0, 0, 2**32 - 1)
