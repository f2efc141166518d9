"""A pack as a deck: a cover, each view's summary and findings, and the sources."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from dashboard.charts import theme
from dashboard.export.pack import Chapter, Pack
from dashboard.export.provenance import PRODUCT
from dashboard.export.slides.findings import add_finding, add_warnings
from dashboard.export.slides.margins import add_badges, add_notes, add_small_print
from dashboard.export.slides.measure import Box, printable, text_height, text_width
from dashboard.export.slides.tables import add_table, paginate
from dashboard.export.slides.template import Template
from dashboard.export.slides.text import Run, add_text
from dashboard.reports import wording
from dashboard.reports.model import KeyFigure, Table


def write_deck(pack: Pack, template_file: bytes | None = None) -> bytes:
    """A .pptx file, on an institution's .potx or .pptx if one is given."""
    template, now = Template(template_file), datetime.datetime.now()
    pages = wording.listed(list(dict.fromkeys(origin.page for origin in pack.origins)))
    cover = template.add_cover(pack.title, [pages, f"{now.day} {now:%B %Y}"])
    add_badges(template, cover, pack.badges)
    for chapter in pack.chapters:
        if chapter.key_figures:
            _add_summary(template, chapter)
        for shown in chapter.exhibits:
            add_finding(template, shown)
    _add_sources(template, pack)

    about = template.deck.core_properties
    about.title = printable(pack.title)[:255]
    about.author = about.last_modified_by = PRODUCT
    about.created = about.modified = now.astimezone(datetime.UTC).replace(tzinfo=None)
    about.content_status = ", ".join(pack.badges)
    about.comments = printable("; ".join(origin.stamp for origin in pack.origins))[:255]
    return template.finish()


def _add_summary(template: Template, chapter: Chapter) -> None:
    """The key figures, and the first finding of each tab or, of a single tab, every finding."""
    findings: dict[str, str] = {}
    for shown in chapter.exhibits:
        findings.setdefault(shown.topic, shown.title)
    frame = pd.DataFrame({"Topic": findings.keys(), "Finding": findings.values()})
    if len(findings) == 1:
        frame = pd.DataFrame({"Finding": [shown.title for shown in chapter.exhibits]})

    slide, room = _summary_slide(template, chapter, chapter.origin.title)
    for position, sheaf in enumerate(paginate(Table(frame), room, largest=14) if findings else ()):
        if position:
            slide, _ = _summary_slide(template, chapter, f"{chapter.origin.title} (continued)")
        add_table(slide, sheaf, room)


def _summary_slide(template: Template, chapter: Chapter, title: str) -> tuple[Any, Box]:
    """A slide with the key figures, and the room that is left for the findings."""
    slide, origin = template.add_slide(title), chapter.origin
    room = add_badges(template, slide, origin.badges, origin.page)
    _add_subtitle(template, slide, room, chapter.question)
    first = next(iter(chapter.exhibits), None)  # the key figures are those of its tab
    assumptions, warnings = (first.assumptions, first.warnings) if first else ("", ())
    room = add_small_print(template, slide, room.inset(top=26), origin, assumptions)
    room = add_warnings(slide, room, warnings)
    add_notes(slide, origin, [*warnings, *chapter.caveats])
    return slide, _add_key_figures(slide, room, chapter.key_figures)


def _add_key_figures(slide: Any, room: Box, figures: Sequence[KeyFigure]) -> Box:
    width = (room.width + 10) / len(figures) - 10
    size = min(30, *(int((width - 26) / (1.08 * text_width(f"{x.value} ", 1))) for x in figures))
    labels = [[text for text in (x.label, x.comparison) if text] for x in figures]
    label_height = max(sum(text_height(x, 12, width - 24) for x in lines) for lines in labels)
    height, tint = 1.2 * size + label_height + 20, theme.shade("grey", 0.1)
    for position, figure in enumerate(figures):
        ink = theme.text_colour("adverse") if figure.adverse else theme.shade("navy")
        words = [[Run(figure.value, ink, bold=True, size=size)]]
        words += [[Run(text, theme.MUTED)] for text in labels[position]]
        box = Box(room.left + position * (width + 10), room.top, width, height)
        add_text(slide, "Key figure", box, words, 12, fill=tint, padding=12, from_top=8)
    return room.inset(top=height + 10)


def _add_sources(template: Template, pack: Pack) -> None:
    """The sources and, below them, the caveats: an audience never sees the speaker's notes."""
    sources = [(x.title, x.view, x.source, x.as_of, x.data_hash) for x in pack.origins]
    caveats = [(x.origin.title, text) for x in pack.chapters for text in x.caveats]
    caveats += [(x.title, f"{head}: {text}") for x in pack.origins for head, text in x.statement]
    tables = (
        pd.DataFrame(sources, columns=["View", "Name", "Source", "As of", "Data hash"]),
        pd.DataFrame(caveats, columns=["View", "Note"]),
    )
    line = f"Made with {PRODUCT}. Each slide's notes hold the settings that reproduce it."
    whole = template.body.inset(top=30 if template.is_house else 50)
    slide, room = None, whole
    for frame in (table.drop_duplicates() for table in tables if len(table)):
        for sheaf in paginate(Table(frame), whole, largest=12):
            if slide is None or sheaf.height > room.height:
                slide, room = (
                    template.add_slide("Sources and notes" if caveats else "Sources"),
                    whole,
                )
                _add_subtitle(template, slide, add_badges(template, slide, pack.badges), line)
            room = add_table(slide, sheaf, room).inset(top=16)


def _add_subtitle(template: Template, slide: Any, room: Box, text: str) -> None:
    add_text(slide, "Subtitle", replace(room, height=18), [text], 14, colour=template.muted)
