"""Charts as Plotly figures, built as plain dicts because that is what makes a slider quick."""

from dashboard.charts.plotly.figures import CONFIG, figure

__all__ = ["CONFIG", "figure"]
