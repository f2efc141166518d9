"""The slides that sum up: a whole deck's findings, and one view's key figures."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from dashboard.charts import theme
from dashboard.export.pack import Chapter, Exhibit, Pack
from dashboard.export.provenance import SYNTHETIC
from dashboard.export.slides.findings import add_warnings
from dashboard.export.slides.margins import (
    add_badges,
    add_notes,
    add_small_print,
    add_subtitle,
    write_notes,
)
from dashboard.export.slides.measure import Box, text_height, text_width
from dashboard.export.slides.tables import add_table, paginate
from dashboard.export.slides.template import Template
from dashboard.export.slides.text import Run, add_text
from dashboard.reports.model import KeyFigure, Table
from dashboard.reports.wording import counted


def add_deck_summary(template: Template, pack: Pack) -> None:
    """Each view's first finding or, of a briefing, every chart's. One finding needs no summary."""
    leading = [
        shown
        for chapter in pack.chapters
        for shown in chapter.exhibits[: 1 if chapter.key_figures else None]
    ]
    if len(leading) < 2:
        return
    slide = template.add_slide(f"{pack.title}: the findings" if pack.title else "The findings")
    room = add_badges(template, slide, pack.badges, "Summary")
    rows = [
        (x.origin.subject + " (synthetic)" * _unmarked(x), _finding(x), x.origin.as_of)
        for x in leading
    ]
    _add_findings(slide, pd.DataFrame(rows, columns=["Subject", "Finding", "As of"]), room)
    write_notes(slide, [*(f"{x.headline}." for x in leading), *(x.stamp for x in pack.origins)])


def add_view_summary(template: Template, chapter: Chapter) -> None:
    """The key figures, and the finding of each main chart."""
    origin, main = chapter.origin, [shown for shown in chapter.exhibits if not shown.annex]
    slide = template.add_slide(origin.subject)
    room = add_badges(template, slide, origin.badges, f"{origin.page} · Summary")
    add_subtitle(template, slide, room, chapter.question)
    first = next(iter(main), None)  # the key figures are those of its tab
    assumptions, warnings = (first.assumptions, first.warnings) if first else ("", ())
    room = add_small_print(template, slide, room.inset(top=26), origin, assumptions)
    room = _add_key_figures(slide, add_warnings(slide, room, warnings), chapter.key_figures)
    if main:
        frame = pd.DataFrame([(x.topic, _finding(x)) for x in main], columns=["Topic", "Finding"])
        _add_findings(slide, frame if frame["Topic"].nunique() > 1 else frame[["Finding"]], room)
    add_notes(slide, origin, [*warnings, *chapter.caveats])


def _unmarked(shown: Exhibit) -> bool:
    """The slide's badge does not say which of several findings are of made-up data."""
    return SYNTHETIC in shown.origin.badges and "synthetic" not in shown.origin.subject.casefold()


def _finding(shown: Exhibit) -> str:
    """Without the subject, which stands beside or above it."""
    opening, colon, text = shown.title.removeprefix(f"{shown.origin.title}: ").partition(": ")
    parts, known = opening.split(", "), f"{shown.origin.title}, {shown.origin.subject}"
    if not colon or parts[0] not in known:
        text = opening + colon + text
    elif rest := [part for part in parts if part not in known]:  # such as the date
        text = f"{', '.join(rest)}: {text}"
    return text[:1].upper() + text[1:]


def _add_findings(slide: Any, frame: pd.DataFrame, room: Box) -> None:
    """As many as one slide holds, and a count of the rest."""
    for count in range(len(frame), 0, -1):
        shown = frame.head(count)
        if rest := len(frame) - count:
            more = {"Finding": f"The slides that follow have {counted(rest, 'more finding')}"}
            shown = pd.concat([shown, pd.DataFrame([more])]).fillna("")
        if len(sheaves := paginate(Table(shown), room, largest=15)) == 1:
            break
    add_table(slide, sheaves[0], room)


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
