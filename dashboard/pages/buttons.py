"""Buttons that the browser's script acts on, with no callback of their own."""

import json
from typing import Any

from dash import html

from dashboard.reports.address import encode_changes
from dashboard.reports.model import Changes


def change_button(
    label: Any, changes: Changes, className: str = "quiet", **keys: Any
) -> html.Button:
    """A button that changes keys of the URL."""
    encoded = json.dumps(encode_changes(changes))
    return html.Button(label, className=className, **{"data-change": encoded}, **keys)


def action_button(
    label: Any, action: str, target: str = "", className: str = "quiet", **keys: Any
) -> html.Button:
    """A button that calls `spreadscope.actions[action](target, button)` in the browser."""
    data = {"data-action": action, "data-target": target}
    return html.Button(label, className=className, **data, **keys)
