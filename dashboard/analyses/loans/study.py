"""The selected loans with their returns, which is what every tab describes."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.loans.disclosure import Publishable, without_dominant
from dashboard.analyses.loans.inputs import Inputs, open_inputs
from dashboard.analyses.loans.pricing import Priced, price
from dashboard.analyses.loans.selection import Selection, select
from dashboard.analyses.loans.settings import Settings
from dashboard.analyses.shocks import shocks_in_words
from dashboard.compute.disclosure import Rules, Slices
from dashboard.compute.loans.rates import Rates, break_even_rates
from dashboard.compute.loans.returns import Returns, equity_return, quantiles
from dashboard.compute.loans.tasks import Progress
from dashboard.library.dataset import Dataset
from dashboard.library.loans.paper import published
from dashboard.library.view_registry import find_view
from dashboard.library.views import View
from dashboard.reports.confidential import redact_errors
from dashboard.reports.wording import amount, counted, per_cent, when
from dashboard.work import jobs

PARTS = ("net_interest", "fees", "expected_loss", "operating_costs", "capital_cost")
COLOURS = {"exposure": "blue", "exposure_maturity": "navy"}
WEIGHTING_NOTE = (
    "The short run weights loans by amount. The long run weights them by amount times average "
    "life, as in the book of a bank that kept lending this way."
)
COMPOUNDING_NOTE = (
    "Net interest is compounded to a yearly rate, so it can exceed the quoted rate less the cost "
    "of funds."
)
_DEMO_SECONDS = 8


@dataclass(frozen=True)
class Study:
    inputs: Inputs
    priced: Priced
    selection: Selection

    @property
    def settings(self) -> Settings:
        return self.inputs.settings

    @property
    def rule(self) -> Rules | None:
        return self.selection.filters.rule

    @property
    def publishable(self) -> Publishable | None:
        return self.selection.publishable

    @property
    def loans(self) -> pd.DataFrame:
        return self.selection.loans

    @property
    def weights(self) -> dict[str, np.ndarray]:
        return self.selection.weights

    def across(self, dimension: str) -> "Study":
        """With this dimension's own filter lifted, so that its chart still shows every group."""
        if dimension not in self.selection.masks:
            return self
        return replace(self, selection=self.selection.without(dimension))

    def mean_ratio(self, name: str) -> float:
        """`fee_ratio` or `cost_ratio`, in per cent, before the user moves it."""
        ratios = self.priced.terms.ratios
        return float(ratios[name].mean()) if ratios else published()["statistics"][name][0]

    def ratios(self, name: str) -> np.ndarray:
        """In per cent, for each bank and quarter of the file, and last for any other."""
        mean = self.mean_ratio(name)
        ratios = np.append(self.priced.terms.ratios.get(name, []), mean)
        if (wanted := getattr(self.settings, name)) is None:
            return ratios
        return ratios / mean * wanted if mean else ratios + wanted

    def returns_of(self, loans: pd.DataFrame | Mapping[str, np.ndarray]) -> Returns:
        """In per cent."""
        row = np.asarray(loans["ratio_row"]) if "ratio_row" in loans else -1
        given = ("amount", "average_maturity", "net_interest", "expected_loss", "capital")
        return Returns(
            **{name: np.asarray(loans[name]) for name in given},
            fee_ratio=(self.ratios("fee_ratio") / 100)[row],
            cost_ratio=(self.ratios("cost_ratio") / 100)[row],
            cost_of_equity=self.settings.cost_of_equity / 100,
        )

    @cached_property
    def returns(self) -> Returns:
        return self.returns_of(self.selection.numbers)

    @cached_property
    def summary(self) -> dict[str, dict[str, float]]:
        """By weighting."""
        return {key: self.averages(weights) for key, weights in self.weights.items()}

    def both(self, name: str) -> list[float]:
        """A figure of the summary in the short run and in the long run."""
        return [averages[name] for averages in self.summary.values()]

    def averages(self, weights: np.ndarray) -> dict[str, float]:
        returns = self.returns
        excess, capital = weights @ returns.excess_return, weights @ returns.capital
        parts = {f"{name}_bp": 100 * (weights @ getattr(returns, name)) for name in PARTS}
        costs = parts["operating_costs_bp"]
        return {
            "excess_return_bp": 100 * excess,
            "equity_return": 100 * float(equity_return(excess, capital, returns.cost_of_equity)),
            "underpriced_share": 100 * (weights @ (returns.excess_return < 0)),
            **parts,
            "capital": capital,
            "break_even_cost_cut": -10_000 * excess / costs if costs > 0 else np.nan,
        }

    def break_even(self, loans: pd.DataFrame, progress: Progress | None = None) -> np.ndarray:
        """The rate, or a floating loan's spread, in per cent."""
        returns = self.returns_of(loans)
        return 100 * break_even_rates(
            self.priced.book.take(loans["position"].to_numpy()),
            Rates(
                returns.net_interest / 100, returns.expected_loss / 100, returns.average_maturity
            ),
            np.broadcast_to(returns.kept, len(loans)),
            returns.capital_cost / 100,
            progress,
        )

    @cached_property
    def borrowed(self) -> list[str]:
        """The settings that the excess return rests on, and that are still placeholders."""
        settings, inputs = self.settings, self.inputs
        own_funding = inputs.transfer_prices or "deposit_rates" in inputs.files
        lacking = {
            "assumptions": self.priced.terms.assumed.placeholders,
            "curve": not (settings.curve or settings.curve_file)
            and (not own_funding or self.priced.book.contracts.floating.any()),
            "fee_ratio": settings.fee_ratio is None and not settings.ratios,
            "cost_ratio": settings.cost_ratio is None and not settings.ratios,
        }
        return [name for name, lacks in lacking.items() if lacks and name not in inputs.confirmed]

    @property
    def borrowed_for_capital(self) -> list[str]:
        """Those behind the capital charge alone, which a title names and does not wait for."""
        economic = self.priced.portfolios is not None and not self.settings.loading_file
        stated = (*self.settings.model_fields_set, *self.inputs.confirmed)
        return [x for x in ("cost_of_equity", *["loading"] * economic) if x not in stated]

    @property
    def currency(self) -> str:
        """Empty if it is not known, or there are several."""
        found = self.priced.tape.currencies
        return self.settings.currency or (found[0] if len(found) == 1 else "")

    def money(self, value: float) -> str:
        """USD 1.2m, or £1.2m, from a sum in the tape's own units."""
        gap = " " * self.currency[-1:].isalpha()
        return f"{self.currency}{gap}{amount(value * self.priced.tape.multiple)}"

    @cached_property
    def span(self) -> str:
        first, last = self.selection.months
        return when(first) if first == last else f"{when(first)} to {when(last)}"

    @cached_property
    def sample(self) -> str:
        """The end of a subtitle. It carries what a slide must not lose: filters and assumptions."""
        only = self.selection.in_words and f"; only {self.selection.in_words}"
        return f"{counted(len(self.loans), 'loan')}, {self.span}{only}{self._caveats}"

    @property
    def shocks(self) -> dict[str, str]:
        given = self.settings
        return shocks_in_words(given.pd_multiplier, given.funding_shift_bp, given.curve_shift_bp)

    @property
    def _caveats(self) -> str:
        assumed = " and ".join(map(str.upper, self.priced.terms.assumed.risks))
        dominant = self.priced.dominant
        caveats = (
            dominant and f"without {counted(dominant, 'dominant borrower')}",
            assumed and f"assumed {assumed}",
            *self.shocks.values(),
        )
        return "".join(f"; {caveat}" for caveat in caveats if caveat)


