"""What is rebuilt at every step of a drag, in forms that cost the server and the browser least."""

from typing import Any

from dashboard.charts.plotly import CONFIG
from dashboard.charts.plotly.figures import Figure
from dashboard.private_apis import HTML_NAMESPACE, component_node

Node = dict[str, Any]


def live(name: str, content: Any, card: str = "") -> Node:
    """Content that changes at every step of a drag, drawn by assets/01-live.js.

    It can hold HTML, MathML, charts, tables and sliders. Dash's callbacks do not see inside it.
    """
    return _node("Live", id={"type": "live", "name": name, "card": card}, of=content)


def plot(figure: Figure, card: str = "", *, static: bool = False) -> Node:
    """A figure without its legend, shown by assets/01-chart.js. Clicks are reported for `card`."""
    return _node("Chart", figure=figure, config=CONFIG | {"staticPlot": static}, card=card)


def tag(name: str, className: str, children: Any = None, **props: Any) -> Node:
    """As `html.Div` and its kin, which spend a tenth of a reply checking their arguments."""
    props |= {"className": className, "children": children}
    return component_node(HTML_NAMESPACE, name, props)


def _node(kind: str, **props: Any) -> Node:
    return component_node("spreadscope", kind, props)
