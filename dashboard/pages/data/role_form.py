"""A row for each role: its series, the form it is used in, and what that comes to."""

from functools import lru_cache
from typing import Any

import pandas as pd
from dash import html

from dashboard.editor.draft import (
    MAX_FREE_ROWS,
    Draft,
    Row,
)
from dashboard.editor.review import Checked, Review, likely
from dashboard.library.formulas import shapes
from dashboard.library.lookup import Offer
from dashboard.pages.data import fields
from dashboard.pages.workspace import notice
from dashboard.reports import wording
from dashboard.reports.model import Role
from dashboard.reports.registry import Page

FORM = "draft"
_OPEN_ROLES = 5
_MAX_LISTED = 150
_SEARCHED: dict[str, Any] = {
    "placeholder": "Choose, or type to search",
    "filter": {"function": "everyWord"},  # in assets/04-role-search.js
    "className": "series-list",
}
_FOR_LEVELS = {"write": ("flow",), "gap": ("gap",), "arrears": ("share",), "inflation": ("yoy",)}


def role_rows(page: Page, draft: Draft, review: Review) -> list[Any]:
    declared = {role.name: role for role in page.needs.roles}
    series = [offer for offer in review.offers if offer.kind == "series"]
    finder, series = _narrowed(page, series, draft)
    rows = [
        _row(page, at, row, declared.get(row.role), review.rows[at], series)
        for at, row in enumerate(draft.rows)
    ]
    if page.needs.free_roles:
        more = fields.button("+ Add a series", FORM, "add", disabled=len(rows) >= MAX_FREE_ROWS)
        return [*finder, fields.region("draft|rows", rows), more]
    needed = sum(role.required for role in declared.values())
    # Where no role is needed, none is more likely to be wanted than another.
    folds = needed and len(rows) > 7
    shown = 0 if page.needs.main_table else max(needed, _OPEN_ROLES) if folds else len(rows)
    folded = []
    if rest := rows[shown:]:
        title = table.series_title if (table := page.needs.main_table) else "More series"
        if not shown:
            finder, rest = [], [*finder, *rest]
        in_use = any(row.formula for row in draft.rows[shown:])
        folded = [
            html.Details(
                [html.Summary(f"{title} (optional)"), *rest],
                id="more-roles",
                **({"open": True} if in_use else {}),
            )
        ]
    return [*finder, fields.region("draft|rows", rows[:shown]), *folded]


def _narrowed(page: Page, series: list[Offer], draft: Draft) -> tuple[list[Any], list[Offer]]:
    """Every picker carries its whole list, so a long one is cut, with a box to find the rest."""
    if len(series) <= _MAX_LISTED:
        return [], series
    words = draft.search.casefold().split()
    texts = ((x, f"{x.described.casefold()} {x.keywords}") for x in series)
    found = [x for x, text in texts if all(word in text for word in words)]
    # A series that came in a file of its own was wanted; one of a workbook's hundreds may not be.
    listed = {x.value for x in sorted(found, key=lambda x: -x.siblings)[-_MAX_LISTED:]}
    listed |= {x.value for row in draft.rows for x in likely(page, row.role, found)}
    told = f"The lists below hold {len(listed):,} of your {len(series):,} series."
    told += " Type here to find the others." * (len(found) > len(listed))
    box = fields.text(
        FORM,
        "search",
        "Find series",
        draft.search,
        False,
        placeholder="Find series by name or file",
        className="search",
    )
    finder = html.Div([box, fields.region("draft|listed", told, "summary")], className="bar finder")
    listed |= {name for row in draft.rows for name in (row.series, row.other)}
    return [finder], [x for x in series if x.value in listed]


