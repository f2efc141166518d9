"""The views that take part in a scenario, each run through its own page.

A step runs that page's own calculation with some settings changed, and nothing else of the page.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple
from urllib.parse import urlencode

import pandas as pd

from dashboard.analyses.decomposition.report import what_if as price_if
from dashboard.analyses.dispersion.report import what_if as lenders_if
from dashboard.analyses.margins.market import Market, market_of
from dashboard.analyses.margins.stability import doubt
from dashboard.analyses.scenario.tape import underpriced_share
from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.economies import economy_of
from dashboard.library.view_registry import referred_view, views_for
from dashboard.library.views import View
from dashboard.reports.address import encode
from dashboard.reports.analysis import Analysis, analyse, settings_of
from dashboard.reports.confidential import refuse_names_in
from dashboard.reports.disclosure import BANKS_AND_BORROWERS, Disclosure
from dashboard.reports.model import Notice
from dashboard.reports.redaction import is_confidential, lenders_of
from dashboard.reports.registry import PAGES
from dashboard.reports.units import unit_notices
from dashboard.work.cache import digest, memoize

GIVES = {
    "stress": "write-offs",
    "decomposition": "the price of new loans",
    "dispersion": "lenders below cost",
    "margins": "the margin on the existing book",
    "loans": "underpriced loans",
}
LENDING = ("decomposition", "dispersion", "loans")
TAPE_SETTINGS = {"stress_capital": False}
"""Capital stays at today's default probabilities, so that none is simulated again."""
AVERAGES_A_PANEL = (
    "Its view averages a lender panel, which no rule of confidential mode has checked. Choose one "
    "that takes its rate from a series."
)
_TRANSFER_VIEWS = ("ftp_view", "transfer_view")
_FEWEST_DRAWS = {"stress": {"draws": 100}, "margins": {"draws": 200}}
"""A scenario uses no bands."""


class Outcome(NamedTuple):
    signals: Mapping[str, float]
    notices: Sequence[Notice]


@dataclass(frozen=True)
class Model:
    view: View
    last_change: str
    """To the library, which a run can depend on."""

    @cached_property
    def settings(self) -> Any:
        return settings_of(self.view)

    @cached_property
    def unshocked(self) -> Analysis:
        return analyse(self.view, _query(_FEWEST_DRAWS.get(self.view.page, {})))

    @cached_property
    def calm(self) -> Outcome:
        """With no shock. A priced tape is too large to keep, so only this is kept of it."""
        priced = self.view.page == "loans"
        report = (analyse(self.view, _query(TAPE_SETTINGS)) if priced else self.unshocked).report
        return Outcome(report.signals, report.notices)

    @cached_property
    def borrowed(self) -> str:
        """Where the defaults that a view of lending costs still rests on are from; or nothing."""
        names = [] if self.synthetic else self.settings.borrowed_costs(self.view)
        return next((str(self.settings.borrowed[name]) for name in names), "")

    @cached_property
    def economy(self) -> str:
        """Empty if it is not known."""
        return economy_of_view(self.view)

    def signals(self, changes: Mapping[str, Any]) -> Mapping[str, float]:
        """A lending page's figures with these changes to its defaults and its funding costs."""
        shocked = self.settings.of(self.view, changes)
        return self._what_if(shocked.pd_multiplier, shocked.funding_shift_bp)

    @cached_property
    def _what_if(self) -> Callable[[float, float], Mapping[str, float]]:
        if self.view.page == "loans":
            own = self.settings.model_copy(update=TAPE_SETTINGS)
            share = lru_cache(64)(partial(underpriced_share, self.view, own))
            return lambda *shocks: {"underpriced_share": share(*shocks)}
        prepare = price_if if self.view.page == "decomposition" else lenders_if
        return prepare(self.view, self.settings, Dataset(self.view))

    @cached_property
    def market(self) -> Market:
        """Of a margins view."""
        return market_of(self.view, self.settings, Dataset(self.view))

    @cached_property
    def doubt(self) -> str:
        """Why a margins view's results should not be quoted at all; or nothing."""
        return doubt(self.market, self.settings.window_months)

    @cached_property
    def unit_warnings(self) -> list[Notice]:
        """About the units of its series."""
        return unit_notices(PAGES[self.view.page], self.view, Dataset(self.view))

    @cached_property
    def fingerprint(self) -> str:
        """Of all that a run can depend on: its data, any transfer prices, and the library."""
        views = [self.view]
        if named := [x for key, x in self.view.settings.items() if key in _TRANSFER_VIEWS]:
            views += [x for x in views_for("ftp") if x.name in named]
        return digest([(repr(vars(x)), Dataset(x).fingerprint) for x in views], self.last_change)

    def address(self, changes: Mapping[str, Any]) -> str:
        """Where the same result is on its own page."""
        query = {"view": self.view.name} | _query(changes)
        return f"{self.view.page}?{urlencode(query, safe=',')}"

    @cached_property
    def origin(self) -> tuple[str, bool]:
        """The data's credit, and whether it is synthetic. A tape is not priced to learn them."""
        if self.view.page != "loans":
            return self.unshocked.source, self.unshocked.synthetic
        if "file" not in self.view.tape:
            raise InputError("It names no loan tape.")
        tape = Dataset(self.view).open(self.view.tape["file"])
        return self.view.source or tape.credit, self.view.synthetic or tape.synthetic

    @property
    def last_period(self) -> pd.Period | None:
        """Where the scenario starts from. A tape's loans are priced at their own dates."""
        if self.view.page == "margins":  # the published model has a date, and no data
            return self.market.month
        return None if self.view.page == "loans" else self.unshocked.data.as_of

    @property
    def synthetic(self) -> bool:
        return self.origin[1]

    @property
    def title(self) -> str:
        return self.view.title or self.view.name


