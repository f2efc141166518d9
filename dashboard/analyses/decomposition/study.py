"""A view's loan, priced: the one calculation from which every tab of the page starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from dashboard.analyses.decomposition.add_ons import add_ons
from dashboard.analyses.decomposition.settings import Settings
from dashboard.analyses.decomposition.slow_series import carried_text, carry_notices
from dashboard.analyses.decomposition.terms import Terms, terms_of
from dashboard.analyses.lending_costs import cost_notices, market_of, series_named
from dashboard.analyses.panel_reading import catalogue_of, panel_of, uneven_quotes
from dashboard.charts.kinds import Span
from dashboard.compute.decomposition.price import Assumptions, Market, decompose, funding_parts
from dashboard.compute.dispersion.quantiles import mean
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.panels import Panel, PanelColumns
from dashboard.library.views import View
from dashboard.reports.dates import over, period_word
from dashboard.reports.model import Columns, Notice
from dashboard.reports.wording import counted, listed, sample, when

PARTS = {
    "policy_rate": ("Policy rate", "policy_rate"),
    "reference_rate": ("Reference rate", "policy_rate"),
    "money_market_spread": ("Money-market spread", "sky"),
    "credit_spread": ("Credit spread", "funding"),
    "retail_spread": ("Retail spread", "teal"),
    "swap_cost": ("Swap cost", "purple"),
    "add_ons": ("Transfer-price add-ons", "grey"),
    "funding_shift": ("Funding shock", "magenta"),
    "funding": ("Funding", "funding"),
    "expected_loss": ("Expected loss", "expected_loss"),
    "capital_charge": ("Capital charge", "capital"),
    "residual": ("Residual", "residual"),
    "operating_cost": ("Operating cost", "operating_costs"),
    "fee_income": ("Fee income", "fees"),
    "mark_up": ("Mark-up", "residual"),
}
"""Each component's label and colour."""
FUNDING_ROLES = ("reference_rate", "credit_spread", "swap_cost")


