"""A card's formulas, which are lines of text with $mathematics$, as MathML or as plain runs."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any
from xml.etree.ElementTree import Element, tostring

_OPERATORS = set("=+−×<>≤≥≈")
_ATTRIBUTES = ("stretchy", "mathvariant", "width", "accent")


def as_elements(formula: str) -> list[list[str | Element]]:
    """Each line as texts and MathML, which browsers set by themselves."""
    return [
        [_mathml(text) if is_maths else text for text, is_maths in _pieces(line)]
        for line in _lines(formula)
    ]


def as_html(formula: str) -> str:
    lines = (
        "".join(html.escape(x) if isinstance(x, str) else tostring(x, "unicode") for x in line)
        for line in as_elements(formula)
    )
    return "".join(f"<p>{line}</p>" for line in lines)


def as_runs(formula: str) -> list[list[tuple[str, int]]]:
    """Each line as texts with their level: 1 if raised, -1 if lowered. Fractions lie flat."""
    from lxml import etree

    def runs_of(part: str | Element) -> Iterable[tuple[str, int]]:
        return [(part, 0)] if isinstance(part, str) else _flat(etree.fromstring(tostring(part)))

    lines = [[run for part in line for run in runs_of(part)] for line in as_elements(formula)]
    return [[_joined(runs, level) for level, runs in groupby(x, itemgetter(1))] for x in lines]


def _joined(runs: Iterator[tuple[str, int]], level: int) -> tuple[str, int]:
    return re.sub(r"\s+", " ", "".join(text for text, _ in runs)), level


def _lines(formula: str) -> list[str]:
    return [line.strip() for line in formula.replace("$$", "$").splitlines() if line.strip()]


def _pieces(line: str) -> list[tuple[str, bool]]:
    return [
        (x if i % 2 else x.replace("*", ""), bool(i % 2))
        for i, x in enumerate(line.split("$"))
        if x
    ]


def _mathml(latex: str) -> Element:
    from latex2mathml.converter import convert_to_element

    math = convert_to_element(latex)
    for element in math.iter():
        element.text = element.text and html.unescape(element.text)  # symbols come as entities
        element.attrib = {key: x for key, x in element.attrib.items() if key in _ATTRIBUTES}
    return math


def _flat(element: Any, level: int = 0) -> Iterator[tuple[str, int]]:
    tag, parts = element.tag.rpartition("}")[2], list(element)
    if tag == "mfrac":
        yield from _grouped(parts[0], level)
        yield " / ", level
        yield from _grouped(parts[1], level)
    elif tag in ("msub", "msup", "msubsup", "munder", "munderover"):
        yield from _flat(parts[0], level)
        for part, shift in zip(parts[1:], (1,) if tag == "msup" else (-1, 1), strict=False):
            yield from _flat(part, shift)
    elif tag == "mover":
        yield from _flat(parts[0], level)
        yield "\u0302" if parts[1].text == "^" else "\u0304", level
    elif tag == "msqrt":
        yield "√", level
        yield from _grouped(element, level)
    elif tag == "mspace":
        yield " ", level
    elif parts:
        yield from _flat_row(parts, level)
    elif text := element.text:
        before = element.getprevious()
        # A sign that opens a row, or follows another sign or a bracket, belongs to its number.
        unary = text in "+−" and (before is None or (before.text or " ") in {*_OPERATORS, "(", "["})
        spaced = text in _OPERATORS and not unary and level == 0
        listing = text == "," and before is not None
        yield f" {text} " if spaced else text + " " * listing, level


def _flat_row(parts: list[Any], level: int) -> Iterator[tuple[str, int]]:
    """A flat fraction is bracketed where a neighbour would otherwise join one of its halves."""
    for part in parts:
        neighbours = [x for x in (part.getprevious(), part.getnext()) if x is not None]
        touched = any(
            x.text not in _OPERATORS - {"×"} and "".join(x.itertext()) for x in neighbours
        )
        bracketed = touched and part.tag.endswith("mfrac")
        yield from [("(", level)] * bracketed
        yield from _flat(part, level)
        yield from [(")", level)] * bracketed


def _grouped(element: Any, level: int) -> Iterator[tuple[str, int]]:
    runs = list(
        _flat_row(list(element), level)
        if len(element) and element.tag.endswith(("mrow", "msqrt"))
        else _flat(element, level)
    )
    words = [text for text, own in runs if own == level and text.strip()]
    simple = (
        len(words) == 1 or "".join(words).strip("%").replace(",", "").replace(".", "").isdigit()
    )
    yield from runs if simple else [("(", level), *runs, (")", level)]
