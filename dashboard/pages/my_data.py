"""The buttons that lead from any analysis to the user's own data, and the dialog that they open."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.pages.buttons import action_button


def toolbar() -> list[Any]:
    restore = "Go back to the changes that you made to this view and did not save"
    return [
        html.Span("Unsaved changes", className="unsaved-mark"),
        action_button(
            "Restore unsaved changes", "restoreChanges", "", "quiet restore-changes", title=restore
        ),
        action_button("Use my data", "dialog", "draft", "plain", title="Choose your own series"),
        action_button(
            "Save", "dialog", "save", "plain", title="Save, rename or download this view"
        ),
        dmc.Modal(
            html.Div(id="dialog-body"),
            id="dialog",
            closeOnClickOutside=False,
            yOffset=24,
            className="dialog",
        ),
    ]
