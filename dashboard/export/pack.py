"""What goes into an export: findings with all that must go with them, whatever the format."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.export.assumptions import in_brief
from dashboard.export.basis import arithmetic_table, comparison_table, inputs_table
from dashboard.export.provenance import SYNTHETIC, Provenance, all_badges, provenance
from dashboard.library.economies import economy_in
from dashboard.reports.analysis import Analysis
from dashboard.reports.model import Card, KeyFigure, Table
from dashboard.reports.wording import after_colon

MainSettings = Callable[[str, str], tuple[Sequence[str], Sequence[str]]]
"""Takes a page and a tab. Gives the settings to print under its charts, and those that belong
to other tabs only."""

_FOR_THE_SCREEN = re.compile(r"(?:^|(?<=\. ))(?:Click|Drag|Hover) .*?(?:\. |\.?$)")


@dataclass(frozen=True)
class Exhibit:
    card: Card
    topic: str
    """The tab's label."""
    origin: Provenance
    assumptions: str
    warnings: Sequence[str]
    notes: Sequence[str]
    own_title: str = ""
    own_note: str = ""
    working_notes: Sequence[str] = ()
    """How files were read, and notes to the analyst: for workbooks and a speaker's notes."""
    annex: bool = False
    """It is not one of its view's main charts, so a deck holds it back until after the sources."""

    @property
    def headline(self) -> str:
        """The title, with its subject unless it names that: a slide is quoted by itself."""
        subject = self.origin.subject
        opening, colon, _ = self.title.partition(": ")
        named = all(part in self.title.casefold() for part in subject.casefold().split(", ")) or (
            colon and economy_in(opening) and economy_in(opening) == economy_in(subject)
        )
        if self.own_title or self.card.credit or named:
            return self.title
        return f"{subject}: {after_colon(self.title.removeprefix(f'{self.origin.title}: '))}"

    @property
    def title(self) -> str:
        return self.own_title or self.card.title

    @property
    def context(self) -> str:
        page, view = self.origin.page, self.origin.title
        parts = [view, self.topic] if view.startswith(page) else [page, view, self.topic]
        return " · ".join(dict.fromkeys(parts))

    @property
    def subtitle(self) -> str:
        """A typed title cannot follow the data, so the computed finding stays beneath it."""
        parts = (self.card.title if self.own_title else "", self.card.subtitle)
        return ". ".join(filter(None, parts))


@dataclass(frozen=True)
class Chapter:
    """One view's part of a pack. With key figures, it opens on a summary."""

    origin: Provenance
    exhibits: Sequence[Exhibit]
    question: str = ""
    key_figures: Sequence[KeyFigure] = ()
    tables: Mapping[str, Callable[[], pd.DataFrame]] = field(default_factory=dict)
    left_out: Sequence[str] = ()
    """Why each tab that could not be built is missing."""
    basis: Mapping[str, Callable[[], Table]] = field(default_factory=dict)
    """What the figures rest on, by name: the inputs, and the key figures' arithmetic."""

    @property
    def notes(self) -> list[str]:
        """Those that stand below the charts on screen."""
        return list(dict.fromkeys(note for shown in self.exhibits for note in shown.notes))

    @property
    def caveats(self) -> list[str]:
        return [*self.left_out, *self.notes]


@dataclass(frozen=True)
class Pack:
    title: str
    chapters: Sequence[Chapter]
    edition_of: date | None = None
    """The day on which it was frozen, if it was."""
    summed_up: bool = False
    """Its first exhibit is its summary, so a deck needs no other."""

    @property
    def dateline(self) -> str:
        day = self.edition_of or date.today()
        return "Edition of " * bool(self.edition_of) + f"{day.day} {day:%B %Y}"

    @property
    def origins(self) -> list[Provenance]:
        """Each view as it was set, once."""
        origins = (chapter.origin for chapter in self.chapters)
        return list({(x.stamp, x.credit, x.view_file): x for x in origins}.values())

    @property
    def badges(self) -> tuple[str, ...]:
        return all_badges([chapter.origin for chapter in self.chapters])


