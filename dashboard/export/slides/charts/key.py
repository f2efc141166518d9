"""A legend written as text, for grids of charts and for shapes that a native one cannot show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dashboard.charts import theme
from dashboard.charts.kinds import Layer
from dashboard.charts.legend import swatches
from dashboard.export.slides.text import Run

_GLYPHS = {
    "solid": "——",
    "dash": "–\u00a0–",
    "dot": "····",
    "circle": "●",
    "diamond": "◆",
    "area": "■",
}


@dataclass(frozen=True)
class Entry:
    glyph: str
    colour: str
    text: str


def entries_for(layers: Iterable[Layer]) -> list[Entry]:
    return [Entry(_GLYPHS[x.mark], x.colour, x.name) for x in swatches(layers)]


def key_runs(entries: Sequence[Entry]) -> list[Run]:
    """Lines break between entries only."""
    runs = []
    for entry in entries:
        words = f"{' ' if entry.glyph else ''}{entry.text}".replace(" ", "\u00a0")
        runs += [
            Run(entry.glyph, entry.colour, True, 17 if entry.glyph == "■" else None),
            Run(words + "\u00a0" * 3 + " ", theme.INK),
        ]
    return runs
