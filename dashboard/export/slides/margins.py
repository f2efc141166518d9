"""What stands around every slide's content: badges, source and the speaker's notes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dashboard.charts import theme
from dashboard.export.provenance import CONFIDENTIAL, SYNTHETIC, Provenance
from dashboard.export.slides.measure import Box, printable, shortened, text_height, text_width
from dashboard.export.slides.template import Template
from dashboard.export.slides.text import Run, add_text

MORE = "… (more in the notes)"
_BADGE_COLOURS = {SYNTHETIC: ("#6F4A00", "#FDF0D2"), CONFIDENTIAL: ("#FFFFFF", "#3A5078")}
_BADGE_HEIGHT = 17


def add_badges(template: Template, slide: Any, badges: Sequence[str], context: str = "") -> Box:
    """Add the badges and a line that says whose slide this is. Returns the body's room.

    Above the title is an institution's to fill, so on its template they open the body instead.
    """
    body = template.body
    strip = Box(body.left, 14 if template.is_house else body.top, body.width, _BADGE_HEIGHT)
    for badge in reversed(badges):
        ink, tint = _BADGE_COLOURS[badge]
        width = text_width(badge.upper(), 10) + 20
        words = [Run(badge.upper(), ink, bold=True)]
        box = strip.inset(left=strip.width - width)
        add_text(slide, "Badge", box, [words], 10, fill=tint, align="centre")
        strip = strip.inset(right=width + 6)
    if context:
        line = shortened(context, 11, strip.width, 1)
        colour = theme.shade("accent") if template.is_house else None
        add_text(slide, "View", strip.inset(top=2), [line], 11, colour=colour)
    return body if template.is_house else body.inset(top=_BADGE_HEIGHT + 2)


def add_small_print(
    template: Template, slide: Any, room: Box, origin: Provenance, assumptions: str, note: str = ""
) -> Box:
    """Put these and the source at the foot of the room, and return the rest."""
    lines = [shortened(text, 10, room.width, n, MORE) for text, n in ((note, 3), (assumptions, 3))]
    as_of = f" As of {origin.as_of}." if origin.as_of else ""
    credit = shortened(origin.public_credit, 10, room.width, 2, f"…{as_of}")
    texts = [text for text in (*lines, credit) if text]
    height = sum(text_height(text, 10, template.usable_width * room.width) + 1.5 for text in texts)
    if texts:
        box = room.inset(top=room.height - height)
        add_text(slide, "Source", box, texts, 10, colour=template.muted, gap=1.5)
    return room.inset(bottom=height + 5)


def add_notes(slide: Any, origin: Provenance, remarks: Sequence[str]) -> None:
    """In full, what the slide may have cut short, and the view that reproduces it."""
    settings = "\n".join(f"{setting.label}: {setting.value}" for setting in origin.settings)
    parts = (
        *remarks,
        origin.credit,
        origin.stamp,
        settings,
        "To reproduce, save what follows as a view file." * bool(origin.view_file),
    )
    write_notes(slide, (*parts, origin.as_text()))


def write_notes(slide: Any, paragraphs: Sequence[str]) -> None:
    # A template's notes page may have no place for text.
    if (frame := slide.notes_slide.notes_text_frame) is not None:
        frame.text = printable("\n\n".join(filter(None, paragraphs)))


def add_subtitle(template: Template, slide: Any, room: Box, text: str) -> None:
    add_text(slide, "Subtitle", replace(room, height=18), [text], 14, colour=template.muted)