def _row(
    page: Page, at: int, row: Row, role: Role | None, checked: Checked, series: list[Offer]
) -> html.Div:
    key, free = f"row.{at}", page.needs.free_roles
    label = (row.label if free else role.label if role else "") or f"Series {at + 1}"
    if free:
        title: Any = fields.text(
            FORM,
            f"{key}.label",
            f"Label of series {at + 1}",
            row.label,
            False,
            placeholder="Its label",
        )
    else:
        optional = "" if role and role.required else "Optional. "
        title = fields.two_lines(html.Strong(label), optional + (role.help if role else ""))
    if row.shape == shapes.FORMULA:
        main = fields.text(
            FORM,
            f"{key}.formula",
            f"Formula for {label}",
            row.formula,
            False,
            placeholder="400 * losses / lag(loans), or just 0.5",
            className="formula",
        )
    else:
        options = _grouped(series, likely(page, row.role, series), row.series)
        main = fields.select(
            FORM,
            f"{key}.series",
            label,
            options,
            row.series or None,
            False,
            **_SEARCHED,
            clearable=True,
            clearButtonProps={"aria-label": f"Clear {label}"},
        )
    forms = {name: shape.label for name, shape in shapes.SHAPES.items()}
    cells = [
        title,
        fields.region(f"draft|{key}.main", main),
        fields.select(FORM, f"{key}.shape", f"Form of {label}", forms, row.shape, False),
        fields.region(f"draft|{key}.result", _result(checked), "result"),
    ]
    if free:
        moves = [
            fields.button(
                "↑", FORM, f"{key}.up", disabled=not at, **{"aria-label": f"Move {label} up"}
            ),
            fields.button("✕", FORM, f"{key}.remove", **{"aria-label": f"Remove {label}"}),
        ]
        cells.append(html.Div(moves, className="actions"))
    cells.append(fields.region(f"draft|{key}.other", _other(key, label, row, series), "second"))
    cells.append(fields.region(f"draft|{key}.said", _notices(key, row, checked), "said"))
    return html.Div(cells, className="role" + " free" * free, tabIndex=-1, **{"data-role": str(at)})


def _grouped(series: list[Offer], first: list[Offer], chosen: str) -> list[Any]:
    top = {offer.value: _option(offer) for offer in first}
    rest = {offer.value: _option(offer) for offer in series if offer.value not in top}
    if chosen and chosen not in top and chosen not in rest:
        rest = {chosen: {"value": chosen, "label": chosen}} | rest
    groups = {"Likely": top, "Others" if top else "Your series": rest}
    return [{"group": name, "items": list(x.values())} for name, x in groups.items() if x]


@lru_cache(maxsize=1024)
def _option(offer: Offer) -> dict[str, str]:
    shown = offer.described.casefold()
    unseen = (word for word in dict.fromkeys(offer.keywords.split()) if word not in shown)
    return {"value": offer.value, "label": offer.described, "keywords": " ".join(unseen)}


def _other(key: str, label: str, row: Row, series: list[Offer]) -> list[Any]:
    if not (words := shapes.SHAPES[row.shape].other):
        return []
    options = _grouped(series, [], row.other)
    picker = fields.select(
        FORM,
        f"{key}.other",
        f"{words}, for {label}",
        options,
        row.other or None,
        False,
        **_SEARCHED,
    )
    return [html.Span(words), picker]


def _result(checked: Checked) -> list[Any]:
    values = checked.values
    if values is None:
        return []
    if not isinstance(values, pd.Series):
        return [f"Always {fields.number(values)}"]
    dates = f"{wording.when(values.index[0])} to {wording.when(values.index[-1])}"
    return [
        fields.sparkline(values),
        fields.two_lines(f"Latest {fields.number(values.iloc[-1])}", dates),
    ]


def _notices(key: str, row: Row, checked: Checked) -> list[Any]:
    if checked.fault:
        return [notice(checked.fault, "error")]
    if not (doubt := checked.doubt):
        return []
    ways = []
    if doubt.may_be_level and row.shape == "plain":
        fitting = next((x for word, x in _FOR_LEVELS.items() if word in row.role), ("yoy", "share"))
        ways += [
            fields.button(shapes.SHAPES[x].label, FORM, f"{key}.shape", x, "remedy", key=x)
            for x in fitting
        ]
    if doubt.factor:
        look = "quiet" if doubt.may_be_level else "remedy"
        ways.append(fields.button(doubt.fix, FORM, f"{key}.fix", doubt.fixed(row.formula), look))
    ways.append(fields.button("It is right", FORM, f"{key}.unit", "%"))
    return [notice(f"This {doubt.reason}.", "warning", ways)]
