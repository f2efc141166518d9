"""Finding what a URL holds for comparison: a view with its own changes, or a stored result."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Lock
from typing import TYPE_CHECKING, Any

from cachetools import LRUCache

from dashboard.compute.disclosure import Footprint, Rules
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.events import economy_for
from dashboard.library.lookup import digests_named
from dashboard.library.view_registry import served_views, steps_of
from dashboard.reports.address import DATA, HOLD, held_query
from dashboard.reports.comparison import Comparison
from dashboard.reports.disclosure import refuse_combinations
from dashboard.reports.model import Hint, Section
from dashboard.reports.redaction import lenders_of
from dashboard.reports.registry import SHELVES
from dashboard.reports.setting_text import number_text, setting_text
from dashboard.reports.wording import listed, mid_sentence
from dashboard.work.cache import digest

if TYPE_CHECKING:
    from dashboard.reports.analysis import Analysis

Choices = Mapping[str, Any]
"""All that is chosen in a view, by its key in a URL."""

_MAX_NAMED = 3
_NO_HINT = Hint()


@dataclass(frozen=True)
class Shelf:
    """Stored results of one kind, which a URL names as `hold=KIND:NAME`."""

    heading: str
    offered: Callable[["Analysis"], Mapping[str, str]]
    """Those that can stand beside this view: labels, by name."""
    load: Callable[["Analysis", str, str], Comparison]
    """Takes a tab's key and a name. It is called at every repaint, and may raise InputError."""


@dataclass(frozen=True)
class _Held:
    comparison: Comparison
    choices: Choices
    words: Mapping[str, str]


_held: LRUCache[str, _Held] = LRUCache(32)
_guard = Lock()


def comparison_for(
    analysis: "Analysis", tab: str, analyse: Callable[[str, Mapping[str, str]], "Analysis"]
) -> Comparison:
    """What the analysis' URL holds. `analyse` takes a page and a query."""
    kind, _, name = analysis.query[HOLD].partition(":")
    try:
        if name and kind in SHELVES:
            found = SHELVES[kind]().load(analysis, tab, name)
        else:
            found = _described(_computed(analysis, tab, analyse), analysis, tab)
    except InputError as error:
        reason = "Confidential mode withholds the reason." if analysis.confidential else error
        raise InputError(f"The comparison cannot be shown. {reason}") from None
    _check_disclosure(analysis, found)
    return found


def footprints_of(
    analysis: "Analysis", analyse: Callable[[str, Mapping[str, str]], "Analysis"]
) -> list[Footprint]:
    """What its confidential figures are made of, and those of a comparison that it shows."""
    disclosure = analysis.report.disclosure
    found = [disclosure.footprint() if disclosure and disclosure.footprint else None]
    if analysis.query.get(HOLD):
        with suppress(InputError):  # then it is not shown
            tab = analysis.tab(analysis.query.get("tab")).key
            found.append(comparison_for(analysis, tab, analyse).footprint)
    return [x for x in found if x is not None]


def check_rules(rules: Mapping[str, Rules] | None, others: Mapping[str, Rules] | None) -> None:
    """A confidential result stands only beside another whose rules are at least as strict."""
    if rules is None:
        return
    if others is None:
        raise InputError("The comparison is not shown, since it is not in confidential mode.")
    for whom, own in rules.items():
        theirs = others.get(whom, own)
        if theirs.minimum < own.minimum or theirs.max_share > own.max_share:
            raise InputError("The comparison is not shown, since its disclosure rules are looser.")


def _check_disclosure(analysis: "Analysis", other: Comparison) -> None:
    if (disclosure := analysis.report.disclosure) is None:
        return
    check_rules(disclosure.rules, other.rules)
    if disclosure.footprint and other.footprint:
        refuse_combinations(
            [("this view", disclosure.footprint()), ("the comparison", other.footprint)]
        )
    # Its words were checked against its own lenders, who may not be these.
    words = (other.word, other.description, other.credit, *(x.title for x in other.section.cards))
    if any(map(lenders_of(analysis.view).in_any_form, words)):
        raise InputError("The comparison is not shown, since it names a lender of this view.")


