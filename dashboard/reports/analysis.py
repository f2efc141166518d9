"""A view goes in, a report comes out. The browser, the commands and the exports all start here."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.formulas import names_in
from dashboard.library.view_registry import find_view, views_for
from dashboard.library.views import View, load_view
from dashboard.library.vintages import vintage_for
from dashboard.reports import wording
from dashboard.reports.address import DATA, adjust, overruled
from dashboard.reports.deferred import mapped
from dashboard.reports.display import displayed
from dashboard.reports.gate import release
from dashboard.reports.inputs import Inputs
from dashboard.reports.model import Card, Notice, Report, Section, Tab
from dashboard.reports.reading import reading_notices
from dashboard.reports.registry import Page, page_named
from dashboard.reports.settings import BaseSettings
from dashboard.reports.units import unit_notices
from dashboard.reports.upgrade import new_defaults
from dashboard.reports.vintage import bound, data_notices
from dashboard.reports.what_if import with_what_if

MAX_ROLES = 30
"""Each is worked out to check its unit, even if no model uses it."""


@dataclass(frozen=True)
class Analysis:
    """A report with the view, settings and data that it came from.

    Data is read as tabs ask for it, so read `source`, `as_of` and `synthetic` after `section`.
    """

    page: Page
    view: View
    settings: BaseSettings
    data: Dataset
    report: Report
    _built: dict[str, Section] = field(default_factory=dict, repr=False)
    _inputs: dict[str, Inputs] = field(default_factory=dict, repr=False)
    _shown: dict[str, Section] = field(default_factory=dict, repr=False)
    query: Mapping[str, str] = field(default_factory=dict)
    """The URL's keys, some of which ask for a comparison or a zoom."""
    _new_credits: Sequence[str] = ()
    """Of the series that a URL brings in, which the view's own `source` does not cover."""
    about_request: Sequence[Notice] = ()
    """That its data is not the latest, or not that which its view was recorded with, or that
    a change was overruled."""

    def reading(self) -> AbstractContextManager[None]:
        """Within this block the library reads as it does for this analysis."""
        return self.data.reading()

    def tab(self, key: str | None = None) -> Tab:
        """The tab with this key, or the first."""
        tabs = {tab.key: tab for tab in self.report.tabs}
        if key and key not in tabs:
            raise InputError(f"This view has no tab '{key}'.{suggestion(key, tabs)}", "tab")
        return tabs[key] if key else self.report.tabs[0]

    def section(self, key: str | None = None) -> Section:
        """A tab as it is shown and exported: with its comparison, its zoom and its events."""
        key = self.tab(key).key
        if key not in self._shown:
            self._shown[key] = displayed(self, key, analyse_address)
        return self._shown[key]

    def plain_section(self, key: str | None = None) -> Section:
        """A tab's contents, joined with all that the report and the data have to say."""
        tab = self.tab(key)
        if tab.key not in self._built:
            own = tab.build()
            with self.reading():
                notices = self._notices(tab, own)
            self._built[tab.key] = replace(
                own,
                cards=mapped(partial(with_what_if, self.report.what_if), own.cards),
                notices=notices,
                key_figures=self.report.key_figures if own.key_figures is None else own.key_figures,
                hints={**self.report.hints, **own.hints},
            )
        return self._built[tab.key]

    def _notices(self, tab: Tab, own: Section) -> list[Notice]:
        """Each once. What concerns the whole report stands open on its first tab only."""
        first, of_data = self.report.tabs[0].key, reading_notices(self.data)
        general = [
            *unit_notices(self.page, self.view, self.data),
            *(Notice(text, "note") for text in self.view.notes),
            *(x for x in of_data if x.level != "reading"),
            *(() if own.alone else self.report.notices),
        ]
        general = [
            x
            if x.level == "reading" or tab.key in (x.tabs or [first])
            else replace(x, repeated=True)
            for x in general
        ]
        offer = new_defaults(self.page, self.view) if tab.key == first else ()
        notices = {x.text: x for x in (*self.about_request, *general, *own.notices, *offer)}
        read = {x.text: x for x in of_data if x.level == "reading"}
        return list((notices | read).values())

    def inputs(self, tab: str | None = None) -> Inputs:
        """What a tab's results rest on: each input observed, assumed or borrowed."""
        key = self.tab(tab).key
        if key not in self._inputs:
            hints = self.plain_section(key).hints
            self._inputs[key] = Inputs(
                self.page, self.view, self.settings, self.data, key, hints, self.confidential
            )
        return self._inputs[key]

    def card(self, key: str, tab: str | None = None) -> Card:
        cards = {card.key: card for card in self.section(tab).cards}
        if key not in cards:
            raise InputError(f"This tab has no chart '{key}'.{suggestion(key, cards)}")
        return cards[key]

    def table(self, name: str) -> pd.DataFrame:
        """One of the tables that `spreadscope run` writes."""
        if name not in self.report.tables:
            raise InputError(f"There is no table '{name}'.{suggestion(name, self.report.tables)}")
        return self.report.tables[name]()

    @property
    def title(self) -> str:
        return self.view.title or self.view.name

    @property
    def synthetic(self) -> bool:
        return self.view.synthetic or self.report.synthetic or self.data.synthetic

    def synthetic_in(self, section: Section) -> bool:
        """Whether a tab is labelled synthetic. One of published figures alone is not."""
        return section.synthetic or (self.synthetic and not section.borrowed)

    @property
    def confidential(self) -> bool:
        return self.report.confidential

    @property
    def source(self) -> str:
        credits = (
            [self.view.source, *self._new_credits] if self.view.source else list(self.data.sources)
        )
        return "; ".join(dict.fromkeys(filter(None, [*credits, self.report.source])))

    @property
    def as_of(self) -> str:
        last = self.report.as_of or self.data.as_of
        return wording.when(last) if isinstance(last, pd.Period | pd.Timestamp) else last or ""

    @property
    def credit(self) -> str:
        """The line under every chart."""
        parts = (
            "Synthetic data." if self.synthetic and "ynthetic" not in self.source else "",
            f"Source: {self.source.rstrip('.')}." if self.source else "",
            f"As of {self.as_of}." if self.as_of else "",
        )
        return " ".join(filter(None, parts))


