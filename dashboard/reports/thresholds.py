"""The limits beyond which the overview draws attention to a result, shared by a library's users."""

import tomllib
from collections.abc import Mapping
from typing import Final

import tomli_w

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.reports.settings import BaseSettings, number

FORMAT = 1
_DOCUMENT: Final = ("preferences", "overview")


class Thresholds(BaseSettings):
    residual_below_bp: float = number("Residual below", 0, -1000, 1000, 5, unit="bp")
    fan_wider_by_bp: float = number("Fan widens in a year by over", 25, 0, 1000, 5, unit="bp")
    margin_below_bp: float = number("Net margin below", 0, -1000, 1000, 5, unit="bp")
    underpriced_above: float = number("Underpriced lending above", 50, 0, 100, 5, unit="%")
    stale_after_months: int = number("Data older than", 6, 0, 1200, unit="months")


class Signals(dict[str, float]):
    """A report's signals. One that it does not give is NaN, which crosses no threshold."""

    def __missing__(self, name: str) -> float:
        return float("nan")


def thresholds(query: Mapping[str, str]) -> Thresholds:
    """The library's thresholds, with a URL's changes."""
    try:
        kept = tomllib.loads(store.current().document(*_DOCUMENT) or "")
    except ValueError:
        raise InputError("The saved thresholds cannot be read. Save them again.") from None
    if kept.pop("format", FORMAT) != FORMAT:
        raise InputError("The saved thresholds are from a newer Spreadscope. Upgrade to use them.")
    own = {key: text for key, text in query.items() if key in Thresholds.model_fields}
    return Thresholds.checked(kept | own)


def keep(limits: Thresholds) -> None:
    """Make these the thresholds of everyone who uses the library."""
    store.current().save_document(*_DOCUMENT, tomli_w.dumps({"format": FORMAT} | dict(limits)))