def _computed(
    analysis: "Analysis", tab: str, analyse: Callable[[str, Mapping[str, str]], "Analysis"]
) -> _Held:
    """Kept, with no model behind it, so that a slider's move pays for one result and not two."""
    query, library = held_query(analysis.query), store.current()
    # A view can draw on others, and those on disk change without the library's knowledge.
    served = served_views()
    on_disk = [*served, *(step for x in served for step in steps_of(x))]
    views = [(repr(vars(x)), sorted(digests_named(x))) for x in on_disk]
    key = digest(analysis.page.name, tab, query, views, library.folder, library.last_change())
    with _guard:
        held = _held.get(key)
    if held is None:
        held = _hold(analyse(analysis.page.name, query), tab)
        with _guard:
            _held[key] = held
    return held


def _hold(analysis: "Analysis", tab: str) -> _Held:
    if tab not in {x.key for x in analysis.report.tabs}:
        raise InputError("Its view has no such tab.")
    section, choices = analysis.plain_section(tab), _choices(analysis)
    figures = [replace(x, arithmetic=None) for x in section.key_figures or ()]
    disclosure = analysis.report.disclosure
    comparison = Comparison(
        Section(list(section.cards), section.notices, figures),
        word="held",
        description=analysis.title,
        credit=analysis.credit,
        synthetic=analysis.synthetic_in(section),
        rules=disclosure.rules if disclosure else None,
        footprint=disclosure.footprint() if disclosure and disclosure.footprint else None,
        economy=economy_for(analysis.view),
    )
    words = {key: _in_words(analysis, section, key, value) for key, value in choices.items()}
    return _Held(comparison, choices, words)


def _described(held: _Held, analysis: "Analysis", tab: str) -> Comparison:
    """Another view goes by its title, and the same view by what differs."""
    found, query = held.comparison, held_query(analysis.query)
    if query["view"] != analysis.view.name:
        own = [held.words[key] for key in query if key in held.words]
        abroad = found.economy != economy_for(analysis.view) and found.economy[:4] != "the "
        return replace(
            found,
            word=found.economy if abroad else "other view",
            description=found.description + f", with {_few(own)}" * bool(own),
        )
    now, elsewhere = _choices(analysis), analysis.page.wiring.controls.elsewhere(tab)
    differing = [
        held.words.get(key, f"no {key.partition('.')[2].replace('_', ' ')}")
        for key in dict.fromkeys([*held.choices, *now])
        if held.choices.get(key) != now.get(key) and key not in elsewhere
    ]
    return replace(
        found, description="the result held" + f", with {_few(differing)}" * bool(differing)
    )


def _few(texts: list[str]) -> str:
    if len(texts) > _MAX_NAMED + 1:
        texts = [*texts[:_MAX_NAMED], f"{len(texts) - _MAX_NAMED} other settings"]
    return listed(texts)


def _choices(analysis: "Analysis") -> Choices:
    view = analysis.view
    groups: dict[str, Choices] = {"series": view.series, "path": view.path, "views": view.views}
    named = {f"{group}.{key}": x for group, items in groups.items() for key, x in items.items()}
    window = {"start": view.start, "end": view.end, DATA: analysis.query.get(DATA, "")}
    return dict(analysis.settings) | window | named


def _in_words(analysis: "Analysis", section: Section, key: str, value: Any) -> str:
    group, _, name = key.partition(".")
    if key == DATA:
        return (
            f"earlier data, as of {analysis.as_of}".removesuffix(", as of ")
            if value
            else "today's data"
        )
    if key in ("start", "end"):
        whole = f"the {'earliest' if key == 'start' else 'latest'} data"
        return f"data {'from' if key == 'start' else 'to'} {value}" if value else whole
    if group == "views":
        return f"another {name} view"
    if name:
        label = mid_sentence(analysis.data.label(name))
        if group == "path":
            return f"{label} held at {', '.join(map(number_text, value))}"
        return f"{label} {value}" if analysis.data.is_typed(name) else f"another series for {label}"
    control, hint = analysis.settings.controls()[key], section.hints.get(key, _NO_HINT)
    label = mid_sentence(hint.label or control.label)
    if control.kind == "switch":
        return f"'{label}' {'on' if value else 'off'}"
    if analysis.confidential and control.kind not in ("slider", "number"):
        return f"another choice of {label}"
    text = setting_text(hint.value if value is None else value, control, hint)
    quantity = control.kind in ("slider", "number")
    return f"{label} {text}" if quantity and text else f"{label} ({text or 'none'})"
