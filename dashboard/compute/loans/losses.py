"""A portfolio's loss, given the sector factors Z.

Borrowers are then independent, so the loss has a known Laplace transform:

    F(s | Z) = exp(−s μ + s² σ² / 2) × Π (1 − p(Z) + p(Z) exp(−s e))

The product runs over the large borrowers, each losing e on default, and is exact. The many small
ones and the pools add up to a normal variable with mean μ(Z) and variance σ²(Z).
"""

from dataclasses import dataclass

import numpy as np

from dashboard.compute.loans.draws import Draws
from dashboard.compute.loans.factors import STATES, THRESHOLDS, Axis, Factors
from dashboard.compute.loans.inversion import MARGIN, Window

TERMS = 64
"""Of the inversion, as a rule. The next two limits shrink in proportion when there are more."""
MAX_LARGE = 1000
_LARGE = 0.02
"""A borrower is large if its default would cost more than this share of the window."""
_COARSE = Axis(-4.0, 1 / 3, 34)
"""The states at which the large borrowers' transforms are worked out."""


@dataclass(frozen=True)
class Portfolio:
    """An element for each borrower, all of whose loans default together."""

    loss: np.ndarray
    """Exposure × LGD."""
    pd: np.ndarray
    sector: np.ndarray
    pool: np.ndarray
    """A pool has no risk of its own: it loses exactly its default rate."""


class Model:
    """A portfolio placed on the table of default rates, so that a trial costs nothing per loan."""

    def __init__(self, portfolio: Portfolio, factors: Factors) -> None:
        from scipy.special import ndtr, ndtri

        self.portfolio, self.factors = portfolio, factors
        self.sectors = len(factors.loadings)
        self.threshold = ndtri(portfolio.pd)
        self.placed = THRESHOLDS.place(self.threshold, portfolio.sector)
        # Interpolation would overstate each PD a little; this restores the expected loss exactly.
        self.correction = portfolio.pd / self.placed.read(
            np.tile(ndtr(THRESHOLDS.nodes), self.sectors)
        )
        self.lumps = np.where(portfolio.pool | (portfolio.pd == 0), 0, portfolio.loss)
        """The losses that come all at once."""
        self.whole = self.moments(np.array([], int))

    def moments(self, large: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By sector and state, the mean and variance of the loss on all but the `large`."""
        weights = self.portfolio.loss * self.correction
        weights[large] = 0

        def by_state(weights: np.ndarray, table: np.ndarray) -> np.ndarray:
            binned = self.placed.spread(weights, self.sectors * THRESHOLDS.count)
            return (binned.reshape(self.sectors, 1, -1) @ table).ravel()

        return (
            by_state(weights, self.factors.rate_table),
            by_state(weights * self.lumps, self.factors.variance_table),
        )

    def large(self, span: float, terms: int) -> np.ndarray:
        """Their positions, in order of sector. Equal borrowers are never split."""
        finer = max(terms // TERMS, 1)
        limit, most = _LARGE * span / finer, MAX_LARGE // finer
        if np.count_nonzero(self.lumps > limit) > most:
            limit = np.partition(self.lumps, -most - 1)[-most - 1]
        rows = np.flatnonzero(self.lumps > limit)
        return rows[np.argsort(self.portfolio.sector[rows], kind="stable")]


class Losses:
    """The transform of the portfolio's loss in each trial, for losses up to `top`."""

    def __init__(self, model: Model, draws: Draws, top: float, span: float, terms: int) -> None:
        self.model, self.draws = model, draws
        self.large = model.large(span, terms)
        placed = STATES.place(draws.states, np.arange(model.sectors)[:, None])
        tables = model.moments(self.large) if len(self.large) else model.whole
        mean, variance = (placed.read(table).sum(axis=0) for table in tables)
        lowest = float((mean - MARGIN * np.sqrt(variance)).min())
        self.window = window = Window(min(lowest, top - span / 4), top, terms)
        self.trials = window.normal(mean, variance)

        # Rounding a state adds to its variance, which shrinking the nodes takes out again.
        nodes = _COARSE.nodes / np.sqrt(1 + _COARSE.step**2 / 12)
        nearest = np.rint((draws.states - _COARSE.first) / _COARSE.step)
        self.nearest = np.clip(nearest, 0, _COARSE.count - 1).astype(np.intp)
        self.groups = []
        sectors = model.portfolio.sector[self.large]
        for sector in np.unique(sectors):
            rows = self.large[sectors == sector]
            rate = model.factors.default_rate(model.threshold[rows, None], nodes, sector)
            rate = np.minimum(rate, 1 - 1e-12)[..., None]
            on_default = np.exp(-np.outer(model.lumps[rows], window.nodes))[:, None]
            each = rate * (on_default - 1) + 1
            self.trials *= each.prod(axis=0)[self.nearest[sector]]
            self.groups.append((sector, rows, rate, on_default, each))
        self.trials *= draws.weights.reshape(-1, 1)
        self.batches = self.trials.reshape(len(draws.weights), -1, terms + 1).sum(axis=1)

    def relevance(self, level: float) -> np.ndarray:
        """Each trial's share in the density of the loss at `level`."""
        weights = np.maximum((self.trials @ self.window.density(level)).real, 1e-300)
        return weights / weights.sum()

    def quantile(self, tail: float) -> float:
        return self.window.quantile(self.batches.mean(axis=0), tail)

    def default_rates(self, kernel: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each borrower's default rate given the event that `kernel` measures.

        With it comes each batch's departure from that rate.
        """
        from scipy.sparse import csc_array

        model, (batches, size) = self.model, self.draws.weights.shape
        trial = np.arange(batches * size + 1)
        batch = trial[:-1] // size
        rows = np.arange(model.sectors)[:, None] * batches + batch
        placed = STATES.place(self.draws.states, rows)

        def by_borrower(weights: np.ndarray, table: np.ndarray) -> np.ndarray:
            binned = placed.spread(weights, model.sectors * batches * STATES.count)
            rates = binned.reshape(model.sectors, batches, -1) @ table.transpose(0, 2, 1)
            return model.placed.read(rates.transpose(1, 0, 2).reshape(batches, -1))

        # A small default moves the loss by e, which to first order multiplies F by 1 − s e (1 − p).
        event = (self.trials @ kernel).real
        slope = -(self.trials @ (kernel * self.window.nodes)).real
        joint = by_borrower(event, model.factors.rate_table)
        joint += by_borrower(slope, model.factors.variance_table) * model.lumps
        joint *= model.correction
        for sector, large, rate, on_default, each in self.groups:
            cells = batch * _COARSE.count + self.nearest[sector]
            shape = (batches * _COARSE.count, len(batch))
            binned = csc_array((np.ones(len(batch)), cells, trial), shape) @ self.trials
            swapped = (rate * (on_default * kernel) / each).reshape(len(large), -1)
            joint[:, large] = (binned.reshape(batches, -1) @ swapped.T).real

        events = event.reshape(batches, -1).sum(axis=1)
        joint /= events.mean()
        rates = joint.mean(axis=0)
        joint -= np.outer(events / events.mean(), rates)
        return np.clip(rates, 0, 1), joint
