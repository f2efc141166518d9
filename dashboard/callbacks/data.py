"""The Data page. Its forms post to the library's routes, in `server/routes/library`."""

from collections.abc import Mapping

from dash import ALL, ClientsideFunction, Dash, Input, html


def layout(query: Mapping[str, str]) -> html.Div:
    from dashboard.pages import data  # brings in the reader, which a first chart need not wait for

    return data.layout(query)


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("library", "fieldChanged"),
        Input({"type": "picked", "name": ALL}, "value"),
        Input({"type": "ticked", "name": ALL}, "checked"),
        prevent_initial_call=True,
    )
