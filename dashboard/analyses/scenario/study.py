"""One scenario, passed from model to model. Each step runs when its result is first asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from dashboard.analyses.margins.study import Outlook
from dashboard.analyses.scenario.economy import Economy
from dashboard.analyses.scenario.models import TAPE_SETTINGS, Models
from dashboard.analyses.scenario.settings import PATHS, Settings
from dashboard.analyses.scenario.shocks import Shocks
from dashboard.analyses.scenario.totals import Totals
from dashboard.compute import scenario as links
from dashboard.compute.errors import InputError
from dashboard.library.views import View
from dashboard.reports.model import Notice

T = TypeVar("T")
Signals = Mapping[str, float]
_WHOLESALE_SHARE = 25.0


class Pair(NamedTuple):
    """One result over time."""

    no_shock: np.ndarray
    scenario: np.ndarray

    @property
    def effect(self) -> np.ndarray:
        return self.scenario - self.no_shock

    @property
    def furthest(self) -> int:
        """The position of the largest effect, of either sign."""
        return int(np.abs(self.effect).argmax())


@dataclass(frozen=True)
class Passed:
    """What new lending is given, as a mean over the quarters on which it is priced."""

    pd_multiplier: float
    market_bp: float
    """The move in market rates: the policy rate and the premium."""
    spread_bp: float
    tracked_bp: float
    """How far the rates on new loans move with the market, with no repricing."""

    @property
    def funding_shift_bp(self) -> float:
        """The rise in funding costs that the rates on new loans do not follow."""
        return self.market_bp - self.tracked_bp + self.spread_bp

    @property
    def shocks_lending(self) -> bool:
        return (self.pd_multiplier, self.funding_shift_bp) != (1, 0)


@dataclass(eq=False)
class Chain:
    view: View
    settings: Settings
    models: Models
    economy: Economy | None
    totals: Totals
    shocks: Shocks
    problems: dict[str, Notice] = field(default_factory=dict)
    """What went wrong in the steps that have run so far."""
    _signals: dict[str, tuple[Signals, Signals] | None] = field(default_factory=dict, repr=False)

    @cached_property
    def levels(self) -> np.ndarray | None:
        """The VAR's series in the scenario: [period, series], in its own periods and units."""
        if (economy := self.economy) is None:
            return None
        return self._try("stress", lambda: economy.forecast(self.shocks.paths))

    @cached_property
    def forecast(self) -> Mapping[str, np.ndarray] | None:
        """The same by quarter and name."""
        if self.economy is None or self.levels is None:
            return None
        return self.economy.quarterly(self.levels)

    @cached_property
    def deviations(self) -> dict[str, np.ndarray]:
        """The gap and the rate in every quarter. Where no VAR fills a path in, it holds."""
        paths, economy = {}, self.economy
        for key in PATHS:
            given = self.shocks.paths[key]
            if economy and self.forecast is not None and (name := economy.series.get(key)):
                filled = economy.as_path(name, self.forecast[name] - economy.baseline[name])
                given = np.where(np.isnan(given), filled, given)
            paths[key] = links.held(given)
        return paths

    @cached_property
    def conversions(self) -> list[str]:
        """Which of `potential_growth` and `okun` the paths go through."""
        economy, file, s = self.economy, self.shocks.file, self.settings
        found = ["potential_growth"] * bool(file and file.needs_potential)
        if economy is None or (slack := economy.series.get("gap")) is None:
            return found
        given = "gap"
        if file and slack in file.uses:
            column = file.projection.variables.get(file.uses[slack].column)
            given = column.subject if column else economy.slack.subject
        elif s.preset == "episode" or slack in self.view.path:
            given = economy.slack.subject
        converted = (given == "unemployment") != (economy.slack.subject == "unemployment")
        return found + ["okun"] * bool(converted and np.nan_to_num(self.shocks.paths["gap"]).any())

    @cached_property
    def borrowed(self) -> list[str]:
        """The settings that this result rests on, and that nobody has stated or confirmed."""
        funding = ["wholesale_share"] * (not self.share_is_known) + ["refinancing_months"]
        counts = self.profit is not None and self.spread_cost_bp.any()
        used = [*self.conversions, *(funding if counts else ())]
        return [name for name in used if not self.view.states(name)]

    @cached_property
    def write_offs(self) -> Pair | None:
        """The VAR's first series by quarter."""
        if self.economy is None or self.forecast is None:
            return None
        name = self.economy.first
        return Pair(self.economy.baseline[name], self.forecast[name])

    @property
    def write_off_scale(self) -> float | None:
        """None if the first series is something else, which the user has not converted."""
        if self.settings.write_off_scale is not None:
            return self.settings.write_off_scale
        return self.economy.losses.a_year if self.economy and self.economy.losses else None

    @cached_property
    def window(self) -> slice:
        """The quarters on which new loans are priced."""
        if self.write_offs is None or self.settings.pricing_window == "horizon":
            return slice(None)
        return links.worst_year(self.write_offs.effect)

    @cached_property
    def passed(self) -> Passed:
        s, window, multiplier = self.settings, self.window, 1.0
        if self.write_offs is not None:
            calm, stressed = self.write_offs
            multiplier = links.pd_multiplier(calm[window], stressed[window], s.pd_link / 100)
        if np.isnan(multiplier):
            text = "The baseline has no losses to scale, so default probabilities are unchanged."
            self.problems["multiplier"], multiplier = Notice(text), 1.0
        premium = self.shocks.premium_shift_bp * links.ramp(s.horizon) * s.premium_link / 100
        market = float((self.anchor_path_bp + premium)[window].mean())
        spread = self.shocks.credit_spread_bp * (s.spread_link / 100)
        return Passed(multiplier, market, spread, market * (s.tracking_link / 100))

    @property
    def anchor_path_bp(self) -> np.ndarray:
        return 100 * self.deviations["rate"] * self.settings.policy_link / 100

    def changes(self, page: str) -> dict[str, Any]:
        """The settings that turn a page's view into this scenario."""
        model, months = self.models.present[page], 3 * self.settings.horizon
        if page == "stress":
            return self.economy.changes(self.shocks.paths) if self.economy else {}
        if page == "margins":
            now = model.calm.signals["premium_bp"]
            floor = self.settings.deposit_floor
            return ({} if floor is None else {"deposit_floor": floor}) | {
                "months": months,
                "move_months": min(3 * links.RAMP_QUARTERS, months),
                "libor_path_bp": self.anchor_path_bp.tolist(),
                "premium_target_bp": now + self.shocks.premium_shift_bp,
            }
        changes: dict[str, Any] = dict(TAPE_SETTINGS) if page == "loans" else {}
        if self.passed.shocks_lending:
            own = model.settings
            changes["pd_multiplier"] = own.pd_multiplier * self.passed.pd_multiplier
            changes["funding_shift_bp"] = own.funding_shift_bp + self.passed.funding_shift_bp
        return changes

    def signals(self, page: str, needed: str) -> tuple[Signals, Signals] | None:
        """A lending page's figures with no shock and in the scenario, if they include `needed`."""

        def both() -> tuple[Signals, Signals]:
            model = self.models.present[page]
            calm = model.calm.signals
            if needed not in calm:
                raise InputError("Its view lacks the data for the lenders' costs.")
            return calm, model.signals(self.changes(page)) if self.passed.shocks_lending else calm

        if page not in self._signals:
            self._signals[page] = self._try(page, both)
        return self._signals[page]

    @cached_property
    def outlook(self) -> Outlook:
        """The margins page's own simulation of this scenario."""
        model = self.models.present["margins"]
        changed = model.settings.of(model.view, self.changes("margins"))
        return Outlook(model.market, changed, model.view)

    @cached_property
    def margin_bp(self) -> Pair | None:
        """The existing book's margin from month 0."""

        def both() -> Pair:
            outlook, key = self.outlook, self.outlook.whole_book
            return Pair(outlook.margin(key, outlook.no_shock), outlook.margin(key))

        return self._try("margins", both)

    @property
    def margin_is_priced(self) -> bool:
        """Whether its level may be quoted, and not only its change."""
        return "portfolio" in self.outlook.priced

    @property
    def share_is_known(self) -> bool:
        """Whether a margins view gives the share of wholesale funding as its own."""
        return self.margin_bp is not None and "interbank_share" not in self.outlook.borrowed

    @property
    def wholesale_share(self) -> float:
        if self.settings.wholesale_share is not None:
            return self.settings.wholesale_share
        model = self.models.present.get("margins")
        return model.calm.signals["interbank_share"] if model else _WHOLESALE_SHARE

    @cached_property
    def renewed(self) -> np.ndarray:
        """The share of wholesale funding that has been renewed, from month 0."""
        return links.refinanced(3 * self.settings.horizon, self.settings.refinancing_months)

    @property
    def spread_cost_bp(self) -> np.ndarray:
        """What the credit spread adds to the cost of funding existing loans, from month 0."""
        return self.shocks.credit_spread_bp * self.wholesale_share / 100 * self.renewed

    @cached_property
    def profit(self) -> links.Profit | None:
        """Each loss once: defaults through the VAR, market rates through the margin models."""
        totals, changes = self.totals, {}
        if totals.loans is None or totals.profit is None:
            return None
        if self.write_offs is not None and self.write_off_scale is not None:
            extra = self.write_off_scale * self.write_offs.effect
            changes["credit_losses"] = -links.accrued(totals.loans, extra, 4)
        if self.margin_bp is not None and totals.mortgage_share is not None:
            months = links.monthly_means(self.margin_bp.effect) / 100
            mortgages = totals.loans * totals.mortgage_share / 100
            changes["mortgage_margin"] = links.accrued(mortgages, months, 12)
        cost = links.monthly_means(self.spread_cost_bp) / 100
        changes["credit_spread"] = -links.accrued(totals.loans, cost, 12)
        return links.Profit(totals.profit * self.settings.horizon / 4, changes)

    def _try(self, page: str, step: Callable[[], T]) -> T | None:
        if page not in self.models.present:
            return None
        try:
            return step()
        except InputError as error:
            self.problems[page] = self.models.left_out(page, str(error))
            return None
