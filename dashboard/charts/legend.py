"""What a chart's legend lists, for the screen and the slides that draw their own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dashboard.charts import theme
from dashboard.charts.kinds import (
    Boxes,
    Chart,
    Grid,
    HeatMap,
    Layer,
    Line,
    Plot,
    Points,
    Waterfall,
    is_listed,
)


@dataclass(frozen=True)
class Swatch:
    name: str
    mark: str
    """A line's dash, a marker's symbol, or `area`."""
    colour: str
    """As #RRGGBB."""


def layers_of(chart: Chart) -> Sequence[Layer]:
    match chart:
        case Plot():
            return chart.layers
        case Grid():
            return [layer for panel in chart.panels for layer in panel.layers]
        case HeatMap():
            return chart.overlay
    return ()


def swatches(layers: Iterable[Layer]) -> list[Swatch]:
    """One for each name, in the order of first use."""
    found: dict[str, Swatch] = {}
    for layer in layers:
        if is_listed(layer) and layer.name not in found:
            mark, strength = _look(layer)
            found[layer.name] = Swatch(layer.name, mark, theme.shade(layer.colour, strength))
    return list(found.values())


def step_swatches(chart: Waterfall) -> list[Swatch]:
    """A key to the changes in a waterfall that is too small to name its bars."""
    return [Swatch(x.label, "area", theme.shade(x.fill)) for x in chart.steps if not x.total]


def _look(layer: Layer) -> tuple[str, float]:
    match layer:
        case Line():
            return layer.dash, 1.0
        case Points():
            return layer.symbol, 1.0
        case Boxes():
            return "area", 0.4
    return "area", layer.strength