@dataclass(frozen=True, eq=False)
class Pricing:
    view: View
    settings: Settings
    data: Dataset
    market: Market
    given: Assumptions
    parts: Columns
    """From `decompose`."""
    priced: pd.PeriodIndex
    """The periods with no part missing."""
    date: pd.Period
    notices: list[Notice]
    synthetic_add_ons: bool
    terms: Terms
    carried: Mapping[str, pd.Period]
    """By role, the last period observed of each series that is carried forward."""

    @property
    def periods(self) -> pd.PeriodIndex:
        return self.market.periods

    def row(self, date: pd.Period | None = None) -> int:
        """Where a period is among `periods`: by default, the date."""
        return int((date or self.date).ordinal - self.periods.asi8[0])

    @cached_property
    def now(self) -> dict[str, float]:
        """The parts at the date."""
        row = self.row()
        return {name: float(values[row]) for name, values in self.parts.items()}

    @property
    def has_running_costs(self) -> bool:
        return bool(self.given.operating_cost_bp or self.given.fee_income_bp)

    @property
    def leftover(self) -> str:
        """What the column `mark_up` is called: without operating costs or fees, the residual."""
        return "mark-up" if self.has_running_costs else "residual"

    @cached_property
    def borrowed(self) -> list[str]:
        return self.settings.borrowed_costs(self.view)

    @property
    def doubt(self) -> str:
        """Why the level of the residual cannot be headlined, if it cannot."""
        if self.terms.mismatched:
            return "on unmatched funding"
        if self.borrowed:
            return "on borrowed inputs"
        return "if funding is matched" if self.terms.unknown else ""

    def label(self, part: str) -> str:
        """A component's name. Unmatched funding leaves the yield curve's slope in the residual."""
        sloped = self.terms.mismatched and part in ("residual", "mark_up")
        return PARTS[part][0] + " and curve slope" * sloped

    def assuming(self, *roles: str) -> str:
        """For a title, those of these series that are only typed numbers."""
        typed = [
            f"{series_named([role])} is {self.data.values(role):g}{'%' * (role != 'epsilon')}"
            for role in roles
            if self.data.is_typed(role) and np.ndim(self.data.values(role)) == 0
        ]
        stepped = [x for x in roles if self.data.is_typed(x) and np.ndim(self.data.values(x))]
        typed += [f"{series_named([role])} is as typed" for role in stepped]
        return f", if {listed(typed)}" if typed else ""

    @property
    def is_carried(self) -> np.ndarray:
        """By period, whether any input is an earlier period's."""
        return np.asarray(self.periods > min(self.carried.values(), default=self.periods[-1]))

    def spans(self, roles: Sequence[str] | None = None) -> list[Span]:
        """The periods to shade on a chart of these series, or of all: those carried forward."""
        lasts = self._carried_among(roles).values()
        return [Span(max(min(lasts), self.periods[0]), self.periods[-1])] if lasts else []

    def _carried_among(self, roles: Sequence[str] | None) -> dict[str, pd.Period]:
        return {x: last for x, last in self.carried.items() if roles is None or x in roles}

    def series(self, role: str) -> np.ndarray:
        return over(
            self.data.carried(role) if role in self.carried else self.data.values(role),
            self.periods,
        )

    def funding(self, base: str) -> Columns:
        """Funding as the series `base` and those spreads over it that are not always zero."""
        split = funding_parts(self.market, self.given, self.series(base))
        columns = {base: split.pop("base")}
        columns |= {name: x for name, x in split.items() if (np.abs(x) > 0).any()}
        return {name: np.full(len(self.periods), x) for name, x in columns.items()}

    def subtitle(
        self, text: str, periods: pd.PeriodIndex | None = None, roles: Sequence[str] | None = None
    ) -> str:
        span = "" if periods is None else f", {sample(periods)}"
        held, carried = "", self._carried_among(roles)
        if carried and (periods is not None or self.is_carried[self.row()]):
            held = carried_text(carried) + " (shaded)" * (periods is not None)
        return ". ".join(filter(None, (text + span, held, self.settings.shock())))


def in_bp(columns: Columns) -> Columns:
    return {name: 100 * values for name, values in columns.items()}


def price(view: View, settings: Settings, data: Dataset) -> Pricing:
    data.carry(settings.carrying())
    from_panel, notices = _aggregates(view, data)
    roles = [role for role in ("rate", "credit_spread") if role not in from_panel]
    frame = data.overlap([*roles, *settings.cost_roles(data)])
    periods, series = frame.index, dict(zip(frame.columns, frame.to_numpy(float).T, strict=True))
    if from_panel:
        series |= {role: over(x, periods) for role, x in from_panel.items()}
        if not (whole := np.flatnonzero(~np.isnan(sum(series.values())))).size:
            raise InputError("The lender panel and the series have no period in common.")
        rows = slice(whole[0], whole[-1] + 1)
        periods, series = periods[rows], {role: x[rows] for role, x in series.items()}

    extra = add_ons(settings)
    given = replace(settings.assumptions(data), add_ons_bp=extra.basis_points)
    market = market_of(periods, series, given)
    parts = decompose(series["rate"], market, given)
    known = ~np.isnan(parts["residual"])
    if not known.any():
        raise InputError(
            "ε cannot be computed in any period: it needs a positive card write-off rate, and a "
            "write-off rate that is not negative.",
            "series.card_write_offs",
        )
    if not known.all():
        notices.append(_gaps(periods, series, known))
    notices += [*extra.notices, *cost_notices(settings, data)]
    priced = periods[known]
    date = data.chosen(settings.date, priced)
    carried = {
        x: last for x, last in data.last_observed.items() if x in series and last < priced[-1]
    }
    notices += carry_notices(settings, data, list(frame), carried, priced[-1])
    terms = terms_of(view, settings, data)
    notices += terms.notices(settings)
    return Pricing(
        view,
        settings,
        data,
        market,
        given,
        parts,
        priced,
        date,
        notices,
        extra.synthetic,
        terms,
        carried,
    )


