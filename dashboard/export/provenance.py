"""What every export says of its origin, so that a figure can be reproduced later."""

import hashlib
import json
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dashboard.compute.errors import InputError
from dashboard.export import audience
from dashboard.export.assumptions import Assumption, assumptions
from dashboard.library.dataset import fingerprint_of
from dashboard.library.view_registry import steps_of
from dashboard.library.views import HASH_LENGTH
from dashboard.reports.address import DATA, HOLD, adjust, held_query, released
from dashboard.reports.analysis import Analysis, view_at
from dashboard.reports.confidential import shareable
from dashboard.reports.model import Section
from dashboard.reports.redaction import is_confidential
from dashboard.reports.registry import SHELVES
from dashboard.version import __version__

SYNTHETIC, CONFIDENTIAL = "Synthetic data", "Confidential mode"
PRODUCT = f"Spreadscope {__version__}"
_NOT_RECORDED = "Its comparison is not recorded, because of confidential mode."
_CHOICES = {
    "frequency",
    "start",
    "end",
    "series",
    "panel",
    "tape",
    "path",
    "views",
    "settings",
    "confirmed",
}


@dataclass(frozen=True)
class Provenance:
    page: str
    view: str
    title: str
    source: str
    as_of: str
    credit: str
    data_hash: str
    stamp: str
    """Version, view and data hash on one line."""
    badges: tuple[str, ...]
    settings: tuple[Assumption, ...]
    view_file: str
    """The view with its settings as they stood, as TOML that `spreadscope run` takes."""
    may_name_lenders: bool = False
    view_hash: str = ""
    """Of all that was chosen, apart from wording."""
    statement: tuple[tuple[str, str], ...] = ()
    """In confidential mode, the rules and what they withheld, under headings."""
    publishers: str = ""
    """`source` for an audience, if that holds the names of files."""
    named_subject: str = ""
    made_with: str = PRODUCT
    """The version that computed the results, which for an edition may not be this one."""

    @property
    def subject(self) -> str:
        return self.named_subject or self.title

    @property
    def public_source(self) -> str:
        return self.publishers or self.source

    @property
    def public_credit(self) -> str:
        return self.credit.replace(self.source.rstrip("."), self.public_source.rstrip("."), 1)

    def facts(self) -> list[tuple[str, str]]:
        facts = {
            "Page": self.page,
            "View": self.view,
            "Marked": ", ".join(self.badges),
            "Source": self.source,
            "As of": self.as_of,
            "Data hash": self.data_hash,
            "Made with": self.made_with,
        }
        return [(label, text) for label, text in (*facts.items(), *self.statement) if text]

    def as_text(self) -> str:
        """A view file, with the facts as comments at its head."""
        comments = (f"# {label}: {' '.join(text.split())}\n" for label, text in self.facts())
        return "".join(comments) + self.view_file


def provenance(analysis: Analysis, tab: str | None = None) -> Provenance:
    """The origin of one tab's results, or by default of the first's."""
    section = analysis.section(tab)
    with analysis.reading():
        origin = _provenance(analysis, section)
    held = "".join(f"# {line}".rstrip() + "\n" for line in _comparison(analysis))
    return replace(origin, view_file=origin.view_file + f"\n{held}" * bool(held))


def _comparison(analysis: Analysis) -> list[str]:
    """What is held and how to draw it again, as lines for comments under the view."""
    if not (name := analysis.query.get(HOLD)):
        return []
    if analysis.confidential:
        return [_NOT_RECORDED]
    keys = (
        x for key in released(analysis.query) for x in ("--set", f"{key}={analysis.query[key]}")
    )
    again = "For its comparison, run it with: " + " ".join(shlex.join(keys).split())
    if name.partition(":")[0] in SHELVES:
        return [again]
    try:
        query = held_query(analysis.query)
        view = adjust(view_at(analysis.page.name, query), analysis.page.settings, query)
        if is_confidential(view):
            return [_NOT_RECORDED]
        data_hash = query.get(DATA) or fingerprint_of(view)[:HASH_LENGTH]
    except InputError:  # then nothing is compared
        return []
    return [again, f"The view held, on data {data_hash}:", *view.to_toml().splitlines()]


def _provenance(analysis: Analysis, section: Section) -> Provenance:
    view = analysis.view
    disclosure = analysis.report.disclosure
    marks = {SYNTHETIC: analysis.synthetic_in(section), CONFIDENTIAL: analysis.confidential}
    return Provenance(
        page=analysis.page.title,
        view=analysis.view.name,
        title=analysis.title,
        source=analysis.source,
        as_of=analysis.as_of,
        credit=analysis.credit,
        data_hash=(data_hash := _data_hash(analysis)),
        stamp=_stamp(view.name, data_hash),
        badges=tuple(badge for badge, applies in marks.items() if applies),
        settings=tuple(assumptions(analysis, section.hints)),
        view_file=shareable(view).to_toml(),
        may_name_lenders=bool(view.panel or view.tape or view.views) and not analysis.confidential,
        view_hash=_view_hash(analysis),
        statement=tuple(disclosure.statement() if disclosure else ()),
        publishers=audience.publishers(analysis),
        named_subject=audience.subject(analysis),
    )


def stamp(analysis: Analysis) -> str:
    return _stamp(analysis.view.name, _data_hash(analysis))


def _stamp(view: str, data_hash: str) -> str:
    return f"{PRODUCT} · view {view}" + (f" · data {data_hash}" if data_hash != "none" else "")


def all_badges(origins: Sequence[Provenance]) -> tuple[str, ...]:
    """For a whole file. It is not called confidential if any part of it may name a lender."""
    marks = {badge for origin in origins for badge in origin.badges}
    if any(origin.may_name_lenders for origin in origins):
        marks.discard(CONFIDENTIAL)
    return tuple(badge for badge in (SYNTHETIC, CONFIDENTIAL) if badge in marks)


def _data_hash(analysis: Analysis) -> str:
    """A view whose inputs are all in its settings has no data to hash."""
    found = analysis.data.fingerprint
    return "none" if found == hashlib.sha256().hexdigest() else found[:HASH_LENGTH]


def _view_hash(analysis: Analysis) -> str:
    """Defaults are left out, so that a release with a new setting changes no stored hash."""
    own = analysis.settings.model_dump(mode="json", exclude_defaults=True)
    views = [analysis.view.model_copy(update={"settings": own}), *steps_of(analysis.view)]
    chosen = [x.model_dump(mode="json", include=_CHOICES, exclude_defaults=True) for x in views]
    return hashlib.sha256(json.dumps(chosen, sort_keys=True).encode()).hexdigest()[:12]
