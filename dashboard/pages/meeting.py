"""Present and Export, in the header of every analysis page."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.export.assumptions import in_brief
from dashboard.export.provenance import provenance
from dashboard.pages.buttons import action_button
from dashboard.pages.main_settings import main_settings
from dashboard.reports.address import view_changes
from dashboard.reports.analysis import Analysis


def toolbar() -> list[Any]:
    def item(label: str, action: str, target: str = "") -> dmc.MenuItem:
        return dmc.MenuItem(label, **{"data-action": action, "data-target": target})

    choices = [
        item("PowerPoint, main charts", "exportView", "pptx"),
        item("PowerPoint, with an annex", "exportAnnex", "pptx"),
        item("PowerPoint, this tab", "exportTab", "pptx"),
        item("Excel workbook", "exportView", "xlsx"),
        item("Web page, to open offline", "exportView", "html"),
        item("Print or save as PDF", "print"),
        dmc.MenuDivider(),
        item("Use your own slide template…", "chooseTemplate"),
    ]
    opener = dmc.MenuTarget("Export", boxWrapperProps={"component": "button", "className": "plain"})
    return [
        action_button("Present", "present", className="plain", title="Show this view full screen"),
        dmc.Menu(
            [opener, dmc.MenuDropdown(html.Div(choices, role="menu", **{"aria-label": "Export"}))],
            position="bottom-end",
            shadow="md",
            withinPortal=False,
            # Mantine puts an empty element first, to take the focus, which a menu may not hold.
            attributes={"dropdown": {"role": "group", "aria-orientation": None}},
        ),
    ]


def origin_of(
    analysis: Analysis, query: Mapping[str, str], revision: int, version: str
) -> dict[str, Any]:
    """What the browser needs to pin, print, picture, export or save the results on screen.

    They were drawn from this `revision` of the library, and this `version` of the view.
    """
    tab = query.get("tab")
    origin = provenance(analysis, tab)
    main = main_settings(analysis.page.name, analysis.tab(tab).key)
    hashes = {"data_hash": origin.data_hash, "view_hash": origin.view_hash}
    return {
        "title": origin.title,
        "badges": origin.badges,
        "assumptions": in_brief(analysis.inputs(tab), origin.settings, *main),
        "as_of": origin.as_of,
        **hashes,
        "seen": {"revision": revision, "version": version, "results": [hashes]},
        "as_saved": not view_changes(query),
        "stamp": origin.stamp,
        "view_file": origin.as_text(),
    }