def _gaps(periods: pd.PeriodIndex, series: Columns, known: np.ndarray) -> Notice:
    lacking = [series_named([role]) for role, values in series.items() if np.isnan(values).any()]
    if (~known & ~np.isnan(sum(series.values()))).any():
        lacking.append("positive write-off rates for ε")
    return Notice(
        f"{counted(int((~known).sum()), period_word(periods))} cannot be decomposed, the first in "
        f"{when(periods[~known][0])}, for want of {listed(lacking)}. The chart leaves a gap."
    )


def _aggregates(view: View, data: Dataset) -> tuple[dict[str, pd.Series], list[Notice]]:
    """The rate and the credit spread that `[series]` lacks, as means over the panel's lenders."""
    if not view.panel:
        return {}, []
    columns = PanelColumns.of(view.panel)
    roles = [x for x in ("rate", "credit_spread") if x in columns.measures and not data.has(x)]
    if not roles:
        text = "The lender panel is not used: the view has its own series for what it would give."
        return {}, [Notice(text, "reading")]
    unused = dict.fromkeys({"rate", "credit_spread"} - set(roles), "")
    source, columns = data.open(columns.file), columns.model_copy(update=unused)
    catalogue_of(source, columns)  # The slow part, which shows its progress.
    means, notices = _means(panel_of(source, columns, data.frequency), tuple(roles))
    return means, list(notices)


@lru_cache(maxsize=8)
def _means(panel: Panel, roles: tuple[str, ...]) -> tuple[dict[str, pd.Series], list[Notice]]:
    # The rate and the spread must describe the same lenders, or their gap means nothing.
    present = np.array([panel.tables[role].notna().to_numpy() for role in roles])
    whole = np.all(present, axis=0)
    weights = panel.tables["weight"].to_numpy() if "weight" in panel.tables else None
    means = {x: mean(np.where(whole, panel.tables[x], np.nan), weights) for x in roles}
    subject = listed([role.replace("_", " ") for role in roles])
    verb = "are means" if len(roles) > 1 else "is a mean"
    manner = "which has no weights" if weights is None else "weighted by their lending"
    notices = [Notice(f"The {subject} {verb} over the lenders in the panel, {manner}.", "note")]
    texts = list(panel.notes)
    if partial := int((present.any(0) & ~whole).sum()):
        texts.append(f"Left out for want of a credit spread: {counted(partial, 'lender-period')}.")
    notices += [Notice(text, "reading") for text in texts] + [Notice(text) for text in panel.doubts]
    if unweighted := int((np.isnan(means[roles[0]]) & whole.any(axis=1)).sum()):
        periods = counted(unweighted, period_word(panel.tables[roles[0]].index))
        notices.append(Notice(f"In {periods} the panel gives no mean, for want of weights."))
    if panel.totals:
        totals = listed([f"'{name}'" for name in panel.totals])
        notices.append(Notice(f"Left out, as a total and not a lender: {totals}.", "reading"))
    parted = listed([f"'{heading}'" for heading in panel.unlike])
    parted = parted and f" (told apart by {parted})"
    if pooled := [counted(count, key) for key, count in panel.pooled.items() if count > 1]:
        caveat = f"The panel mixes {listed(pooled)}{parted}, all priced with one set of costs."
        text = f"{caveat} Keep one in 'Use my data', or under [panel.where]."
        notices.append(Notice(text, "warning" if "rate" in roles else "note", audience=caveat))
    if "rate" in roles and panel.uneven:
        notices.append(Notice(uneven_quotes(panel)))
    return {role: pd.Series(x, panel.tables[role].index) for role, x in means.items()}, notices
