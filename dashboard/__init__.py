"""Spreadscope: is lending priced to cover its costs and risks?

`analyse` turns a `View` into a report, `read_file` reads a publisher's file, and whatever a user
can put right raises `InputError`. docs/python.md lists all that is public.
"""

from typing import TYPE_CHECKING, Any

from dashboard.compute.errors import InputError
from dashboard.menu import MENU
from dashboard.reports.registry import SHELVES, register
from dashboard.version import __version__

if TYPE_CHECKING:
    from dashboard.library.read import read_file
    from dashboard.library.views import View
    from dashboard.reports.analysis import analyse
    from dashboard.reports.holding import Shelf

__all__ = ["InputError", "View", "__version__", "analyse", "read_file"]


def _editions() -> "Shelf":
    from dashboard.export.editions.shelf import SHELF

    return SHELF


register(MENU)
SHELVES["edition"] = _editions


def __getattr__(name: str) -> Any:
    """These bring in pandas, which `spreadscope --help` should not wait for."""
    if name == "analyse":
        from dashboard.reports.analysis import analyse

        return analyse
    if name == "read_file":
        from dashboard.library.read import read_file

        return read_file
    if name == "View":
        from dashboard.library.views import View

        return View
    raise AttributeError(f"module 'dashboard' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
