"""A column of ranges, such as 8.50/10.30, as two series: its low ends and its high ends."""

import re
from dataclasses import replace

import pyarrow as pa

from dashboard.library.read.grid import TEXT, distinct, matching
from dashboard.library.read.layout.table import Line
from dashboard.library.read.numbers import is_missing

_END = r"(-?\d{1,3}(?:[.,]\d+)?) ?%?"
_RANGE = re.compile(rf"{_END}(?: ?[/–~～-] ?| to ){_END}")


def ends_of(line: Line) -> list[Line]:
    """Nothing unless ranges are common in the line. A lone number is both ends of its range."""
    if matching(line.cells, r"\d ?%?( ?[/–~～-] ?| to )\d").sum() < 2:
        return []
    texts = [text for text in distinct(line.cells)[0].to_pylist() if not is_missing(text)]
    found = {text: (x[1], x[2]) for text in texts if (x := _RANGE.fullmatch(text))}
    have_decimals = any(not low.isdigit() and not high.isdigit() for low, high in found.values())
    if not have_decimals or 10 * len(found) < len(texts):
        return []
    ends = {text: sorted(x, key=lambda y: float(y.replace(",", "."))) for text, x in found.items()}
    halves = {text: text.split("/") for text in texts if text.count("/") == 1 and text not in ends}
    ends |= {text: x for text, x in halves.items() if any(is_missing(y.strip()) for y in x)}
    cells, heading = line.cells.to_pylist(), line.heading

    def of(text: str, end: str) -> str:
        return f"{text} ({end})" if text else ""

    return [
        replace(
            line,
            cells=pa.array([ends[x][i] if x in ends else x for x in cells], TEXT),
            heading=replace(
                heading,
                path=(*heading.path[:-1], of(heading.own, end) or end),
                code=of(heading.code, end),
                label=of(heading.label, end),
                aliases=(),
            ),
        )
        for i, end in enumerate(("low", "high"))
    ]