def study_of(view: View, settings: Settings, data: Dataset) -> Study:
    inputs = open_inputs(view, settings, data)
    with redact_errors(settings.confidential, "The tape"):
        priced = _price(view, inputs)
        if rules := settings.rules:
            priced = without_dominant(priced, rules)
        return Study(inputs, priced, select(priced, view, settings, inputs.source.digest))


def _price(view: View, inputs: Inputs) -> Priced:
    """The demo as it comes takes about a second, once, which is better waited for than shown as
    an empty page."""
    deadline = time.monotonic() + _DEMO_SECONDS
    while True:
        try:
            return price(inputs)
        except jobs.Pending:
            demo = view.origin == "bundled" and view.settings == find_view(view.name).settings
            if not demo or time.monotonic() > deadline:
                raise


def percentiles(
    selection: Selection,
    values: np.ndarray,
    weights: np.ndarray,
    levels: list[float],
    rows: np.ndarray | None = None,
) -> np.ndarray:
    """Of the selected loans, or some `rows` of them. In confidential mode each is a mean of the
    loans round it, or NaN."""
    if rows is not None:
        values, weights = values[rows], weights[rows]
    if (allowed := selection.publishable) is None:
        return quantiles(values, weights, levels)
    records = allowed.described if rows is None else allowed.described.take(rows)
    return Slices(values, weights, records, allowed.rules).percentiles(levels)


def portion(share: float) -> str:
    """A share in whole per cent that never rounds some to none, or most to all."""
    if 1e-9 < share < 0.5 or 99.5 <= share < 100 - 1e-9:
        return "<1%" if share < 1 else ">99%"
    return per_cent(share, 0)
