"""A scenario run through a market's models: the paths of the rates, and the margins along them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.analyses.margins.market import Market
from dashboard.analyses.margins.settings import (
    BOOKS,
    CAPPED_TERMS,
    COSTS,
    DEPOSIT_RATES,
    DISCOUNTS,
    Settings,
)
from dashboard.analyses.margins.terms import Terms, terms_of
from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import net_margin_bp, simulate
from dashboard.compute.pass_through.mortgage import capped_legs, rebate_cost_bp
from dashboard.compute.pass_through.uncertainty import Draws, draw
from dashboard.compute.statistics import central_band
from dashboard.library.views import View
from dashboard.reports.wording import bp, format_number, when
from dashboard.work.cache import memoize

Paths = Mapping[str, np.ndarray]
"""Rates in per cent, with months along the last axis, which ends at the horizon."""
Key = tuple[str, str]
"""A book, and its source of funding."""

_LARGEST_RATE = 1000
_NEITHER, _BOTH = 0, 3


@dataclass(frozen=True)
class Outlook:
    market: Market
    settings: Settings
    view: View | None = None
    """For its economy, and the defaults that it confirms."""

    @property
    def libor_change_bp(self) -> float:
        """By the end of its move, or of its path within the horizon."""
        if self.settings.libor_path_bp:
            return float(self._libor_path_bp()[-1])
        return self.settings.libor_change_bp

    @property
    def target_bp(self) -> float:
        given = self.settings.premium_target_bp
        return self.market.premium_bp["mean"] if given is None else given

    @cached_property
    def months(self) -> np.ndarray:
        return np.arange(self.settings.months + 1)

    @property
    def move_months(self) -> int:
        return min(self.settings.move_months or self.settings.months, self.settings.months)

    @cached_property
    def description(self) -> str:
        market = self.market
        target = bp(self.target_bp)
        if self.settings.premium_target_bp is None and market.rates.premium_bp is not None:
            target = f"its mean since {market.rates.premium_bp.index[0].year}, {target}"
        return (
            f"from {when(market.month)}, with {market.names.the('libor')} "
            f"{bp(self.libor_change_bp, signed=True)} and the premium going from "
            f"{format_number(market.premium_bp['current'])} to {target}"
        )

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self.market, self.settings)

    @cached_property
    def borrowed(self) -> list[str]:
        """The settings whose defaults nobody has stated, confirmed or observed for this market."""
        own = {*self.settings.model_fields_set, *self.terms.observed}
        own.update(self.view.confirmed if self.view else ())
        if self.market.names["hibor"] == "HIBOR" and self.market.month.year in (2004, 2005):
            own.update(DISCOUNTS, COSTS)  # the paper's own time and place
        return [name for name in Settings.borrowed if name not in own]

    def pricing_of(self, book: str) -> list[str]:
        """The settings that price a book."""
        s = self.settings
        if book == "new":
            return list(CAPPED_TERMS) if s.product == "capped" else ["new_discount_bp"]
        discounted = ["portfolio_discount_bp"] * (s.capped_share < 100)
        return [*discounted, *(CAPPED_TERMS if s.capped_share else ())]

    @cached_property
    def priced(self) -> list[str]:
        """The books whose level of margin may be quoted, since today's pricing is known."""
        return [
            book
            for book in BOOKS
            if book in self.terms.observed.values()
            or set(self.pricing_of(book)).isdisjoint(self.borrowed)
        ]

    @cached_property
    def posted(self) -> list[str]:
        """The deposit rates that are not counted as a cost of funds."""
        return [] if self.settings.deposits_paid else self.market.posted

    @property
    def typed_composite(self) -> bool:
        typed = self.settings.composite_rate is not None
        return typed and "composite_rate" not in self.market.models

    @property
    def composite_pass_through(self) -> float:
        """Of a typed composite rate, in per cent. By default it keeps its ratio to HIBOR."""
        s, hibor = self.settings, self.market.levels["hibor"][-1]
        if s.composite_pass_through is not None:
            return s.composite_pass_through
        return float(np.clip(100 * (s.composite_rate or 0) / hibor, 0, 100)) if hibor > 0 else 100

    @cached_property
    def paths(self) -> Paths:
        return self._pick(_BOTH)

    @cached_property
    def no_shock(self) -> Paths:
        return self._pick(_NEITHER)

    @cached_property
    def _cases(self) -> Paths:
        """One run for all four: neither shock, LIBOR alone, the premium alone, and both."""
        premiums = np.repeat([self.market.premium_bp["current"], self.target_bp], 2)
        cases = self.run(premium_bp=premiums, libor_share=np.array([[0], [1], [0], [1]]))
        for role in self.market.models:
            if not np.abs(cases[role][_BOTH]).max() < _LARGEST_RATE:
                raise InputError(
                    f"The model of {self.market.names.the(role)} explodes: its path passes "
                    f"{_LARGEST_RATE:,}%. Choose another period, fewer lags or a shorter horizon."
                )
        return cases

    def _pick(self, case: int) -> Paths:
        return {role: x[case] for role, x in self._cases.items()}

    def run(
        self,
        libor_bp: Any = None,
        premium_bp: Any = None,
        libor_share: Any = 1,
        draws: Mapping[str, Draws] | None = None,
    ) -> Paths:
        """The paths with another change in LIBOR or target for the premium, or arrays of them."""
        settings, history = self.settings, self.market.levels
        ramp = np.minimum(self.months / self.move_months, 1)

        def ramped(moves: Any) -> np.ndarray:
            # Transposed, so that each month's values lie together, as `simulate` likes them.
            return np.multiply.outer(ramp, np.transpose(moves)).T

        own = self._libor_path_bp() if settings.libor_path_bp else self.libor_change_bp * ramp
        if libor_bp is not None:
            own = own + ramped(libor_bp - self.libor_change_bp)
        start = self.market.premium_bp["current"]
        target = self.target_bp if premium_bp is None else premium_bp
        libor = history["libor"][-1] + own / 100 * libor_share
        premium = (start + ramped(target - start)) / 100
        drivers = np.broadcast_arrays(libor, premium, libor + premium)
        paths = dict(zip(("libor", "premium", "hibor"), drivers, strict=True))
        for role, model in self.market.models.items():
            paths[role] = simulate(
                draws[role].coefficients if draws else model,
                history[role],
                libor,
                premium,
                draws[role].shocks if draws else None,
                None if role == "lending_rate" else settings.deposit_floor,
            )
        if self.typed_composite:
            moved = (paths["hibor"] - paths["hibor"][..., :1]) * self.composite_pass_through / 100
            floor = -np.inf if settings.deposit_floor is None else settings.deposit_floor
            paths["composite_rate"] = np.maximum(settings.composite_rate + moved, floor)
        return paths

    @cached_property
    def mixes(self) -> dict[str, dict[str, float]]:
        """Each source of funding that this market has, as shares of the rates that it costs."""
        pure = {"time_deposits": DEPOSIT_RATES[0], "deposit_mix": DEPOSIT_RATES[1]}
        mixes = {"hibor": {"hibor": 1.0}}
        mixes |= {name: {role: 1.0} for name, role in pure.items() if role in self.market.models}
        if self.typed_composite or "composite_rate" in self.market.models:
            mixes = {name: mix for name, mix in mixes.items() if mix.keys().isdisjoint(self.posted)}
            # The composite rate already holds interbank funds, in the system's share.
            return mixes | {name: {"composite_rate": 1.0} for name in ("composite", "own_mix")}
        if deposits := [role for role in DEPOSIT_RATES if role in self.market.models]:
            interbank = self.settings.interbank_share / 100
            timed = self.settings.time_deposit_share / 100
            shares = [timed, 1 - timed] if len(deposits) == 2 else [1.0]
            mixes["own_mix"] = {"hibor": interbank} | {
                role: (1 - interbank) * share for role, share in zip(deposits, shares, strict=True)
            }
        return mixes

    @property
    def keys(self) -> list[Key]:
        return [(book, funding) for book in BOOKS for funding in self.mixes]

    def on_posted_rate(self, funding: str) -> bool:
        return any(self.mixes[funding].get(role) for role in self.posted)

    @cached_property
    def sources(self) -> list[str]:
        """Those that are shown: one that costs a posted rate is not, unless it is picked out."""
        return [x for x in self.mixes if x == self.focus[1] or not self.on_posted_rate(x)]

    @property
    def shown(self) -> list[Key]:
        return [(book, funding) for book in BOOKS for funding in self.sources]

    @property
    def whole_book(self) -> Key:
        """The margin that best stands for a bank's mortgages as a whole."""
        usable = "own_mix" in self.mixes and not self.on_posted_rate("own_mix")
        return "portfolio", "own_mix" if usable else "hibor"

    @property
    def key_columns(self) -> dict[str, Any]:
        """The first two columns of a table with a row for each margin."""
        books, sources = zip(*self.keys, strict=True)
        return {"book": books, "funding": sources}

    @property
    def focus(self) -> Key:
        """The margin that the settings pick out."""
        if self.settings.funding not in self.mixes:
            if self.posted and "composite" in self.mixes:
                return self.settings.book, "composite"
            raise InputError("This view has no deposit rate for that funding.", "funding")
        return self.settings.book, self.settings.funding

    def legs(self, paths: Paths) -> tuple[np.ndarray, np.ndarray]:
        """The capped product's rate linked to HIBOR, and its cap."""
        spread, discount = (self.terms.bp[name] for name in CAPPED_TERMS)
        return capped_legs(paths["hibor"], paths["lending_rate"], spread, discount)

    def mortgage_rate(self, book: str, paths: Paths) -> np.ndarray:
        """What a book earns, after the rebate that is being written off."""
        s, discount = self.settings, self.terms.bp[f"{book}_discount_bp"]
        if book == "new":
            capped = float(s.product == "capped")
            rebate = rebate_cost_bp(s.cash_rebate, s.rebate_years, s.months)
            rebate = rebate[-paths["hibor"].shape[-1] :]
        else:
            capped, rebate = s.capped_share / 100, np.zeros(1)
        rate = (1 - capped) * (paths["lending_rate"] - discount / 100) - rebate / 100
        return rate + capped * np.minimum(*self.legs(paths)) if capped else rate

    def funding_cost(self, funding: str, paths: Paths) -> np.ndarray:
        """Interest, plus the cost of acquiring the share that is deposits."""
        interest = sum(share * paths[role] for role, share in self.mixes[funding].items())
        return (
            np.asarray(interest)
            + self.deposit_share(funding) * self.settings.acquiring_cost_bp / 100
        )

    def deposit_share(self, funding: str) -> float:
        """As a fraction."""
        own = self.settings.interbank_share / 100
        return 1 - {"hibor": 1.0, "own_mix": own}.get(funding, 0.0)

    def margin(self, key: Key, paths: Paths | None = None) -> np.ndarray:
        """The net margin in basis points."""
        paths = paths or self.paths
        costs = self.settings.operating_cost_bp + self.settings.credit_cost_bp
        earned, paid = self.mortgage_rate(key[0], paths), self.funding_cost(key[1], paths)
        return net_margin_bp(earned, paid, costs)

    @cached_property
    def margins(self) -> dict[Key, np.ndarray]:
        return {key: x[_BOTH] for key, x in self._case_margins.items()}

    @cached_property
    def _case_margins(self) -> dict[Key, np.ndarray]:
        return {key: self.margin(key, self._cases) for key in self.keys}

    def at_horizon(self, paths: Paths) -> np.ndarray:
        """Each margin in the last month of many paths, with `keys` along the first axis."""
        last = {role: x[..., -1:] for role, x in paths.items()}
        return np.array([self.margin(key, last)[..., 0] for key in self.keys])

    def causes(self) -> dict[str, Any]:
        """Each change in margin as drift, LIBOR and premium, which sum to it.

        A cap or a floor makes a shock's effect depend on whether the other came first, so each is
        the mean of the two orders.
        """
        neither, libor, premium, both = np.transpose(
            [x[:, -1] for x in self._case_margins.values()]
        )
        now = np.array([path[0] for path in self.margins.values()])
        return self.key_columns | {
            "current_bp": now,
            "drift_bp": neither - now,
            "libor_bp": (libor - neither + both - premium) / 2,
            "premium_bp": (premium - neither + both - libor) / 2,
            "net_bp": both,
        }

    def effects_bp(
        self, targets_bp: np.ndarray, paths: Paths | None = None
    ) -> dict[str, dict[str, np.ndarray]]:
        """The rows of the paper's Table 1, by effect and rate, for each target of the premium.

        `paths` are those targets' own, if they have been run already.
        """
        libor, premium = self.libor_change_bp, targets_bp - self.market.premium_bp["current"]
        paths = paths or self.run(premium_bp=targets_bp)
        one_for_one = {"libor": 1.0, "premium": 1.0, "long_run": 1.0}
        models = {role: model.estimates for role, model in self.market.models.items()}
        models = {"lending_rate": models["lending_rate"], "hibor": one_for_one} | models
        total = {role: 100 * (paths[role][:, -1] - paths[role][:, 0]) for role in models}
        return {
            "short_term": {
                x: b["libor"] * libor + b["premium"] * premium for x, b in models.items()
            },
            "long_term": {x: b["long_run"] * (libor + premium) for x, b in models.items()},
            "cumulative": total,
            "spread": {x: total["lending_rate"] - total[x] for x in models if x != "lending_rate"},
        }

    @cached_property
    def simulated(self) -> Paths:
        """An estimated model's paths, for every draw of its coefficients and errors."""
        s = self.settings
        return self.run(draws=_draws(self.market, s.months, s.draws, s.seed))

    def band(self, margins: np.ndarray) -> np.ndarray:
        """The lower edge, then the upper, of margins that have the draws along the first axis."""
        return central_band(margins, self.settings.level)

    @cached_property
    def simulated_ends(self) -> np.ndarray:
        """Margins at the horizon: `keys` by draws."""
        return self.at_horizon(self.simulated)

    @cached_property
    def chances_negative(self) -> dict[Key, float]:
        """In per cent, at the horizon."""
        chances = 100 * (self.simulated_ends < 0).mean(axis=1)
        return dict(zip(self.keys, chances.tolist(), strict=True))

    def _libor_path_bp(self) -> np.ndarray:
        by_quarter = (0, *self.settings.libor_path_bp)
        return np.interp(self.months, 3 * np.arange(len(by_quarter)), by_quarter)


@memoize(2)
def _draws(market: Market, months: int, draws: int, seed: int) -> dict[str, Draws]:
    return draw(market.models, months, draws, np.random.default_rng(seed))
