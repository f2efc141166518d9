"""A pack as a deck: a cover, a summary, the findings, the sources and any annex."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from dashboard.export.pack import Exhibit, Pack
from dashboard.export.provenance import PRODUCT
from dashboard.export.slides.findings import add_finding
from dashboard.export.slides.margins import add_badges, write_notes
from dashboard.export.slides.measure import printable
from dashboard.export.slides.summary import add_deck_summary, add_view_summary
from dashboard.export.slides.tables import add_table, paginate
from dashboard.export.slides.template import Template
from dashboard.reports import wording
from dashboard.reports.model import Table

_MAX_CONTENTS = 140


def write_deck(pack: Pack, template_file: bytes | None = None) -> bytes:
    """A .pptx file, on an institution's .potx or .pptx if one is given."""
    template, now = Template(template_file), datetime.datetime.now()
    cover = template.add_cover(pack.title, [_contents(pack), pack.dateline])
    add_badges(template, cover, pack.badges)
    several = len(pack.chapters) > 1 or not any(x.key_figures for x in pack.chapters)
    if several and not pack.summed_up:
        add_deck_summary(template, pack)
    for chapter in pack.chapters:
        if chapter.key_figures:
            add_view_summary(template, chapter)
        for shown in _warned_once(x for x in chapter.exhibits if not x.annex):
            add_finding(template, shown)
    _add_sources(template, pack)
    if annex := [x for chapter in pack.chapters for x in chapter.exhibits if x.annex]:
        divider = template.add_cover("Annex", ["Further charts, tests and the papers' own tables"])
        add_badges(template, divider, pack.badges)
        for shown in annex:
            add_finding(template, shown)

    about = template.deck.core_properties
    about.title = printable(pack.title)[:255]
    about.author = about.last_modified_by = PRODUCT
    about.created = about.modified = now.astimezone(datetime.UTC).replace(tzinfo=None)
    about.content_status = ", ".join(pack.badges)
    about.comments = printable("; ".join(origin.stamp for origin in pack.origins))[:255]
    return template.finish()


def _contents(pack: Pack) -> str:
    """The subjects that the title does not give, if they are few. Otherwise the pages."""
    subjects = dict.fromkeys(x.subject for x in pack.origins if x.subject not in pack.title)
    if 0 < len("; ".join(subjects)) <= _MAX_CONTENTS:
        return "; ".join(subjects)
    return wording.listed(list(dict.fromkeys(origin.page for origin in pack.origins)))


def _warned_once(exhibits: Iterable[Exhibit]) -> Iterator[Exhibit]:
    """After its first slide a warning joins the small print, so that it still goes with each."""
    given: set[str] = set()
    for shown in exhibits:
        fresh = [text for text in shown.warnings if text not in given]
        note = " ".join([*(text for text in shown.warnings if text in given), shown.card.note])
        given.update(fresh)
        yield replace(shown, warnings=fresh, card=replace(shown.card, note=note.strip()))


def _add_sources(template: Template, pack: Pack) -> None:
    """The sources and, below them, the caveats: an audience never sees the speaker's notes."""
    sources = [(x.subject, x.public_source, x.as_of) for x in pack.origins]
    caveats = [(x.origin.subject, text) for x in pack.chapters for text in x.notes]
    caveats += [(x.subject, f"{head}: {text}") for x in pack.origins for head, text in x.statement]
    tables = (
        pd.DataFrame(sources, columns=["Subject", "Source", "As of"]),
        pd.DataFrame(caveats, columns=["Subject", "Note"]),
    )
    record = [f"{x.stamp}. {x.credit}" for x in pack.origins]
    record += [text for chapter in pack.chapters for text in chapter.left_out]
    whole = template.body.inset(top=0 if template.is_house else 20)
    slide, room = None, whole
    for frame in (table.drop_duplicates() for table in tables if len(table)):
        for sheaf in paginate(Table(frame), whole, largest=12):
            if slide is None or sheaf.height > room.height:
                slide, room = (
                    template.add_slide("Sources and notes" if caveats else "Sources"),
                    whole,
                )
                add_badges(template, slide, pack.badges)
                write_notes(slide, record)
            room = add_table(slide, sheaf, room).inset(top=16)
