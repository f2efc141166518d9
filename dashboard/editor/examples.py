"""For each page, a blank file with the right headings, and the same filled from the demo."""

from typing import Any

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.intake.columns import LABELS
from dashboard.library.view_registry import bundled_views
from dashboard.library.views import View
from dashboard.reports.registry import PAGES, Page

_EXAMPLE_LOANS = 1000
_NOT_IN_TEMPLATES = (
    *("id", "item", "value", "other_income", "other_expense", "net_income", "provisions"),
    *("capital_ratio", "leverage_ratio"),
)
"""They are for files in other forms, or stand in for a column that a template has."""


def with_examples() -> list[Page]:
    """A page that is made of other views has no data of its own."""
    return [page for page in PAGES.values() if not page.needs.steps]


def headings(page: Page) -> dict[str, str]:
    """Each column of the page's template, and what it holds."""
    if kind := _table_kind(page):
        return {key: x for key, x in LABELS[kind].items() if key not in _NOT_IN_TEMPLATES}
    return {"date": "Date"} | {role.name: role.label for role in page.needs.roles}


def required(page: Page) -> set[str]:
    if table := page.needs.main_table:
        return set(table.required_columns)
    return {"date", *(role.name for role in page.needs.roles if role.required)}


def template(page: Page) -> pd.DataFrame:
    return pd.DataFrame(columns=list(headings(page)))


def example(page: Page) -> pd.DataFrame:
    """Synthetic data under the template's headings."""
    view = _demo_view(page)
    data = Dataset(view)
    if kind := _table_kind(page):
        keys = _table_of(page, view)
        text = data.open(keys["file"]).sheet.text
        columns = {key: keys.get(key, key) for key in LABELS[kind]}
        table = pd.DataFrame({key: text[x] for key, x in columns.items() if x in text})
        return table.iloc[:: 1 + len(table) // _EXAMPLE_LOANS] if kind == "tape" else table
    roles = [role for role in headings(page) if data.has(role)]
    frame = data.frame(roles).round(4)
    return frame.set_axis(frame.index.astype(str)).reset_index(names="date")


def _table_kind(page: Page) -> str | None:
    return table.kind if (table := page.needs.main_table) else None


def _table_of(page: Page, view: View) -> dict[str, Any]:
    return getattr(view, table.key) if (table := page.needs.main_table) else {}


def _demo_view(page: Page) -> View:
    views = bundled_views()
    for view in (views[page.default_view], *views.values()):
        has_data = _table_of(page, view) or (view.series and not _table_kind(page))
        if view.page == page.name and has_data:
            return view
    raise InputError(f"The {page.title} page has no file of its own to fill in.")
