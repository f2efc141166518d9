"""Keeping lenders' names out of URLs always, and out of everything in confidential mode.

A report applies all this as it is built, so what is withheld never leaves the server.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from dashboard.compute.errors import InputError
from dashboard.library.views import View, texts_in
from dashboard.reports.model import Curable, Remedy
from dashboard.reports.names import Names

WITHHELD = "(withheld)"
_NAMING = ("where", "merge")


class Withheld(Curable):
    """A refusal by the rules of confidential mode. It quotes nothing from the data."""

    def __init__(self, message: str, field: str, remedies: Sequence[Remedy] = ()) -> None:
        super().__init__(InputError(message, field), remedies)


def opaque_ids(names: Iterable[str], salt: str) -> dict[str, str]:
    """Each name under an id that a URL may hold.

    `salt` must come from the data, so that nobody without it can test a guess at a name.
    """
    return {
        hashlib.sha256(f"{salt}\0{name.casefold()}".encode()).hexdigest()[:10]: name
        for name in names
    }


@contextmanager
def redact_errors(confidential: bool, subject: str) -> Iterator[None]:
    """In confidential mode, replace a message that could quote a cell of the lenders' file."""
    try:
        yield
    except InputError as error:
        if not confidential or isinstance(error, Withheld):
            raise
        raise InputError(
            f"{subject} cannot be used as this view describes it. The reason is withheld, since "
            "it could name a lender. To see it, open the data in a view that is not confidential.",
            error.field,
        ) from None


def shareable(view: View) -> View:
    """The view as an export may record it: if confidential, without what could name a lender."""
    return _without_filters(view) if view.settings.get("confidential") else view


def _without_filters(view: View) -> View:
    panel = {key: WITHHELD if key in _NAMING else value for key, value in view.panel.items()}
    return view.model_copy(update={"panel": panel})


def refuse_names_in(view: View, names: Names, sources: Iterable[str] = ()) -> None:
    """A view's words and its data's sources reach every slide, so they must name nobody."""
    recorded = _without_filters(view).model_dump(exclude={"page", "frequency"})
    # The keys of these two are free text.
    recorded |= {key: list(recorded[key].items()) for key in ("labels", "units")}
    for key, value in {"name": view.name, **recorded}.items():
        # A sector or a column may well share a word with a firm, and cannot be reworded.
        headings = key in ("settings", "panel", "tape")
        found = names.in_full if headings else names.in_any_form
        file = value.get("file", "") if headings else ""
        if any(map(found, texts_in(value))) or names.in_any_form(str(file)):
            raise InputError(
                f"A lender is named under '{key}' in the view, or a borrower is, in full or in "
                "short. Exports would record it. Reword it to use confidential mode.",
                "confidential",
            )
    if any(map(names.in_any_form, sources)):
        raise InputError(
            "A lender or borrower is named in the source of this view's data, which exports would "
            "record. To use confidential mode, give it another source on the Data page, or rename "
            "its file.",
            "confidential",
        )