def exhibit(
    analysis: Analysis,
    tab: str | None,
    key: str,
    main: MainSettings | None = None,
    as_table: bool = False,
) -> Exhibit:
    """One card of one tab. `as_table` gives a chart's numbers in its place."""
    card, found = analysis.card(key, tab), analysis.tab(tab)
    origin, notices = provenance(analysis, tab), analysis.section(tab).notices
    opened, elsewhere = main(analysis.page.name, found.key) if main else ((), ())
    assumed = in_brief(analysis.inputs(tab), origin.settings, opened, elsewhere, card.inputs)
    if card.credit:
        origin, assumed = _borrowed(origin, card.credit), ""
    card = replace(card, subtitle=_on_paper(card.subtitle), note=_on_paper(card.note))
    return Exhibit(
        replace(card, chart=None, table=card.numbers()) if as_table and card.chart else card,
        found.label,
        origin,
        assumed,
        warnings=[x.caveat for x in notices if x.level == "warning" and x.caveat],
        notes=[x.caveat for x in notices if x.level == "note" and x.caveat],
        working_notes=[x.text for x in notices if x.level != "prompt" and not x.caveat],
    )


def chapter(
    analysis: Analysis,
    main: MainSettings | None = None,
    tabs: Sequence[str] = (),
    annex: bool = True,
) -> Chapter:
    """Every card of the tabs named. With none named, the first card of each main tab and, as the
    annex, all the rest. A later tab that fails is left out, and says so."""
    offered = [x for x in analysis.report.tabs if annex or (x.offered and not x.annex)]
    keys = [analysis.tab(key).key for key in tabs] or [tab.key for tab in offered]
    left_out, built = [], []
    exhibits: dict[tuple[str, ...], Exhibit] = {}
    for key in keys:
        try:
            section = analysis.section(key)
        except InputError as error:
            if tabs or key == keys[0]:
                raise
            left_out.append(f"{analysis.tab(key).label} is left out. {error}")
            continue
        built.append(key)
        if tabs and not section.cards:
            wants = " ".join(x.text for x in section.notices if x.level == "prompt")
            raise InputError(f"{analysis.tab(key).label} has nothing to export. {wants}".strip())
        for position, card in enumerate(section.cards):
            tab, bare = analysis.tab(key), not (card.chart or card.table) and key != keys[0]
            held_back = not tabs and (position > 0 or tab.annex or tab.illustrative or bare)
            earlier = exhibits.get(identity := (card.key, card.title, card.subtitle))
            # One that stands on several tabs goes in once.
            if (annex or not held_back) and (earlier is None or earlier.annex > held_back):
                exhibits[identity] = replace(
                    exhibit(analysis, key, card.key, main), annex=held_back
                )
    return Chapter(
        provenance(analysis, keys[0]),
        list(exhibits.values()),
        analysis.page.question,
        analysis.section(keys[0]).key_figures or (),
        analysis.report.tables,
        left_out,
        {
            "Inputs": partial(inputs_table, analysis, built),
            "Arithmetic": partial(arithmetic_table, analysis, built),
            "Comparison": partial(comparison_table, analysis, built),
        },
    )


def _borrowed(origin: Provenance, credit: str) -> Provenance:
    """The origin of someone else's figures, which owe nothing to the view's data or settings."""
    return replace(
        origin,
        credit=credit,
        source=credit.removeprefix("Source: ").rstrip("."),
        publishers="",
        as_of="",
        badges=tuple(badge for badge in origin.badges if badge != SYNTHETIC),
        settings=(),
    )


def _on_paper(text: str) -> str:
    """The text without its sentences that ask for a mouse."""
    return _FOR_THE_SCREEN.sub("", text).strip()
