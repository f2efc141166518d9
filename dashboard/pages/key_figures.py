"""The key figures, and the arithmetic of the one that the URL's `explain` picks."""

import json
import math
from collections.abc import Sequence
from typing import Any

from dashboard.pages.live import Node, tag
from dashboard.reports.explanation import Line, explain
from dashboard.reports.inputs import Input, Inputs
from dashboard.reports.model import KeyFigure

_CLOSE = {"data-change": json.dumps({"explain": None})}


def key_figures(figures: Sequence[KeyFigure], inputs: Inputs, chosen: str | None) -> list[Node]:
    """`chosen` counts from 1."""
    nodes, opened = [], []
    for number, figure in enumerate(figures, 1):
        is_open = chosen == str(number) and figure.arithmetic is not None
        nodes.append(_figure(figure, number, is_open))
        if is_open:
            opened = [_arithmetic(figure, explain(figure, inputs))]
    return nodes + opened


def _figure(figure: KeyFigure, number: int, is_open: bool) -> Node:
    value = tag("Span", "key-value" + " adverse" * bool(figure.adverse), figure.value)
    words = [value, tag("Span", "key-label", figure.label)]
    if figure.comparison:
        held, bracket, gap = figure.comparison.partition("(")
        words.append(tag("Span", "key-comparison", [held, tag("Span", "", bracket + gap)]))
    if figure.arithmetic is None:
        return tag("Div", "key-figure", words)
    change = _CLOSE if is_open else {"data-change": json.dumps({"explain": str(number)})}
    props = change | {"aria-expanded": str(is_open).lower(), "title": "Where does this come from?"}
    return tag("Button", "key-figure", words, **props)


def _arithmetic(figure: KeyFigure, lines: Sequence[Line]) -> Node:
    heading = [
        tag("H2", "", f"{figure.value} {figure.label}"),
        tag("Button", "quiet", "Close", **_CLOSE),
    ]
    names = ("Term", "Value", "Date", "Where it comes from")
    head = tag("Thead", "", tag("Tr", "", [tag("Th", "", name) for name in names]))
    table = tag("Table", "", [head, tag("Tbody", "", [_row(line) for line in lines])])
    named: dict[str, Any] = {"aria-label": "Arithmetic", "tabIndex": 0}
    return tag("Section", "arithmetic", [tag("Header", "", heading), table], **named)


def _row(line: Line) -> Node:
    term = line.term
    label = [tag("Span", "sign", line.sign), term.label]
    origins = [_origin(item, source, term.label) for item, source in line.inputs]
    dated = not line.depth or term.date or any(x.kind == "observed" for x, _ in line.inputs)
    cells = [
        tag("Td", "term", label, style={"--depth": line.depth}),
        tag("Td", "number", term.written if math.isfinite(term.value) else ""),
        tag("Td", "date", line.date if dated else ""),
        tag("Td", "", [tag("Div", "", term.note), *origins]),
    ]
    return tag("Tr", f"depth-{min(line.depth, 2)}", cells)


def _origin(item: Input, source: str, term: str) -> Node:
    name = "" if item.label == term else f"{item.label} {item.value}".strip()
    source = f"from {source}" if item.kind == "borrowed" else source
    kind = tag("Span", f"kind kind-{item.kind}", item.kind.capitalize())
    return tag("Div", "", [kind, " ", ": ".join(filter(None, (name, source)))])
