"""The pages that exist. The package registers its menu here, so the framework imports none."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from threading import RLock
from typing import TYPE_CHECKING

from dashboard.compute.errors import InputError, suggestion

if TYPE_CHECKING:
    from dashboard.library.dataset import Dataset
    from dashboard.library.views import View
    from dashboard.reports.holding import Shelf
    from dashboard.reports.model import Report, Role
    from dashboard.reports.needs import Needs
    from dashboard.reports.settings import BaseSettings
    from dashboard.reports.wiring import Wiring

# Pages share packages, and two threads that import one from different ends can deadlock.
_loading = RLock()


@dataclass(frozen=True)
class Page:
    """An entry of the menu. All else about the page comes from `load`, on first use."""

    name: str
    title: str
    question: str
    default_view: str
    load: "Callable[[], Wiring]"

    @cached_property
    def wiring(self) -> "Wiring":
        with _loading:
            return self.load()

    @property
    def settings(self) -> "type[BaseSettings]":
        return self.wiring.settings

    @property
    def needs(self) -> "Needs":
        return self.wiring.needs

    @property
    def roles(self) -> "Sequence[Role] | None":
        """The series that a view may give, or None if it may name them as it likes."""
        return None if self.needs.free_roles or self.needs.steps else self.needs.roles

    def build(self, view: "View", settings: "BaseSettings", data: "Dataset") -> "Report":
        return self.wiring.build(view, settings, data)


PAGES: dict[str, Page] = {}
SHELVES: "dict[str, Callable[[], Shelf]]" = {}
"""Stored results that can be held for comparison, by kind. Each is loaded on first use."""


def register(pages: Iterable[Page]) -> None:
    PAGES.update({page.name: page for page in pages})


def page_named(name: str) -> Page:
    if name not in PAGES:
        raise InputError(f"There is no page '{name}'.{suggestion(name, PAGES)}")
    return PAGES[name]
