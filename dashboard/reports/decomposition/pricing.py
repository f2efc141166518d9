"""A view's loan, priced: the one calculation from which every tab of the page starts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.compute.decomposition.price import Assumptions, Market, decompose, funding_parts
from dashboard.compute.dispersion.quantiles import mean
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.panels import PanelColumns
from dashboard.library.views import View
from dashboard.reports.decomposition.add_ons import add_ons
from dashboard.reports.decomposition.settings import Settings
from dashboard.reports.lending_costs import arrays, cost_notices, market_of
from dashboard.reports.model import Notice
from dashboard.reports.panel_reading import catalogue_of, panel_of, uneven_quotes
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


@dataclass(frozen=True, eq=False)
class Pricing:
    settings: Settings
    data: Dataset
    market: Market
    given: Assumptions
    parts: pd.DataFrame
    """The columns of `decompose`."""
    date: pd.Period
    notices: list[Notice]
    synthetic_add_ons: bool

    @cached_property
    def priced(self) -> pd.PeriodIndex:
        return self.parts.index[self.parts["residual"].notna()]

    @cached_property
    def now(self) -> dict[str, float]:
        """The parts at the date."""
        row = self.parts.to_numpy()[self.parts.index.get_loc(self.date)]
        return dict(zip(self.parts.columns.tolist(), row.tolist(), strict=True))

    @property
    def has_running_costs(self) -> bool:
        return bool(self.given.operating_cost_bp or self.given.fee_income_bp)

    @property
    def leftover(self) -> str:
        """What the column `mark_up` is called: without operating costs or fees, the residual."""
        return "mark-up" if self.has_running_costs else "residual"

    def series(self, role: str) -> pd.Series:
        return self.data.frame([role], self.parts.index)[role]

    def funding(self, base: str) -> pd.DataFrame:
        """Funding as the series `base` and those spreads over it that are not always zero."""
        split = funding_parts(self.market, self.given, self.series(base).to_numpy())
        columns = {base: split.pop("base")}
        columns |= {name: x for name, x in split.items() if np.nan_to_num(x).any()}
        return pd.DataFrame(columns, self.parts.index)

    def subtitle(self, text: str, periods: pd.PeriodIndex | None = None) -> str:
        span = "" if periods is None else f", {sample(periods)}"
        return ". ".join(filter(None, (text + span, self.settings.shock())))


def price(view: View, settings: Settings, data: Dataset) -> Pricing:
    from_panel, notices = _aggregates(view, data)
    roles = [role for role in ("rate", "credit_spread") if role not in from_panel]
    series = data.overlap([*roles, *settings.cost_roles(data)])
    if not from_panel.empty:
        series = series.join(from_panel)
        if (whole := series.dropna().index).empty:
            raise InputError("The lender panel and the series have no period in common.")
        series = series.loc[whole[0] : whole[-1]]

    extra = add_ons(settings)
    given = replace(settings.assumptions(data), add_ons_bp=extra.basis_points)
    market = market_of(series.index, arrays(series), given)
    parts = decompose(series["rate"].to_numpy(), market, given)
    known = ~np.isnan(parts["residual"].to_numpy())
    if not known.any():
        raise InputError(
            "ε cannot be computed in any period: it needs a positive card write-off rate, and a "
            "write-off rate that is not negative.",
            "series.card_write_offs",
        )
    if not known.all():
        lacking = [f"'{role}'" for role in series.columns[series.isna().any()]]
        if (~known & series.notna().all(axis=1)).any():
            lacking.append("positive write-off rates for ε")
        notices.append(
            Notice(
                f"{counted(int((~known).sum()), 'period')} cannot be decomposed, the first in "
                f"{when(parts.index[~known][0])}, for want of {listed(lacking)}. "
                "The chart leaves a gap."
            )
        )
    notices += [*extra.notices, *cost_notices(settings, data)]
    date = data.chosen(settings.date, parts.index[known])
    return Pricing(settings, data, market, given, parts, date, notices, extra.synthetic)


def _aggregates(view: View, data: Dataset) -> tuple[pd.DataFrame, list[Notice]]:
    """The rate and the credit spread that `[series]` lacks, as means over the panel's lenders."""
    if not view.panel:
        return pd.DataFrame(), []
    columns = PanelColumns.of(view.panel)
    roles = [x for x in ("rate", "credit_spread") if x in columns.measures and not data.has(x)]
    if not roles:
        text = "The lender panel is not used: the view has its own series for what it would give."
        return pd.DataFrame(), [Notice(text, "note")]
    unused = dict.fromkeys({"rate", "credit_spread"} - set(roles), "")
    source, columns = data.open(columns.file), columns.model_copy(update=unused)
    catalogue_of(source, columns)  # The slow part, which shows its progress.
    panel = panel_of(source, columns, data.frequency)

    # The rate and the spread must describe the same lenders, or their gap means nothing.
    present = np.array([panel.tables[role].notna().to_numpy() for role in roles])
    weights = panel.tables["weight"].to_numpy() if columns.weight else None
    means = {x: mean(np.where(present.all(0), panel.tables[x], np.nan), weights) for x in roles}
    subject = listed([role.replace("_", " ") for role in roles])
    verb = "are means" if len(roles) > 1 else "is a mean"
    manner = "weighted by their lending" if columns.weight else "which has no weights"
    texts = [f"The {subject} {verb} over the lenders in the panel, {manner}.", *panel.notes]
    if partial := int((present.any(0) & ~present.all(0)).sum()):
        texts.append(f"{counted(partial, 'lender-period')} with no credit spread left out.")
    notices = [Notice(text, "note") for text in texts]
    if pooled := [counted(count, key) for key, count in panel.pooled.items() if count > 1]:
        text = (
            f"The panel mixes {listed(pooled)}, all priced with one set of costs. Keep one in "
            "'Use my data', or under [panel.where]."
        )
        notices.append(Notice(text, "warning" if "rate" in roles else "note"))
    if "rate" in roles and panel.uneven:
        notices.append(Notice(uneven_quotes(panel)))
    return pd.DataFrame(means, panel.tables[roles[0]].index), notices
