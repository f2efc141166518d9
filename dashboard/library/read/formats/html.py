"""Web pages, which many statistical offices export under the name of a workbook.

As in a spreadsheet, the tables stand one under another, with the text between them on rows of
its own. The page is parsed as a stream, and nothing that it links to is opened.
"""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read.formats.workbooks import sheet_grid
from dashboard.library.read.grid import Grid
from dashboard.library.read.options import Progress

START = re.compile(
    rb"<(!doctype|\?xml|html|head|body|table|meta|div|!--|(style|center|span|h\d|p|br)[ >])", re.I
)

_BLOCK = 2**20
_UNSHOWN = {"head", "script", "style", "xml", "select", "noscript"}
_BREAKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
# Pages that declare these use the larger code page, as browsers allow.
_SUPERSETS = {"iso8859-1": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "big5": "big5hkscs"}


def declared_encoding(content: bytes) -> str | None:
    """The code page that a web page or an XML document names, if it is one."""
    start = content[:4000].lstrip()
    named = rb"(?:charset|^<\?xml[^>]* encoding)=[\"']?([\w-]{1,30})"
    found = START.match(start) and re.search(named, start, re.I)
    try:
        name = codecs.lookup(found[1].decode()).name if found else "utf"
    except LookupError:
        return None
    return None if name.startswith(("utf", "ascii")) else _SUPERSETS.get(name, name)


def read(text: bytes, name: str, progress: Progress) -> Grid:
    from lxml import etree

    page = _Page(name)
    parser = etree.HTMLParser(target=page, encoding="utf-8", no_network=True)
    for done in range(0, len(text), _BLOCK):
        progress(done / len(text))
        parser.feed(text[done : done + _BLOCK])
    parser.close()
    if page.width < 2:
        raise InputError(
            f"{name} is a web page or XML with no table in it. If it is a download that failed, "
            "fetch it again. If a spreadsheet opens it, save it from there as CSV or .xlsx."
        )
    if len(re.findall(rb"(?i)<table", text)) > len(re.findall(rb"(?i)</table", text)):
        raise InputError(f"{name} stops in the middle of a table. Download or save it again.")
    return sheet_grid(name, "", page.rows, page.merged)


@dataclass
class _Page:
    """What lxml calls as it meets each tag."""

    name: str
    rows: list[list[str]] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    width: int = 0
    column: int = 0
    covered: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell from above reaches."""
    cell: int | None = None
    """The column of the cell that is open."""
    words: list[str] = field(default_factory=list)
    hidden: int = 0
    """How many tags deep inside one that is not shown."""
    raised: int = 0
    """Where in `words` the last superscript began."""

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        # A hidden row or cell keeps its place, as in a workbook. Hidden text within one is junk.
        unseen = tag == "span" and re.search(r"display: ?none", attributes.get("style", ""))
        if self.hidden or unseen or tag in _UNSHOWN:
            self.hidden += 1
        elif tag in ("table", "tr"):
            self._finish()
            self.column = 0
            if tag == "tr":
                self.rows.append([])
            else:
                self.covered.clear()
        elif tag in ("td", "th"):
            self._finish()
            self._open_cell(_span(attributes, "rowspan"), _span(attributes, "colspan"))
        elif tag == "sup":
            self.raised = len(self.words)
        elif tag in _BREAKS:
            self._break()

    def end(self, tag: str) -> None:
        if self.hidden:
            self.hidden -= 1
        elif tag in ("td", "th", "table"):
            self._finish()
            self.column *= tag != "table"
        elif tag == "sup":
            # Run together, 4.5 and its footnote 1 would be 4.51.
            mark = re.sub(r"\W", "", "".join(self.words[self.raised :]))[:2]
            is_ordinal = mark in ("st", "nd", "rd", "th", "er")
            self.words[self.raised :] = [mark if is_ordinal or not mark else f" [{mark}]"]
        elif tag in _BREAKS:
            self._break()

    def data(self, text: str) -> None:
        if not self.hidden:
            self.words.append(text)

    def close(self) -> None:
        self._finish()

    def _open_cell(self, height: int, width: int) -> None:
        if not self.rows:
            self.rows.append([])
        row = len(self.rows) - 1
        while self.covered.get(self.column, -1) >= row:
            self.column += 1
        self.cell, self.column = self.column, self.column + width
        self.width = max(self.width, self.column)
        limits.check_shape(self.name, len(self.rows), self.width, limits.MAX_WORKBOOK_CELLS)
        if height > 1:
            self.merged.append((row, row + height - 1, self.cell))
            self.covered |= dict.fromkeys(range(self.cell, self.column), row + height - 1)

    def _break(self) -> None:
        if self.cell is None:
            self._finish()
        else:
            self.words.append(" ")

    def _finish(self) -> None:
        """Writes the text met so far into the open cell, or else on a row of its own."""
        text = " ".join("".join(self.words).split())
        if text and self.cell is not None:
            self.rows[-1] += [""] * (self.cell - len(self.rows[-1])) + [text]
        elif text and not self.column:
            self.rows.append([text])
        self.words, self.cell = [], None


def _span(attributes: Mapping[str, str], name: str) -> int:
    digits = re.match(r" *([0-9]{1,6})", attributes.get(name, ""))
    return max(int(digits[1]), 1) if digits else 1
