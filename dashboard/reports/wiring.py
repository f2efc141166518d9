"""How a page is wired. Each `callbacks/<page>.py` declares one `Wiring`, and knows no Dash."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.arrangement import Arrangement
from dashboard.reports.model import Changes, Report
from dashboard.reports.needs import Needs
from dashboard.reports.settings import BaseSettings
from dashboard.reports.thresholds import Signals, Thresholds

if TYPE_CHECKING:
    from dashboard.reports.analysis import Analysis


@dataclass(frozen=True)
class Click:
    x: Any = None
    """As the chart's layer has it: a period, a number or a category."""
    y: float | None = None
    """On a heat map only."""
    index: int | None = None
    """The position of `x` in its layer, or of the step in a waterfall."""
    panel: int = 0
    row: str | None = None
    """The table's row key, if a row was clicked."""


Clicks = Mapping[str, Callable[[Click, "Analysis"], Changes | str]]
"""By a card's key: the changes to make to the URL (none, to ignore the click), or a URL to open."""


@dataclass(frozen=True)
class Wiring:
    settings: type[BaseSettings]
    """Each setting's control, URL form and validation follow from its declaration here."""
    controls: Arrangement
    """Which of those controls stand open on each tab."""
    needs: Needs
    """The data that a view of this page gives."""
    build: Callable[[View, Any, Dataset], Report]
    """The analysis, which is called with the new settings whenever a control moves."""
    clicks: Clicks = field(default_factory=dict)
    flags: Callable[[Signals, Thresholds], Iterable[str]] = lambda *_: ()
    """What in a report's signals deserves attention on the overview."""
