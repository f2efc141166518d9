"""An edition as the comparison of any page: `hold=edition:NAME`."""

from collections.abc import Mapping

from dashboard.compute.errors import InputError
from dashboard.export.editions.archive import editions, load_edition
from dashboard.export.provenance import SYNTHETIC
from dashboard.library.events import economy_for
from dashboard.reports.analysis import Analysis
from dashboard.reports.comparison import Comparison
from dashboard.reports.holding import Shelf
from dashboard.reports.model import Notice, Section
from dashboard.reports.redaction import lenders_of


def _offered(analysis: Analysis) -> Mapping[str, str]:
    """Those with a chart of this view."""
    found = [x for x in editions() if (analysis.page.name, analysis.view.name) in x.places]
    names = lenders_of(analysis.view) if found and analysis.confidential else None
    return {
        x.name: x.day if names and names.in_any_form(x.title) else f"{x.title}, {x.day}"
        for x in found
    }


def _load(analysis: Analysis, tab: str, name: str) -> Comparison:
    edition, place = load_edition(name), (analysis.page.name, analysis.view.name, tab)
    charts = [x for x in edition.charts if (x.pin.page, x.pin.view, x.pin.tab) == place]
    if not charts:
        raise InputError(f"The edition of {edition.day} has no chart of this view and tab.")
    # A view can be pinned twice. The figures of one setting never stand beside another's chart.
    own = {key: analysis.query.get(key) for x in charts for key in x.pin.changes}
    first = max(charts, key=lambda x: {k: x.pin.changes.get(k) for k in own} == own)
    origin = first.shown.origin
    cards = [x.card for x in charts if x.shown.origin.view_hash == origin.view_hash]
    # A caveat that is already on screen is known by its text for the analyst.
    shown = {x.caveat for x in analysis.plain_section(tab).notices}
    warnings = [Notice(text) for text in first.shown.warnings if text not in shown]
    return Comparison(
        Section(cards, warnings, first.key_figures),
        word=edition.day,
        description=f"the edition of {edition.day}",
        credit=origin.credit,
        synthetic=SYNTHETIC in origin.badges,
        rules=first.rules,
        economy=economy_for(analysis.view),
        absent="this chart is not in the edition",
    )


SHELF = Shelf("Editions", _offered, _load)
