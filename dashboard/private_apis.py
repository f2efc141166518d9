"""Every use in Python of a private or undocumented part of Dash, AG Grid or gunicorn.

assets/00-private-apis.js has the browser's. Each has a test in a `test_private_apis.py`, to be run
before pyproject.toml admits another minor version of these libraries.
"""

from typing import Any

import dash_ag_grid
from dash.development.base_component import Component

DASH_SCRIPTS_PATH = "/_dash-component-suites/"
HTML_NAMESPACE = "dash_html_components"


def component_node(namespace: str, kind: str, props: dict[str, Any]) -> dict[str, Any]:
    """A component as Dash sends it. The browser draws it with `window[namespace][kind]`."""
    return {"namespace": namespace, "type": kind, "props": props}


def as_json(value: Any) -> Any:
    """A component as its `to_plotly_json` gives it, and anything else as text.

    That method is slower, since it asks after every property that the component could have.
    """
    if not isinstance(value, Component):
        return str(value)
    props = {k: x for k, x in vars(value).items() if not k.startswith(("_", "available_"))}
    return component_node(value._namespace, value._type, props)


def defer_grid_script() -> None:
    """Serve AG Grid's script, but leave it out of the first page. The first table asks for it."""
    dash_ag_grid._js_dist[0]["dynamic"] = True


def allow_request_line(size_bytes: int) -> None:
    """Raise the ceiling, 8,190 bytes, to which gunicorn cuts its `limit_request_line` option."""
    from gunicorn.http import message  # not installed on Windows

    message.MAX_REQUEST_LINE = size_bytes
