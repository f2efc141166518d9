"""A card's worked formula as MathML. MathJax would take longer over it than a slider's step has."""

from xml.etree.ElementTree import Element

from dashboard.export.formulas import as_elements
from dashboard.pages.live import Node, tag


def formula_lines(formula: str) -> list[Node]:
    return [tag("P", "", list(map(_node, line))) for line in as_elements(formula)]


def _node(part: str | Element) -> str | Node:
    if isinstance(part, str):
        return part
    return tag(part.tag, "", part.text or list(map(_node, part)), **part.attrib)
