"""A key figure's arithmetic as lines to read, each with the kind and source of its inputs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dashboard.reports.arithmetic import Term
from dashboard.reports.inputs import Input, Inputs
from dashboard.reports.model import KeyFigure

_SIGNS = {"sum": "+", "difference": "−", "product": "×", "ratio": "÷"}
_WORDS = {"mean": "mean of", "min": "least of", "max": "greatest of"}
_WITHHELD = "Confidential mode does not show the terms of this figure."


@dataclass(frozen=True)
class Line:
    depth: int
    """0 for the figure, 1 for its parts, and so on. A term's parts follow it."""
    sign: str
    """How it joins the parts before it."""
    term: Term
    date: str
    inputs: Sequence[tuple[Input, str]]
    """Each with its source."""


def explain(figure: KeyFigure, inputs: Inputs) -> list[Line]:
    """Empty if the figure has no arithmetic."""
    if figure.arithmetic is None:
        return []
    top = figure.arithmetic()
    if inputs.confidential and not top.disclosable:
        keys = list(dict.fromkeys(key for term in top.walk() for key in term.inputs))
        top = replace(top, label=figure.label, parts=(), inputs=keys, note=_WITHHELD)
    return list(_lines(top, inputs, 0, "", ""))


def _lines(term: Term, inputs: Inputs, depth: int, sign: str, date: str) -> Iterator[Line]:
    date = term.date or date
    items = [(item, inputs.source(item)) for item in map(inputs.named, term.inputs)]
    yield Line(depth, sign, term, date, items)
    for position, part in enumerate(term.parts):
        joined = _SIGNS.get(term.operation, "and") if position else _WORDS.get(term.operation, "=")
        yield from _lines(part, inputs, depth + 1, joined, date)
