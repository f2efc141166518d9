"""What every page shares: the menu, and the empty regions that each reply fills."""

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.charts import theme
from dashboard.pages import meeting, my_data
from dashboard.pages.buttons import action_button
from dashboard.reports.registry import PAGES

OTHER_PAGES = {"overview": "Overview", "briefing": "Briefing", "data": "Data"}
"""Pages that are not one view's report."""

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


def shell(banner: str = "", can_sign_out: bool = False) -> dmc.MantineProvider:
    """`banner` is a standing message about the whole installation."""
    main = [
        html.Div(banner, className="banner", role="note") if banner else None,
        html.Div(id="page", hidden=True),
        _workspace(),
    ]
    return dmc.MantineProvider(
        [
            html.A("Skip to the results", href="#results", className="skip-link"),
            html.Div(
                [_menu(can_sign_out), html.Main(main, id="main", tabIndex=-1)], className="shell"
            ),
            html.Div(id="toast", role="status"),
            dmc.Modal(id="method", title="Method", size=860, className="method"),
            dcc.Store(id="changes"),
            dcc.Store(id="click"),
            dcc.Store(id="navigate"),
            dcc.Store(id="method-page"),
            dcc.Store(id="toast-message"),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def _menu(can_sign_out: bool) -> html.Nav:
    overview, *rest = (
        html.A(title, href="./" if name == "overview" else name, **{"data-page": name})
        for name, title in OTHER_PAGES.items()
    )
    analyses = [
        html.A(
            page.title, href=name, title=page.question, **{"data-page": name, "data-analysis": ""}
        )
        for name, page in PAGES.items()
    ]
    if can_sign_out:
        rest.append(html.Form(html.Button("Sign out"), method="post", action="sign-out"))
    return html.Nav(
        [
            html.A("Spreadscope", href="./", className="brand"),
            *(html.Div(links, className="menu-group") for links in ([overview], analyses, rest)),
        ],
        className="menu",
        **{"aria-label": "Pages"},
    )


def _workspace() -> html.Div:
    toolbar = [*my_data.toolbar(), *meeting.toolbar()]
    header = [
        html.Div(id="heading"),
        html.Div(id="badges"),
        html.Div(toolbar, id="toolbar"),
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
        hidden=True,
    )
