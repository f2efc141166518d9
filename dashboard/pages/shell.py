"""What every page shares: the menu, and the empty regions that each reply fills."""

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.charts import theme
from dashboard.pages.buttons import action_button
from dashboard.reports.registry import PAGES

_THEME = {
    "fontFamily": theme.FONT,
    "black": theme.INK,
    "primaryColor": "accent",
    "colors": {
        "accent": [theme.shade("accent", x) for x in (0.07, 0.14, 0.3, 0.45, 0.6, 0.8, 1)]
        + ["#006A79", "#005A67", "#004A55"]
    },
    "defaultRadius": "sm",
    "cursorType": "pointer",
    "respectReducedMotion": True,
    "components": {"Modal": {"defaultProps": {"closeButtonProps": {"aria-label": "Close"}}}},
}


def shell() -> dmc.MantineProvider:
    return dmc.MantineProvider(
        [
            html.A("Skip to the results", href="#results", className="skip-link"),
            html.Div([_menu(), html.Main(_workspace(), id="main", tabIndex=-1)], className="shell"),
            html.Div(id="toast", role="status"),
            dmc.Modal(id="method", title="Method", size=860, className="method"),
            dcc.Store(id="address"),
            dcc.Store(id="changes"),
            dcc.Store(id="click"),
            dcc.Store(id="method-page"),
            dcc.Store(id="toast-message"),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def _menu() -> html.Nav:
    links = [
        html.A(page.title, href=page.name, title=page.question, **{"data-page": page.name})
        for page in PAGES.values()
    ]
    brand = html.A("Spreadscope", href="./", className="brand")
    return html.Nav([brand, html.Div(links, className="menu-group")], className="menu")


def _workspace() -> html.Div:
    header = [
        html.Div(id="heading"),
        html.Div(id="badges"),
    ]
    side = [
        html.H2("Assumptions", className="panel-title"),
        html.Div(id="controls"),
        action_button("Reset", "reset", title="Return to this view's own settings"),
    ]
    above_cards = [
        html.Div(id="key-figures"),
        html.Div(id="tabs", role="tablist"),
        html.Div(id="problem", role="alert"),
        html.Div(id="warnings"),
    ]
    results = [html.Div(above_cards, id="above-cards"), html.Div(id="cards"), html.Div(id="notes")]
    return html.Div(
        [
            html.Div(header, className="page-header"),
            html.Section(side, className="panel", **{"aria-label": "Assumptions"}),
            html.Div(results, id="results", tabIndex=-1),
        ],
        id="workspace",
    )
