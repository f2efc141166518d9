"""The lenders behind a view, and keeping their names out of a confidential page's controls."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.library.view_registry import steps_of
from dashboard.library.views import View, texts_in
from dashboard.reports.confidential import WITHHELD, redact_errors
from dashboard.reports.names import Names, index_of
from dashboard.reports.needs import Needs
from dashboard.reports.registry import PAGES
from dashboard.work import jobs


def lenders_of(view: View) -> Names:
    """Every spelling of a lender or a borrower in its data, or in that of its steps."""
    lenders: tuple[str, ...] = ()
    borrowers: tuple[str, ...] = ()
    with redact_errors(True, "The lenders' data"):
        for part, needs in _with_lenders(view):
            lenders += tuple(needs.lender_names(part) if needs.lender_names else ())
            borrowers += tuple(needs.borrower_names(part))
    return index_of(lenders, borrowers)


def _with_lenders(view: View) -> list[tuple[View, Needs]]:
    """The view and those of its steps whose page has a confidential mode."""
    parts = [(x, PAGES[x.page].needs) for x in (*steps_of(view), view) if x.page in PAGES]
    return [(x, needs) for x, needs in parts if needs.lender_names]


def is_confidential(view: View) -> bool:
    """A view with no lenders of its own is if it has steps that do, and each such step is."""
    parts = [x for x, _ in _with_lenders(view)]
    parts = [x for x in parts if x is view] or parts
    return bool(parts) and all(x.settings.get("confidential") for x in parts)


def redactor(view: View | None, query: Mapping[str, str]) -> Callable[[View], View]:
    """What a view must go through before the pickers or the controls of this screen show it."""
    if view is None:
        return lambda other: other
    chosen = {x.removeprefix("views."): query[x] for x in query if x.startswith("views.")}
    view = view.model_copy(update={"views": view.views | chosen})
    asked = query.get("confidential", "").lower() not in ("", "false")
    if not (asked or is_confidential(view)):
        return lambda other: other
    names: Names | None = None
    with suppress(InputError, jobs.Pending, jobs.Stopped), jobs.background():
        names = lenders_of(view)

    def redact_text(text: str) -> str:
        # Until the data has been read, any text could hold a name.
        return WITHHELD if names is None or names.in_any_form(text) else text

    def harmless(values: Mapping[str, Any]) -> dict[str, Any]:
        return {
            key: x for key, x in values.items() if all(redact_text(y) == y for y in texts_in(x))
        }

    def redact_view(other: View) -> View:
        if other.origin == "bundled":
            return other
        texts = {
            "title": redact_text(other.title or other.name),
            "series": {role: redact_text(formula) for role, formula in other.series.items()},
            "labels": harmless(other.labels),
            "settings": harmless(other.settings),
        }
        return other.model_copy(update=texts)

    return redact_view
