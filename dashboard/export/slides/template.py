"""A template, ours or an institution's: which layouts to use, and where a slide has room."""

import copy
import io
from dataclasses import astuple
from typing import Any

from lxml import etree
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn

from dashboard.charts import theme
from dashboard.compute.errors import InputError
from dashboard.export.slides.house import house_template
from dashboard.export.slides.measure import Box, emu, text_height, text_width, wrap
from dashboard.export.slides.opening import open_template
from dashboard.export.slides.rescale import rescale
from dashboard.export.slides.text import add_text, write

_USUAL_HEIGHT = 540
_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_BODIES = (PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.CHART)
_FOOTERS = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)


class Template:
    """A presentation with no slides yet. An institution's keeps its size, fonts and artwork.

    `body` is a slide's room for content, as if the slide were of the usual height.
    """

    def __init__(self, content: bytes | None = None) -> None:
        self.deck = house_template() if content is None else open_template(content)
        self.is_house = content is None
        self.muted = theme.MUTED if self.is_house else None
        # An institution's font may be as wide as Verdana.
        self.usable_width = 1 if self.is_house else 0.87
        self._page = Box.from_emu(0, 0, self.deck.slide_width, self.deck.slide_height)
        self._scale = self._page.height / _USUAL_HEIGHT
        layouts = [layout for master in self.deck.slide_masters for layout in master.slide_layouts]
        titled = [layout for layout in layouts if _box_of(layout, _TITLES)]
        covers = [x for x in titled if _box_of(x, (PP_PLACEHOLDER.CENTER_TITLE,))]
        headed = [(layout, box) for layout in titled if (box := self._heading(layout))]
        if not headed:
            raise InputError(
                "No layout of the template has a title in the top third of the slide. Add one, "
                "under View, Slide Master."
            )
        self._plain, self._title = min(headed, key=lambda x: (x[0] in covers, *_clutter(*x)))
        self._cover = covers[0] if covers else self._plain
        self.body = Box(*(side / self._scale for side in astuple(self._body(titled))))

    def add_cover(self, title: str, lines: list[str]) -> Any:
        slide = self.deck.slides.add_slide(self._cover)
        self._set_title(slide, title, 38, 20)
        texts = [x for x in slide.placeholders if x.has_text_frame and not x.text_frame.text]
        if texts:
            write(texts[0].text_frame, lines, None if self.is_house else round(16 * self._scale))
        else:
            add_text(slide, "Subtitle", self.body.inset(top=self.body.height / 2), lines, 16)
        _remove_unfilled(slide)
        return slide

    def add_slide(self, title: str) -> Any:
        """A slide with its title, and the layout's footer and number."""
        slide = self.deck.slides.add_slide(self._plain)
        heading = _title_of(slide)
        if _box(heading) != self._title:
            heading.left, heading.top, heading.width, heading.height = self._title.emu()
        self._set_title(slide, title, 22, 12)
        _remove_unfilled(slide)
        for shape in self._plain.placeholders:
            kind = shape.placeholder_format.type
            if kind in _FOOTERS and kind != PP_PLACEHOLDER.DATE and shape.text_frame.text:
                footer = copy.deepcopy(shape.element)
                footer.nvSpPr.cNvPr.set("id", str(max(x.shape_id for x in slide.shapes) + 1))
                heading.element.addnext(footer)
        return slide

    def finish(self) -> bytes:
        if self._scale != 1:
            for slide in self.deck.slides:
                rescale(slide, self._scale)
        _list_notes_master(self.deck)
        file = io.BytesIO()
        self.deck.save(file)
        return file.getvalue()

    def _set_title(self, slide: Any, title: str, largest: int, smallest: int) -> None:
        """A finding is a sentence, so it is often longer than a template's title expects."""
        shape = _title_of(slide)
        box = _box(shape) if self.is_house else _box(shape).inset(7, 3, 7, 3)
        sizes = [round(n * self._scale) for n in range(largest, smallest - 1, -1)]
        width = 0.97 * self.usable_width * box.width
        size = next((n for n in sizes if text_height(title, n, width) <= box.height), sizes[-1])
        write(shape.text_frame, [title], size)
        if self.is_house and text_width(title, size) > 0.99 * box.width:
            shape.text_frame.margin_right = emu(box.width - _best_measure(title, size, box.width))

    def _heading(self, layout: Any) -> Box | None:
        """A place for the title near the top: the layout's own, or else its master's."""
        boxes = (_box_of(holder, _TITLES) for holder in (layout, layout.slide_master))
        return next((x for x in boxes if x and x.bottom <= self._page.height / 3), None)

    def _body(self, layouts: list[Any]) -> Box:
        """Where the template itself would put a slide's one piece of content."""
        page, master = self._page, self._plain.slide_master
        holders = (master, *(layout for layout in layouts if layout.slide_master == master))
        boxes = (_box_of(holder, _BODIES) for holder in holders)
        roomy = (x for x in boxes if x and x.width * x.height > 0.35 * page.width * page.height)
        body = next(roomy, page.inset(36, self._title.bottom + 4, 36, 40))
        if self.is_house:
            return body
        footers = [x.top for kind in _FOOTERS if (x := _box_of(self._plain, (kind,)))]
        floor = min((top for top in footers if top > 0.8 * page.height), default=body.bottom)
        below_title = max(self._title.bottom - body.top, 0)
        # Placeholders indent their text a little, and ours must line up with the title's.
        return body.inset(7.2, below_title, 7.2, max(body.bottom - floor, 0))


