"""What the user has chosen so far. The browser holds it, and sends it with each change."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from dashboard.editor import proposals
from dashboard.library import store
from dashboard.library.economies import economy_of
from dashboard.library.formulas import shapes
from dashboard.library.intake.columns import propose_columns
from dashboard.library.lookup import quoted
from dashboard.library.sources import DEMO, LIBRARY
from dashboard.library.view_registry import views_for
from dashboard.library.views import View
from dashboard.reports.model import Role
from dashboard.reports.needs import Needs
from dashboard.reports.registry import Page, page_named

MAX_FREE_ROWS = 8


class Row(BaseModel):
    """One role. `formula` is what counts; `series`, `shape` and `other` are how it was chosen."""

    role: str
    label: str = ""
    formula: str = ""
    series: str = ""
    shape: str = "plain"
    other: str = ""
    unit: str = ""

    def set_formula(self, formula: str) -> None:
        self.formula = formula
        self.shape, self.series, self.other = shapes.recognise(formula)


class Draft(BaseModel):
    model_config = ConfigDict(extra="forbid", validate_assignment=True)

    title: str = ""
    economy: str = ""
    source: str | None = None
    """None until it is typed: the view's own credit then lasts for as long as its data does."""
    frequency: Literal["monthly", "quarterly", "annual"] | None = None
    start: str = ""
    end: str = ""
    rows: list[Row] = Field([], max_length=40)
    table: dict[str, Any] = {}
    views: dict[str, str] = {}
    settings: dict[str, str] = {}
    notes: tuple[str, ...] = ()
    search: str = ""
    """Words that narrow the pickers, in a library too large to list whole."""

    def view(self, base: View) -> View:
        """`base`, from `starting_point`, with these choices."""
        rows = [row for row in self.rows if row.formula]
        roles = {row.role for row in rows}
        series = {row.role: row.formula for row in rows}
        needs = needs_of(base)
        any_path = needs.takes_path or self.views
        update: dict[str, Any] = {
            "title": self.title,
            "economy": self.economy,
            "source": base.source if self.source is None else self.source,
            "frequency": needs.frequency or self.frequency,
            "start": self.start or None,
            "end": self.end or None,
            "series": series,
            "labels": {row.role: row.label for row in rows if row.label},
            "units": {row.role: row.unit for row in rows if row.unit},
            "views": self.views,
            "notes": self.notes,
            "settings": base.settings | self.settings,
            "path": {key: x for key, x in base.path.items() if key in roles or any_path},
        }
        return base.model_copy(
            update=update | ({needs.table.key: self.table} if needs.table else {})
        )


def needs_of(view: View) -> Needs:
    return page_named(view.page).needs


def is_own(view: View) -> bool:
    """Whether a view is of the user's data, so that 'Use my data' should change it."""
    return view.origin != "bundled" and not any(x.startswith(DEMO) for x in view.references())


def starting_point(view: View, afresh: bool = False) -> View:
    """The user's own view as it is; else an empty one, with nothing of the demo's left in it."""
    if is_own(view) and not afresh:
        return view
    needs = needs_of(view)
    if needs.steps and view.views:  # A scenario's path and settings are not data, so they stay.
        return View(page=view.page, views=view.views, path=view.path, settings=view.settings)
    kept = {key: x for key, x in view.settings.items() if key in needs.asked_settings}
    return View(page=view.page, settings=kept | dict(needs.own_data_settings))


def first_draft(page: Page, base: View) -> Draft:
    needs, free = page.needs, page.needs.free_roles
    roles = {role.name: role.label if free else "" for role in needs.roles}
    if free and base.series:
        roles = {role: roles.get(role, role) for role in base.series}
    formulas = base.series or ({} if base.name else _named_like(list(roles)))
    rows = [
        Row(role=role, label=base.labels.get(role, label), unit=base.units.get(role, ""))
        for role, label in roles.items()
    ]
    for row in rows:
        row.set_formula(formulas.get(row.role, ""))
    if not formulas and not base.name:
        _continue_a_scenario(rows, needs.roles)
    table = getattr(base, needs.table.key) if needs.table else {}
    steps = {} if base.name else _own_steps(needs.steps)
    economy = next(map(economy_of, steps.values()), base.economy)
    scenario = proposals.scenario_for(economy) if steps and needs.scenario_setting else None
    return Draft(
        title=base.title or base.name or f"{page.title}, my data",
        economy=economy,
        frequency=base.frequency,
        start=base.start or "",
        end=base.end or "",
        rows=rows,
        table=table or (_newest_table(needs.main_table.kind) if needs.main_table else {}),
        views={page: view.name for page, view in steps.items()} or base.views,
        settings={needs.scenario_setting: scenario} if scenario else {},
        notes=base.notes,
    )


def table_keys(name: str, kind: str | None = None) -> dict[str, Any]:
    """A [panel] or [tape] for a table in the library, as it was described on the Data page.

    One that is wanted as another `kind` than it was described as has its columns proposed anew.
    """
    name, item = store.current().find(name)
    if kind in (None, item.kind):
        return {"file": LIBRARY + name, **item.columns}
    return {"file": LIBRARY + name, **propose_columns(str(kind), list(item.releases[-1].headings))}


def role_for(label: str, taken: set[str], usual_roles: Sequence[Role] = ()) -> str:
    usual = {role.label.casefold(): role.name for role in usual_roles}
    words = re.sub(r"[^a-z0-9]+", "_", label.casefold()).strip("_")[:30]
    role = stem = usual.get(label.casefold()) or (words if words[:1].isalpha() else "series")
    number = 1
    while role in taken:
        number += 1
        role = f"{stem}_{number}"
    return role


def _own_steps(pages: Sequence[str]) -> dict[str, View]:
    """The user's view for each step, if she has any: a demo beside them would mix two economies."""
    return proposals.of_one_economy({x: list(filter(is_own, views_for(x))) for x in pages})


def _continue_a_scenario(rows: list[Row], roles: Sequence[Role]) -> None:
    """Start from the history of a scenario in the library, so that its columns match."""
    proposed = proposals.scenario_history(roles) if any(x.measures for x in roles) else {}
    for row in rows:
        if row.role in proposed:
            row.label, formula = proposed[row.role]
            row.set_formula(formula)
            if row.role == "gap" and "gap" not in row.label.casefold():
                row.role = role_for(row.label, {other.role for other in rows})


def _newest_table(kind: str) -> dict[str, Any]:
    items = store.current().catalogue().items
    names = [name for name, item in items.items() if item.kind == kind]
    # A file of returns that has no loans is there to be joined to another.
    names.sort(key=lambda name: "loans" in items[name].columns)
    return table_keys(names[-1]) if names else {}


def _named_like(roles: list[str]) -> dict[str, str]:
    """Series that a template's headings name, from the one file that has most of them."""
    by_file: dict[str, dict[str, str]] = {}
    for name, item in reversed(store.current().catalogue().items.items()):
        for role in {x.casefold() for x in (name, *item.aliases)}.intersection(roles):
            if item.kind == "series":
                by_file.setdefault(item.releases[-1].origin, {})[role] = quoted(name)
    best = Counter({file: len(found) for file, found in by_file.items()}).most_common(1)
    # One heading such as 'rate' could mean anything.
    return by_file[best[0][0]] if best and best[0][1] > 1 else {}
