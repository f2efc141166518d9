"""The side panel: a page's open controls, its folded groups, and Reset."""

from collections.abc import Callable, Mapping
from typing import Any

from pydantic_core import to_jsonable_python

from dashboard.library.views import View
from dashboard.pages.controls import asking, control
from dashboard.pages.live import Node, tag
from dashboard.pages.serial import fragment
from dashboard.reports.analysis import Analysis
from dashboard.reports.arrangement import Group
from dashboard.reports.inputs import Input
from dashboard.reports.model import Hint
from dashboard.reports.registry import Page
from dashboard.reports.settings import Control

_WINDOW = {
    "start": Control("period", "From", "The first period used. Leave it empty for all there is."),
    "end": Control("period", "To", "The last period used. Leave it empty for all there is."),
}
_NO_HINT = Hint()
_PATH_HELP = "Its levels in the first periods after the sample, such as -1, -2.5, -3."
_FORMULA_HELP = "A series' name, or a formula such as 400 * losses / lag(loans)."


def panel(
    page: Page,
    view: View,
    tab: str,
    values: Mapping[str, Any],
    hints: Mapping[str, Hint],
    locked: Callable[[str], bool],
    inputs: Mapping[str, Input] | None = None,
) -> list[Any]:
    """The controls of one tab, showing `values`."""
    arrangement = page.wiring.controls
    opened, groups = arrangement.on_tab(tab)
    declared, values = dict(page.settings.controls()), dict(values)
    labels = {role.name: role.label for role in page.roles or ()} | view.labels
    if roles := list(dict.fromkeys([*view.series, *_hinted("series.", hints)])):
        for role in roles:
            declared[f"series.{role}"] = Control("text", labels.get(role, role), _FORMULA_HELP)
            values[f"series.{role}"] = view.series.get(role)
        groups.append(Group("Series", [f"series.{role}" for role in roles]))
    if parts := [f"views.{name}" for name in _hinted("views.", hints)]:
        declared |= dict.fromkeys(parts, Control("choice", "View"))
        groups.append(Group("Views", parts))
    on_path_tab = tab == arrangement.path_tab
    roles = _hinted("path.", hints) or list(view.series if on_path_tab else view.path)
    paths = [f"path.{role}" for role in roles]
    for role, key in zip(roles, paths, strict=True):
        declared[key] = Control("text", labels.get(role, role), _PATH_HELP)
        values[key] = ", ".join(f"{x:.12g}" for x in view.path.get(role, ())) or None
    opened = [*paths * on_path_tab, *opened]
    groups = [
        Group(x.title, [y for name in x.settings for y in (paths if name == "path." else [name])])
        for x in groups
    ]
    if view.series or view.panel or view.tape:
        declared |= _WINDOW
        values |= {"start": view.start, "end": view.end}
        groups.append(Group("Period", list(_WINDOW)))

    def row(name: str) -> Any:
        value = to_jsonable_python(values.get(name), fallback=str)
        hint, used = hints.get(name, _NO_HINT), inputs.get(name) if inputs else None
        return fragment(
            control, name, declared[name], value, hint, locked(name), used, view.confirmed
        )

    def folded(group: Group) -> Node:
        rows = tag("Div", "", [row(name) for name in group.settings])
        hidden = all(hints.get(name, _NO_HINT).hidden for name in group.settings)
        identity = {"type": "group", "title": group.title}
        return tag(
            "Details", "", [tag("Summary", "", group.title), rows], id=identity, hidden=hidden
        )

    return [
        tag("Div", "", [row(name) for name in opened], id="open-controls"),
        tag("Div", "", [folded(group) for group in groups], id="folded-controls"),
    ]


def asked_box(analysis: Analysis, hints: Mapping[str, Hint], name: str) -> Any:
    """The box in which a notice asks for a setting."""
    value = to_jsonable_python(getattr(analysis.settings, name), fallback=str)
    declared = analysis.settings.controls()[name]
    return fragment(asking, name, declared, value, hints.get(name, _NO_HINT))


def _hinted(prefix: str, hints: Mapping[str, Hint]) -> list[str]:
    return [key.removeprefix(prefix) for key in hints if key.startswith(prefix)]
