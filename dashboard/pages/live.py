"""Our own two components, which repaint without passing through Dash's store."""

from typing import Any

from dashboard.charts.plotly import CONFIG
from dashboard.charts.plotly.figures import Figure

Node = dict[str, Any]


def live(name: str, content: Any, card: str = "") -> Node:
    """Content that changes at every step of a drag, drawn by assets/01-live.js.

    It can hold HTML, Markdown, charts and sliders. Dash's callbacks do not see inside it.
    """
    return _node("Live", id={"type": "live", "name": name, "card": card}, of=content)


def plot(figure: Figure, card: str = "", *, static: bool = False) -> Node:
    """A figure without its legend, drawn by assets/01-chart.js. Clicks are reported for `card`."""
    return _node("Chart", figure=figure, config=CONFIG | {"staticPlot": static}, card=card)


def _node(kind: str, **props: Any) -> Node:
    return {"namespace": "spreadscope", "type": kind, "props": props}
