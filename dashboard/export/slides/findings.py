"""A finding's slide: its title, its chart or table, and everything that must go with them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dashboard.charts import theme
from dashboard.export.formulas import as_runs
from dashboard.export.pack import Exhibit
from dashboard.export.slides.charts import add_chart, split
from dashboard.export.slides.margins import MORE, add_badges, add_notes, add_small_print
from dashboard.export.slides.measure import Box, shortened, text_height
from dashboard.export.slides.tables import Sheaf, add_table, paginate
from dashboard.export.slides.template import Template
from dashboard.export.slides.text import Run, add_text

_MAX_SLIDES_OF_A_TABLE = 3
_MAX_WARNINGS = 3


def add_finding(template: Template, shown: Exhibit) -> None:
    """One slide, or a few for a long table or a large chart."""
    card = shown.card
    slide, room = _framed(template, shown, shown.headline)
    if card.chart is not None:
        for position, part in enumerate(split(card.chart, room)):
            if position:
                slide, room = _framed(template, shown, f"{shown.headline} (continued)")
            add_chart(slide, part, room, shown.origin, card.title)
    elif card.table is not None and len(card.table.frame.columns):
        sheaves = paginate(card.table, room)
        if _extent(sheaves[0]) == card.table.frame.shape:
            add_table(slide, sheaves[0], room)
            return
        sheaves = paginate(card.table, room.inset(bottom=16))
        # Nobody reads a listing in a meeting: its head shows what it is.
        sheaves = sheaves if len(sheaves) <= _MAX_SLIDES_OF_A_TABLE else sheaves[:1]
        first = 1
        for position, sheaf in enumerate(sheaves):
            if position:
                slide, room = _framed(template, shown, f"{shown.headline} (continued)")
            add_table(slide, sheaf, room.inset(bottom=16))
            count = _count(sheaf, first, card.table.frame.shape, final=sheaf is sheaves[-1])
            box = room.inset(top=room.height - 14)
            add_text(slide, "Rows", box, [count], 10, colour=template.muted, align="right")
            first += _extent(sheaf)[0]


def _extent(sheaf: Sheaf) -> tuple[int, int]:
    return len(sheaf.rows) - 1, len(sheaf.widths)


def _count(sheaf: Sheaf, first: int, whole: tuple[int, int], final: bool) -> str:
    """Which part of its table a slide shows."""
    rows, columns = _extent(sheaf)
    last, narrowed = first + rows - 1, columns < whole[1]
    text = f"Rows {first:,} to {last:,} of {whole[0]:,}"
    if narrowed:
        text += f", and {columns} of {whole[1]} columns"
    return text + ". The Excel export has the rest" * (narrowed or (final and last < whole[0]))


def _framed(template: Template, shown: Exhibit, title: str) -> tuple[Any, Box]:
    """A slide with all its words, and the room that they leave."""
    slide, origin = template.add_slide(title), shown.origin
    room = add_badges(
        template, slide, origin.badges, " · ".join(dict.fromkeys((origin.page, shown.topic)))
    )
    measure = template.usable_width * room.width
    if subtitle := shortened(shown.subtitle, 14, measure, 3):
        height = text_height(subtitle, 14, measure)
        add_text(
            slide, "Subtitle", replace(room, height=height), [subtitle], 14, colour=template.muted
        )
        room = room.inset(top=height + 8)

    room = add_small_print(template, slide, room, origin, shown.assumptions, shown.card.note)
    room = add_warnings(slide, room, shown.warnings)
    if shown.own_note:
        note = shortened(" ".join(shown.own_note.split()), 14, room.width - 20, 3, MORE)
        room = _add_panel(slide, "Note", room, [note], 14, theme.shade("accent", 0.09))
    if shown.card.formula:
        room = _add_formula(slide, room, shown.card.formula)
    remarks = [shown.own_note, shown.card.note, *shown.warnings, *shown.notes, shown.assumptions]
    add_notes(slide, shown.origin, [*remarks, *shown.working_notes])
    return slide, room


def add_warnings(slide: Any, room: Box, warnings: Sequence[str]) -> Box:
    if not warnings:
        return room
    lines = [shortened(text, 10.5, room.width - 20, 2, MORE) for text in warnings[:_MAX_WARNINGS]]
    if len(warnings) > _MAX_WARNINGS:
        lines[-1] = f"{len(warnings) - _MAX_WARNINGS + 1} more warnings are in the notes."
    return _add_panel(slide, "Warnings", room, lines, 10.5, theme.shade("amber", 0.16))


def _add_formula(slide: Any, room: Box, formula: str) -> Box:
    lines = [[Run(text, theme.INK, raised=level) for text, level in x] for x in as_runs(formula)]
    texts = ["".join(run.text for run in line) for line in lines]
    size = 12 if len(lines) <= 3 else 11
    height = sum(text_height(text, size, room.width - 20) + 2 for text in texts) + 0.7 * size
    box, tint = room.inset(top=room.height - height), theme.shade("grey", 0.1)
    add_text(slide, "Formula", box, lines, size, fill=tint, padding=8, gap=2)
    return room.inset(bottom=height + 4)


def _add_panel(slide: Any, name: str, room: Box, lines: list[str], size: float, tint: str) -> Box:
    """A tinted strip at the foot of the room."""
    height = sum(text_height(line, size, room.width - 20) for line in lines) + 0.7 * size
    box = room.inset(top=room.height - height)
    add_text(
        slide, name, box, [[Run(line, theme.INK)] for line in lines], size, fill=tint, padding=8
    )
    return room.inset(bottom=height + 4)
