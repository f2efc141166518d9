"""One change to a draft, named as the form names its fields."""

from contextlib import suppress
from typing import Any

from dashboard.compute.errors import InputError
from dashboard.editor.draft import (
    MAX_FREE_ROWS,
    Draft,
    Row,
    needs_of,
    role_for,
    table_keys,
)
from dashboard.library.dataset import Dataset
from dashboard.library.formulas import names_in, shapes
from dashboard.library.intake import columns
from dashboard.library.lookup import Found
from dashboard.library.series import nearest
from dashboard.library.sources import LIBRARY
from dashboard.library.views import View


def change(draft: Draft, base: View, field: str, value: Any) -> None:
    group, _, rest = field.partition(".")
    needs = needs_of(base)
    if field in ("title", "economy", "source", "start", "end"):
        setattr(draft, field, str(value or "").strip())
    elif field == "search":  # It is sent in mid-typing, so a final space must stay.
        draft.search = str(value or "")[:200]
    elif field == "frequency":
        draft.frequency = value or None
    elif field == "add" and len(draft.rows) < MAX_FREE_ROWS:
        draft.rows.append(Row(role=role_for("", {row.role for row in draft.rows})))
    elif group == "row":
        position, _, part = rest.partition(".")
        _change_row(draft, base, int(position), part, str(value or "").strip())
    elif field == "table.file":
        kind = needs.table.kind if needs.table else None
        draft.table = table_keys(str(value).removeprefix(LIBRARY), kind) if value else {}
    elif group == "table" and needs.table:
        draft.table = columns.changed(needs.table.kind, draft.table, rest, value)
    elif group == "settings" and rest in needs.asked_settings:
        draft.settings = draft.settings | {rest: value}
    elif field == "drop_note":
        draft.notes = tuple(note for note in draft.notes if note != value)
    elif group == "views":
        draft.views = {page: name for page, name in (draft.views | {rest: value}).items() if name}
    if field == "frequency" or field.endswith((".series", ".shape", ".other")):
        _rewrite(draft, base, field)


def _change_row(draft: Draft, base: View, position: int, part: str, value: str) -> None:
    row = draft.rows[position]
    if part in ("series", "other"):
        setattr(row, part, value)
        row.unit = ""
        if not needs_of(base).free_roles:
            row.label = ""  # It named the earlier series, and only free roles show it here.
        elif not row.label and (found := _found(value, base)):
            _change_row(draft, base, position, "label", (found.label or found.name)[:40])
        if row.shape == shapes.FORMULA and part == "series":
            row.shape = "plain"
    elif part == "shape" and value in shapes.SHAPES:
        row.shape, row.unit = value, ""
    elif part == "formula":
        row.formula, row.unit = value, ""
    elif part == "fix":
        row.set_formula(value)
    elif part == "unit":
        row.unit = value
    elif part == "label":
        row.label = value
        # Other pages find a view's gap and rate by name, so the name follows the label.
        if row.role not in base.series:
            taken = {other.role for other in draft.rows if other is not row}
            row.role = role_for(value, taken, needs_of(base).roles)
    elif part == "up" and position:
        draft.rows.insert(position - 1, draft.rows.pop(position))
    elif part == "remove":
        del draft.rows[position]


def _rewrite(draft: Draft, base: View, field: str) -> None:
    """Write the formula of the row that changed, and of flows, which depend on the frequency."""
    for position, row in enumerate(draft.rows):
        if row.shape == shapes.FORMULA:
            continue
        if field.startswith(f"row.{position}.") or (row.shape == "flow" and field == "frequency"):
            row.formula = shapes.write(
                row.shape, row.series, row.other, _per_year(row, draft, base)
            )


def _per_year(row: Row, draft: Draft, base: View) -> int:
    """A view averages a flow, so it is made annual by the number of its own periods in a year."""
    if row.shape != "flow" or not (found := _found(row.series, base)):
        return 1
    if len(found.forms) > 1 and not draft.frequency:
        draft.frequency = "quarterly"
    own = nearest(list(found.forms), draft.frequency or "quarterly").frequency
    if own not in shapes.PER_YEAR:
        raise InputError(f"'{found.name}' is {own}, so write its annual rate as a formula.")
    return shapes.PER_YEAR[own]


def _found(formula: str, base: View) -> Found | None:
    with suppress(InputError, IndexError):
        return Dataset(base.model_copy(update={"series": {}})).find(names_in(formula)[0])
    return None
