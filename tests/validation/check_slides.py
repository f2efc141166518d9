"""Decks read back chart by chart. `--full` takes every bundled view and every real case."""

import sys

from dashboard.export.pack import Pack, chapter
from dashboard.export.slides import write_deck
from dashboard.library.view_registry import bundled_views
from dashboard.reports.analysis import analyse
from dashboard.reports.registry import PAGES
from tests.export import reading
from tests.outside import SHARED


def run(full: bool = False) -> str:
    views = {page.default_view: page.default_view for page in PAGES.values()}
    if full:
        views |= {name: name for name in bundled_views()}
        views |= {f"case {x.parent.name}": x for x in sorted(SHARED.glob("cases/*/view.toml"))}
    lines = [
        "## Slides",
        "",
        "Each view's deck is read back with python-pptx. A view agrees if every chart draws the "
        "report's values to 1e-9, and its embedded workbook holds what it draws. "
        "`python -m tests.validation.check_slides --full` covers every view.",
        "",
        "| View | Slides | Native charts | Agrees |",
        "|---|--:|--:|---|",
    ]
    for name, view in views.items():
        part = chapter(analyse(view))
        content = write_deck(Pack(name, [part]))
        try:
            reading.assert_deck_shows(
                content, [x.card for x in sorted(part.exhibits, key=lambda x: x.annex)]
            )
            verdict = "yes"
        except AssertionError as error:
            verdict = f"**no**: {' '.join(str(error).split())[:80]}"
        slides = reading.slides_of(content)
        charts = sum(len(reading.charts_on(slide)) for slide in slides)
        lines.append(f"| {name} | {len(slides)} | {charts} | {verdict} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(run("--full" in sys.argv))