def economy_of_view(view: View) -> str:
    keys = (view.economy, view.title, view.source, view.files, view.series, view.panel, view.tape)
    return _economy(_Known(view, repr((keys, store.current().last_change()))))


@dataclass(frozen=True)
class _Known:
    view: View = field(compare=False)
    key: str


@lru_cache(256)
def _economy(known: _Known) -> str:
    return economy_of(known.view)


@memoize(16)
def _kept(model: Model) -> Model:
    """The first model that was just like this one, with all that it has worked out since."""
    return model


@dataclass
class Models:
    """The models that could be opened, by page, and why each of the others is left out."""

    present: dict[str, Model] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    confidential: bool = False
    """Whether every step that knows lenders is in confidential mode."""
    redacts: bool = False
    """Whether any is."""

    def leave_out(self, page: str, reason: str) -> None:
        self.present.pop(page, None)
        self.reasons[page] = reason

    @property
    def synthetic(self) -> bool:
        return any(model.synthetic for model in self.present.values())

    @property
    def source(self) -> str:
        credits = (x for model in self.present.values() for x in model.origin[0].split("; "))
        return "; ".join(dict.fromkeys(filter(None, credits)))

    @property
    def disclosure(self) -> Disclosure | None:
        """All that it knows of lenders comes through their own pages' rules."""
        if not self.confidential:
            return None
        rules = {}
        for page, model in self.present.items():
            if page in ("dispersion", "loans"):
                own = model.settings.rules
                rules["lenders" if page == "dispersion" else BANKS_AND_BORROWERS] = own
        withheld = ["any count of under three lenders, or of all but two"] * ("lenders" in rules)
        if self.reasons.get("decomposition") == AVERAGES_A_PANEL:
            withheld.append("the price of new loans, as a mean over a lender panel")
        method = "Only counts of lenders and shares of lending, in whole per cent, are given."
        return Disclosure(rules, lambda: withheld, method, rounds=False)

    def left_out(self, page: str, reason: str) -> Notice:
        if self.redacts and page in LENDING and reason != AVERAGES_A_PANEL:
            reason = "The reason is withheld, since it could name a lender; its own page gives it."
        text = f"{page_title(page)} is left out, and with it {GIVES[page]}."
        return Notice(f"{text} {reason}", audience=text)


def open_models(scenario: View) -> Models:
    models = Models(confidential=is_confidential(scenario))
    last_change = store.current().last_change()
    for page, reference in scenario.views.items():
        if page not in GIVES:
            raise InputError(f"[views] cannot hold '{page}'.{suggestion(page, GIVES)}")
        try:
            view = view_of_page(scenario, reference, page)
        except InputError as error:
            if scenario.origin != "saved":
                raise InputError(str(error), f"views.{page}") from None
            # Its view may have been deleted since, and only an open page can choose another.
            models.leave_out(page, str(error))
            continue
        models.redacts |= bool(view.settings.get("confidential"))
        if models.confidential and page == "decomposition" and view.panel:
            models.leave_out(page, AVERAGES_A_PANEL)
            continue
        model = Model(_without_scenario(view), last_change)
        try:
            model = models.present[page] = _kept(model)
            _ = model.settings, model.origin
        except InputError as error:
            models.leave_out(page, str(error))
    if models.confidential:
        _refuse_names(scenario, models)
    return models


def _refuse_names(scenario: View, models: Models) -> None:
    """Its exports record each step's title and sources."""
    names = lenders_of(scenario)
    for page, model in models.present.items():
        try:
            refuse_names_in(model.view, names, [model.origin[0]])
        except InputError as error:
            raise InputError(f"{page_title(page)}: {error}", f"views.{page}") from None
    refuse_names_in(scenario, names)


def view_of_page(scenario: View, reference: str, page: str) -> View:
    view = referred_view(scenario, reference)
    if view.page != page:
        raise InputError(f"The view '{reference}' belongs to the page '{view.page}', not '{page}'.")
    return view


def _without_scenario(view: View) -> View:
    """A stress view may hold a scenario of its own, which this one replaces."""
    settings = {
        key: x for key, x in view.settings.items() if key not in ("replay", "scenario_file")
    }
    return view.model_copy(update={"path": {}, "settings": settings})


def page_title(page: str) -> str:
    return PAGES[page].title


def _query(changes: Mapping[str, Any]) -> dict[str, str]:
    return {key: encode(value) for key, value in changes.items()}
