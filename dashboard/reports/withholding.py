"""The lenders behind a view, and keeping their names out of a confidential page's controls."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.library.loans.tape import tape_file
from dashboard.library.panels import PanelColumns
from dashboard.library.shelf import steps_of
from dashboard.library.sources import open_source
from dashboard.library.views import View, texts_in
from dashboard.reports import jobs
from dashboard.reports.confidential import WITHHELD, discreet_errors, names_a_lender
from dashboard.reports.panel_reading import catalogue_of

PER_LENDER = ("dispersion", "loans")
"""The pages that have a confidential mode."""


def lenders_of(view: View) -> tuple[str, ...]:
    """Every spelling in its panel or its tape, or in those of a scenario's steps."""
    steps = [x for x in steps_of(view) if x.page in PER_LENDER]
    names = [name for step in steps for name in lenders_of(step.model_copy(update={"views": {}}))]
    with discreet_errors(True, "The lenders' data"):
        if view.panel:
            columns = PanelColumns.of(view.panel)
            names += catalogue_of(open_source(view, columns.file), columns).spellings
        if view.tape:
            from dashboard.reports.loans.pricing import tape_of

            tape = tape_of(open_source(view, tape_file(view.tape)), view.tape)
            names += list(tape.loans["bank"].cat.categories) if "bank" in tape.headings else []
    return tuple(names)


def is_confidential(view: View) -> bool:
    """A scenario is if it has a step that knows lenders, and each such step is."""
    parts = [x for x in (view, *steps_of(view)) if x.page in PER_LENDER]
    return bool(parts) and all(x.settings.get("confidential") for x in parts)


def withholding(view: View | None, query: Mapping[str, str]) -> Callable[[View], View]:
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

    def said(text: str) -> str:
        # Until the data has been read, any text could hold a name.
        return WITHHELD if names is None or names_a_lender(text, names) else text

    def harmless(values: Mapping[str, Any]) -> dict[str, Any]:
        return {key: x for key, x in values.items() if all(said(y) == y for y in texts_in(x))}

    def discreet(other: View) -> View:
        if other.origin == "bundled":
            return other
        texts = {
            "title": said(other.title or other.name),
            "series": {role: said(formula) for role, formula in other.series.items()},
            "labels": harmless(other.labels),
            "settings": harmless(other.settings),
        }
        return other.model_copy(update=texts)

    return discreet
