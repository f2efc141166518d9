"""The 'Save' dialog: keeping the view on screen, and renaming, downloading or deleting it."""

from typing import Any

from dash import html

from dashboard.library.views import View
from dashboard.pages.data import fields
from dashboard.pages.workspace import notice

FORM = "save"
REPLACE = "Replace, and keep a copy"


def save_form(
    view: View, title: str, address: str, changed: bool, read_only: bool, clash: str = ""
) -> list[Any]:
    """`address` is the URL's query, and `changed` says if it differs from the view.

    `clash` says who has saved a version that the user has not seen.
    """
    toml = fields.download("Download this view", f"library/view.toml?{address}")
    if read_only:
        words = "This server keeps nothing. The link in the address bar holds every setting."
        return [html.P(words), html.Div(toml, className="bar")]
    others = [toml, fields.choose_files("Upload a view…", "quiet")]
    if view.origin == "saved":
        others.append(fields.button("Delete", f"view/{view.name}", "delete"))
        words = (
            "The settings on screen differ from the saved ones."
            if changed
            else "The settings on screen are the saved ones."
        )
        label, field = "Save changes" if changed else "Rename", "over"
        if clash:
            label, field = REPLACE, "replace"
        buttons = [
            fields.button("Save as a new view", FORM, "new", look="plain"),
            fields.button(label, FORM, field, look="primary"),
        ]
    else:
        words = "Saving keeps the settings on screen, under a title of your own."
        if view.origin == "served":
            words += " The view's files are copied into the library."
        buttons = [fields.button("Save", FORM, "new", look="primary")]
    return [
        fields.text(FORM, "title", "Title of the view", title, True, **{"data-autofocus": "true"}),
        html.Div(
            notice(clash, "warning") if clash else html.P(words, className="usage"),
            role="status",
            className="save-state",
        ),
        html.Div([html.Div(className="summary"), *buttons], className="bar"),
        html.Div(others, className="other-ways"),
    ]
