"""The lenders behind a view, and keeping their names out of a confidential page's controls."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.library.view_registry import steps_of
from dashboard.library.views import View, texts_in
from dashboard.reports.confidential import WITHHELD, names_a_lender, redact_errors
from dashboard.reports.registry import PAGES
from dashboard.work import jobs


def lenders_of(view: View) -> tuple[str, ...]:
    """Every spelling in its data, or in that of its steps."""
    parts = _with_lenders(view)
    with redact_errors(True, "The lenders' data"):
        return tuple(name for part, lender_names in parts for name in lender_names(part))


def _with_lenders(view: View) -> list[tuple[View, Callable[[View], Iterable[str]]]]:
    """The view and those of its steps whose page has a confidential mode."""
    parts = [(x, PAGES[x.page].needs) for x in (*steps_of(view), view) if x.page in PAGES]
    return [(x, needs.lender_names) for x, needs in parts if needs.lender_names]


def is_confidential(view: View) -> bool:
    """A scenario is if it has a step that knows lenders, and each such step is."""
    parts = [x for x, _ in _with_lenders(view)]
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
    names: tuple[str, ...] | None = None
    with suppress(InputError, jobs.Pending, jobs.Stopped), jobs.background():
        names = lenders_of(view)

    def redact_text(text: str) -> str:
        # Until the data has been read, any text could hold a name.
        return WITHHELD if names is None or names_a_lender(text, names) else text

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