def _list_notes_master(deck: Any) -> None:
    """python-pptx adds a master for the speaker's notes, but leaves it off the deck's own list."""
    for key, relation in deck.part.rels.items():
        is_master = relation.reltype == RELATIONSHIP_TYPE.NOTES_MASTER
        if is_master and not deck.element.xpath("p:notesMasterIdLst/*"):
            etree.strip_elements(deck.element, qn("p:notesMasterIdLst"))
            listing = etree.Element(qn("p:notesMasterIdLst"))
            etree.SubElement(listing, qn("p:notesMasterId"), {qn("r:id"): key})
            deck.element.sldMasterIdLst.addnext(listing)


def _clutter(layout: Any, title: Box) -> tuple[bool, bool, int]:
    """Layouts sort by this: a title in its own place, and as little else as may be."""
    others = [x for x in layout.placeholders if x.placeholder_format.type not in _FOOTERS]
    return title != _box_of(layout, _TITLES), layout.element.get("type") != "titleOnly", len(others)


def _title_of(slide: Any) -> Any:
    return next(x for x in slide.placeholders if x.placeholder_format.type in _TITLES)


def _best_measure(title: str, size: float, width: float) -> float:
    """A width at which two lines leave no word alone, nor break after a number or a hyphen."""

    def breaks_well(measure: float) -> bool:
        lines = wrap(title, size, measure)
        if len(lines) != 2 or len(lines[1]) <= 18:
            return False
        return not lines[0][-1].isdigit() and "-" not in lines[1].partition(" ")[0]

    # The font may be a little narrower than our estimate of it.
    measures = (width * share / 100 for share in range(95, 60, -3))
    otherwise = min(width, 0.7 * text_width(title, size))
    return next(
        (x for x in measures if all(breaks_well(x * k) for k in (1, 1.04, 1.08))), otherwise
    )


def _box(shape: Any) -> Box:
    return Box.from_emu(shape.left, shape.top, shape.width, shape.height)


def _box_of(layout: Any, kinds: tuple[PP_PLACEHOLDER, ...]) -> Box | None:
    found = (x for x in layout.placeholders if x.placeholder_format.type in kinds)
    return next((_box(shape) for shape in found if shape.width and shape.height), None)


def _remove_unfilled(slide: Any) -> None:
    for shape in list(slide.placeholders):
        if not (shape.has_text_frame and shape.text_frame.text):
            shape.element.getparent().remove(shape.element)
