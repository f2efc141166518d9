"""What a page needs of a view. 'Use my data', templates and confidential mode follow from it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from dashboard.library.views import View
from dashboard.reports.model import Role


@dataclass(frozen=True)
class TableNeed:
    """A view's [panel] or [tape]."""

    kind: Literal["panel", "returns", "tape"]
    required_columns: Sequence[str] = ()
    instead: str = ""
    """For a table that may stand in for series, the words that offer it. Else the page needs it."""
    series_title: str = "More series"
    """The heading of the optional series that go with it."""

    @property
    def key(self) -> str:
        """Where a view describes it."""
        return "tape" if self.kind == "tape" else "panel"

    @property
    def label(self) -> str:
        return {"panel": "Lender panel", "returns": "Bank returns", "tape": "Loan tape"}[self.kind]


@dataclass(frozen=True)
class Needs:
    roles: Sequence[Role] = ()
    free_roles: bool = False
    """A view names and orders its own series, and `roles` are only where a new one starts."""
    needs_a_series: bool = False
    """No role is required, but a view of the user's data must give one of them."""
    table: TableNeed | None = None
    steps: Sequence[str] = ()
    """For a page that is made of other pages' views and has no data of its own: those pages."""
    draws_on: Sequence[str] = ()
    """Pages whose views a view may name under [views], beside its own data."""
    takes_path: bool = False
    """A view may have a [path] that is for none of its series."""
    frequency: Literal["monthly", "quarterly", "annual"] | None = None
    """The only one at which the page works, if it has one."""
    introduction: str = "Choose a series for each part. Rates are in per cent."
    asked_settings: Sequence[str] = ()
    """Settings that say what the data is, and whose default would mislead if it were wrong."""
    own_data_settings: Mapping[str, Any] = field(default_factory=dict)
    """What a new view of the user's data starts with."""
    settings_from_data: Callable[[View], Mapping[str, Any]] = lambda _: {}
    """What a new view gains as it is saved, from a look at the series that were chosen."""
    lender_names: Callable[[View], Iterable[str]] | None = None
    """Every spelling of a lender in a view's data. Giving this gives the page a confidential mode,
    which its setting `confidential` switches on. Its report must then have a `Disclosure`."""
    borrower_names: Callable[[View], Iterable[str]] = lambda _: ()
    scenario_setting: str = ""
    """One of `asked_settings` whose options take in the library's scenarios."""
    memory_hungry: bool = False
    """Memory may not hold the work of several such views, so a briefing draws them in turn."""

    @property
    def main_table(self) -> TableNeed | None:
        """The table that the page starts from, if it does not start from series."""
        return self.table if self.table and not self.table.instead else None
