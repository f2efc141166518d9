"""A pack as one HTML file that opens offline: Plotly is inside it, and it asks for nothing."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

import orjson

from dashboard.charts.plotly import CONFIG, figure, least_height
from dashboard.export import formulas
from dashboard.export.cells import is_numeric, text_rows
from dashboard.export.pack import Chapter, Exhibit, Pack
from dashboard.export.provenance import PRODUCT, Provenance
from dashboard.reports.model import Table

_MAX_ROWS = 1000
_CHART_HEIGHT, _LEGEND_HEIGHT = 420, 60


def write_web_page(pack: Pack) -> bytes:
    from plotly.offline import get_plotlyjs  # slow to import

    own = files(__package__)
    scripts = [get_plotlyjs(), own.joinpath("web_page.js").read_text(encoding="utf-8")]
    hashes = (base64.b64encode(hashlib.sha256(x.encode()).digest()).decode() for x in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in hashes)
    policy = f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data:"
    parts = [
        '<!doctype html><html lang="en-GB"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="generator" content="{PRODUCT}"><link rel="icon" href="data:,">',
        _tag("title", pack.title),
        f"<style>{own.joinpath('web_page.css').read_text(encoding='utf-8')}</style>",
        f"</head><body><main><header>{_badges(pack.badges)}{_tag('h1', pack.title)}",
        _tag("p", pack.dateline, "subtitle") + "</header>",
        *(_chapter(chapter, headed=len(pack.chapters) > 1) for chapter in pack.chapters),
        "<section class='origins'><h2>Settings and sources</h2>",
        *map(_origin, pack.origins),
        "</section></main>",
        *(f"<script>{script}</script>" for script in scripts),
        "</body></html>",
    ]
    return "\n".join(parts).encode(errors="replace")


def _tag(name: str, text: str, style: str = "") -> str:
    """The one way in which text gets into the page."""
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{escape(text)}</{name}>" if text or name in ("td", "th") else ""


def _each(name: str, texts: Iterable[str], style: str = "") -> str:
    return "".join(_tag(name, text, style) for text in texts)


def _badges(badges: Sequence[str]) -> str:
    spans = (_tag("span", badge, f"badge {badge.split()[0].lower()}") for badge in badges)
    return f'<div class="badges">{"".join(spans)}</div>'


def _chapter(chapter: Chapter, headed: bool) -> str:
    parts = []
    if chapter.key_figures:
        figures = (
            _tag("strong", x.value, "adverse" if x.adverse else "")
            + _each("span", (x.label, x.comparison))
            for x in chapter.key_figures
        )
        parts += [
            _tag("h2", chapter.origin.title if headed else "", "view"),
            _tag("p", chapter.question, "subtitle"),
            f'<div class="key-figures"><div>{"</div><div>".join(figures)}</div></div>',
        ]
    parts += [*map(_exhibit, chapter.exhibits), _each("p", chapter.caveats, "small")]
    return "".join(parts)


def _exhibit(shown: Exhibit) -> str:
    card, origin = shown.card, shown.origin
    evidence = _table(card.numbers())
    if card.chart is not None:
        drawing = orjson.dumps(
            figure(card.chart) | {"config": CONFIG}, option=orjson.OPT_SERIALIZE_NUMPY
        )
        height = max(_CHART_HEIGHT, _LEGEND_HEIGHT + least_height(card.chart))
        evidence = (
            f'<div class="chart" role="img" aria-label="{escape(card.title)}" '
            f'style="height:{height}px" data-figure="{escape(drawing.decode())}"></div>'
            f"<details><summary>The numbers</summary>{evidence}</details>"
        )
    parts = (
        _badges(origin.badges),
        _tag("p", shown.context, "topic"),
        _tag("h2", shown.title),
        _tag("p", shown.subtitle, "subtitle"),
        evidence,
        f'<div class="formula">{formulas.as_html(card.formula)}</div>' if card.formula else "",
        _tag("p", shown.own_note, "own-note"),
        _each("p", shown.warnings, "warning"),
        _each("p", (card.note, shown.assumptions, f"{origin.credit} {origin.stamp}"), "small"),
    )
    return f"<article>{''.join(parts)}</article>"


def _table(table: Table) -> str:
    frame = table.frame
    styles = ["number" * is_numeric(column) for _, column in frame.items()]

    def row(name: str, texts: Iterable[str]) -> str:
        return f"<tr>{''.join(_tag(name, *cell) for cell in zip(texts, styles, strict=True))}</tr>"

    if not styles:
        return ""
    body = "".join(row("td", texts) for texts in text_rows(table, _MAX_ROWS))
    head = row("th", map(table.label, frame.columns))
    cut = f"The first {_MAX_ROWS:,} of {len(frame):,} rows. The Excel export has more."
    return (
        f'<div class="table" tabindex="0"><table><thead>{head}</thead><tbody>{body}</tbody></table>'
        f"</div>{_tag('p', cut if len(frame) > _MAX_ROWS else '', 'small')}"
    )


def _origin(origin: Provenance) -> str:
    pairs = [*origin.facts(), *((setting.label, setting.value) for setting in origin.settings)]
    terms = "".join(_tag("dt", label) + _tag("dd", text) for label, text in pairs)
    return (
        f"{_tag('h3', origin.title)}<dl>{terms}</dl>"
        f"<details><summary>The view file</summary>{_tag('pre', origin.view_file)}</details>"
    )