def analyse(view: View | Path | str, query: Mapping[str, str] | None = None) -> Analysis:
    """The report of a view, a view file or a view's name, with a URL's changes if any."""
    if not isinstance(view, View):
        view = open_view(view)
    page = page_named(view.page)
    own, view = view, adjust(view, page.settings, query or {})
    settings = settings_of(view)
    _check_roles(page, view)
    if frequency := page.needs.frequency:
        if view.frequency not in (None, frequency):
            raise InputError(f"The {page.title} page is {frequency}, not {view.frequency}.")
        view = view.model_copy(update={"frequency": frequency})
    _check_confirmed(page, view)
    wanted = (query or {}).get(DATA)
    vintage = vintage_for(view, wanted, [own]) if wanted else None
    with store.reading(vintage.snapshot()) if vintage else nullcontext():
        data = Dataset(view)
        report = release(view, page.build(view, settings, data), data.sources)
    report = bound(report, data.reading) if vintage else report
    added = _credits(view, data) if view.source and view.series != own.series else []
    if added:
        added = [credit for credit in added if credit not in _credits(own, data)]
    return Analysis(
        page,
        view,
        settings,
        data,
        report,
        query=dict(query or {}),
        _new_credits=added,
        about_request=[*data_notices(own, vintage), *_locked_notices(page, own, query or {})],
    )


def _locked_notices(page: Page, view: View, query: Mapping[str, str]) -> list[Notice]:
    if not (keys := overruled(view, page.settings, query)):
        return []
    text = (
        "This view is saved as confidential, so no link or --set can change "
        f"{wording.listed(keys)}. The figures are those of the view as saved."
    )
    return [Notice(text, audience="")]


def snapshot_for(view: View, data_hash: str) -> store.Snapshot | None:
    """The library as a URL's `data` asks for it. None if that is as it reads already."""
    vintage = vintage_for(view, data_hash) if data_hash else None
    return vintage.snapshot() if vintage else None


def _credits(view: View, data: Dataset) -> list[str]:
    credits: list[str] = []
    for formula in view.series.values():
        with suppress(InputError):  # reported when it is evaluated, beside its box
            credits += [x.credit for name in names_in(formula) for x in data.find(name).provenance]
    return credits


def analyse_address(page: str, query: Mapping[str, str]) -> Analysis:
    """The report that a URL names. It is never read as a path."""
    return analyse(view_at(page, query), query)


def view_at(page: str, query: Mapping[str, str]) -> View:
    """The view that a URL names, before its changes; by default, the user's own first."""
    if not query.get("view"):
        own = [view for view in views_for(page) if view.origin != "bundled"]
        return own[0] if own else find_view(page_named(page).default_view)
    view = find_view(query["view"])
    if view.page != page:
        raise InputError(f"The view '{view.name}' belongs to the page '{view.page}'.", "view")
    return view


def open_view(file_or_name: Path | str) -> View:
    """A view as the command line names it."""
    file = Path(file_or_name)
    if isinstance(file_or_name, Path) or file.suffix.lower() == ".toml" or file.is_file():
        return load_view(file)
    return find_view(file_or_name)


def settings_of(view: View) -> BaseSettings:
    """A view's settings, validated against its page."""
    return page_named(view.page).settings.of(view)


def _check_confirmed(page: Page, view: View) -> None:
    for name in view.confirmed:
        if name not in (known := page.settings.controls()):
            near = suggestion(name, known)
            raise InputError(f"There is no setting '{name}' to confirm.{near}", "confirmed")


def _check_roles(page: Page, view: View) -> None:
    if len(view.series) > MAX_ROLES:
        raise InputError(f"A view holds up to {MAX_ROLES} series, not {len(view.series):,}.")
    if page.roles is None:
        return
    if view.path and not page.needs.takes_path:
        raise InputError(f"The {page.title} page takes no [path].")
    known = [role.name for role in page.roles]
    for name in view.series:
        if name not in known:
            raise InputError(
                f"The {page.title} page has no series called '{name}'.{suggestion(name, known)}"
            )
