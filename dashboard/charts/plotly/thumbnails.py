"""A chart at a glance: its shapes and scales, with only the words that fit."""

from dashboard.charts import theme
from dashboard.charts.kinds import Chart, Grid
from dashboard.charts.plotly.figures import Figure, figure

_TICKS = {"size": 10, "color": theme.MUTED}
_MAX_NAMED_ROWS = 8


def thumbnail(chart: Chart) -> Figure:
    drawn = figure(chart.panels[0] if isinstance(chart, Grid) else chart)
    layout = drawn["layout"]
    layout |= {"showlegend": False, "annotations": [], "margin": {"l": 4, "r": 6, "t": 8, "b": 4}}
    for name in ("xaxis", "yaxis"):
        axis = layout[name]
        axis.pop("title", None)
        axis |= {"tickfont": _TICKS, "nticks": 5, "tickangle": 0}
        if axis.get("type") == "category":
            fits = name == "yaxis" and len(axis["categoryarray"]) <= _MAX_NAMED_ROWS
            axis["showticklabels"] = fits
        else:
            axis.pop("tickvals", None)
            axis.pop("dtick", None)
    for trace in drawn["data"]:
        trace["textfont"] = _TICKS
        if trace.get("mode") in ("markers", "markers+text"):
            trace["mode"], trace["marker"]["size"] = "markers", 7
        if trace.get("line", {}).get("width", 0) > 1.5:
            trace["line"]["width"] = 1.5
    return drawn
