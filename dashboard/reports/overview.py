"""The home page's content: each analysis in brief, and what in it deserves attention."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Final

import pandas as pd
import tomli_w

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.reports import wording
from dashboard.reports.analysis import Analysis, analyse_address
from dashboard.reports.model import Card, KeyFigure
from dashboard.reports.settings import BaseSettings, number

FORMAT = 1
_DOCUMENT: Final = ("preferences", "overview")


class Thresholds(BaseSettings):
    residual_below_bp: float = number("Residual below", 0, -1000, 1000, 5, unit="bp")
    fan_wider_by_bp: float = number("Fan widens in a year by over", 25, 0, 1000, 5, unit="bp")
    margin_below_bp: float = number("Net margin below", 0, -1000, 1000, 5, unit="bp")
    underpriced_above: float = number("Underpriced lending above", 50, 0, 100, 5, unit="%")
    stale_after_months: int = number("Data older than", 6, 0, 1200, unit="months")


@dataclass(frozen=True)
class Brief:
    analysis: Analysis
    key_figure: KeyFigure | None
    card: Card | None
    flags: list[str]


def brief(page: str, limits: Thresholds, today: pd.Timestamp) -> Brief:
    """The page's opening answer, from the user's own view if there is one."""
    analysis = analyse_address(page, {})
    section = analysis.section()
    flags = list(_flags(analysis.report.signals, limits))
    # A bundled view's age says nothing about the user's data.
    if analysis.view.origin != "bundled" and isinstance(analysis.data.as_of, pd.Period):
        age = (today.to_period("M") - analysis.data.as_of.asfreq("M", "end")).n
        if age > limits.stale_after_months:
            which = "chosen period" if analysis.data.as_of == analysis.data.end else "data"
            flags.append(f"The {which} ends {wording.counted(age, 'month')} ago")
    if warnings := sum(notice.level == "warning" for notice in section.notices):
        flags.append(f"{wording.counted(warnings, 'warning')} beside the result")
    first_figure = next(iter(section.key_figures or ()), None)
    return Brief(analysis, first_figure, next(iter(section.cards), None), flags)


def _flags(signals: Mapping[str, float], limits: Thresholds) -> Iterator[str]:
    def signal(name: str) -> float:
        return signals.get(name, float("nan"))

    if (residual := signal("residual_bp")) < limits.residual_below_bp:
        yield f"The residual is {wording.bp(residual)}"
    if (widening := signal("width_change_bp")) > limits.fan_wider_by_bp:
        yield f"The fan has widened by {wording.bp(widening)} in a year"
    if (below_cost := signal("lenders_below_cost")) > 0:
        yield f"{wording.counted(int(below_cost), 'lender')} priced below cost"
    if (margin := signal("net_margin_bp")) < limits.margin_below_bp:
        yield f"A net margin ends at {wording.bp(margin)}"
    if (share := signal("underpriced_share")) > limits.underpriced_above:
        yield f"{wording.per_cent(share, 0)} of lending is underpriced"
    if (products := signal("undercharged_products")) > 0:
        yield f"{wording.counted(int(products), 'product')} undercharged for funds"
    if signal("stressed_profit") < 0:
        yield "Stressed profit is a loss"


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
