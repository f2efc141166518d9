"""Charts as Plotly figures, built as plain dicts because that is what makes a slider quick."""

from dashboard.charts.plotly.figures import CONFIG, figure, least_height, most_height
from dashboard.charts.plotly.thumbnails import thumbnail

__all__ = ["CONFIG", "figure", "least_height", "most_height", "thumbnail"]
