"""Economic capital: each borrower's loss when its portfolio loses its value at risk.

The paper simulates every default and averages over the few trials at the percentile. Here only
the sector factors are drawn (`draws`). The loss given them is known (`losses`), and inverting its
transform (`inversion`) gives the value at risk v and each E[a borrower's loss | L = v]. These
sum to v.
"""

from contextlib import nullcontext
from dataclasses import dataclass
from threading import BoundedSemaphore

import numpy as np

from dashboard.compute.loans.draws import AIMED_SEVERITY, Aim, Draws, bad_directions, draw
from dashboard.compute.loans.factors import STATES, Factors
from dashboard.compute.loans.losses import MAX_LARGE, TERMS, Losses, Model, Portfolio

BATCHES = 8
"""Independent sets of draws, whose spread gives the simulation error."""
MAX_TRIALS = 32768
_FINER = 4
_MORE = 8
"""Times the trials that are asked for, where sectors have little in common."""
_MANY_TRIALS = 4096
_large_runs = BoundedSemaphore(4)
"""A trial can take 14 kB, so runs of more than `_MANY_TRIALS` take turns across all threads."""


@dataclass(frozen=True)
class Allocation:
    value_at_risk: float
    error: float
    """The standard error of the value at risk, and so of capital."""
    capital: np.ndarray
    """For each borrower, per unit of its loss on default. Times that loss, these sum to capital."""
    errors: np.ndarray


def allocate(
    portfolio: Portfolio,
    factors: Factors,
    confidence: float,
    generator: np.random.Generator,
    *,
    trials: int = 2048,
    by_shortfall: bool = False,
) -> Allocation:
    """Capital, as value at risk less expected loss, and each borrower's part in it.

    `by_shortfall` shares the same capital in proportion to losses beyond the value at risk.
    `confidence` is a fraction, such as 0.999. Amounts are in the portfolio's currency.
    """
    from scipy.special import ndtri

    if not (portfolio.loss @ portfolio.pd > 0):
        return Allocation(0.0, 0.0, *np.zeros((2, len(portfolio.pd))))
    model, tail = Model(portfolio, factors), 1 - confidence
    directions = bad_directions(factors, model.whole[0], -ndtri(tail))
    if len(directions) > 1:
        trials = min(_MORE * trials, MAX_TRIALS)
    with _large_runs if trials > _MANY_TRIALS else nullcontext():
        return _shared(*_simulate(model, directions, tail, trials, generator), tail, by_shortfall)


def _shared(losses: Losses, level: float, tail: float, by_shortfall: bool) -> Allocation:
    loss, pd, window = losses.model.portfolio.loss, losses.model.portfolio.pd, losses.window
    at_level, beyond = window.density(level), window.tail(level)
    density = (losses.batches @ at_level).real
    # To first order, each batch would have put the value at risk this much higher.
    moves = ((losses.batches @ beyond).real - tail) / max(density.mean(), 1e-300)
    rates, deviations = losses.default_rates(at_level)
    value_at_risk = float(loss @ rates)
    if by_shortfall:
        capital = value_at_risk - loss @ pd
        rates, deviations = losses.default_rates(beyond)
        scale = capital / total if (total := loss @ (rates - pd)) > 0 else 0.0
        shares, deviations = scale * (rates - pd), scale * deviations
    else:
        shares = rates - pd
    if size := loss @ np.abs(shares):
        deviations += np.outer(moves - deviations @ loss, shares / size)
    errors = np.sqrt(np.einsum("bn,bn->n", deviations, deviations) / (BATCHES * (BATCHES - 1)))
    return Allocation(value_at_risk, float(moves.std(ddof=1) / BATCHES**0.5), shares, errors)


def _simulate(
    model: Model, directions: np.ndarray, tail: float, trials: int, generator: np.random.Generator
) -> tuple[Losses, float]:
    """The trials' losses, and the level with a chance of `tail` above it."""
    from scipy.special import ndtri

    severity = -ndtri(tail)
    top, span, losses, level = _pilot(model, directions, severity, tail, generator)

    def run(
        around: tuple[float, float], shape: tuple[int, int], aim: Aim | None = None
    ) -> tuple[Losses, float]:
        draws = draw(model.factors, directions, around, shape, generator, aim)
        return _settle(model, draws, top, span, tail)

    if len(directions) == 1:
        return run(_crowding(losses, level), (BATCHES, max(trials // (2 * BATCHES), 8)))

    # Where sectors have little in common, severity says little about the loss. So few trials land
    # at the percentile that even their error is understated. Move each one there, and draw more.
    placed = STATES.place(losses.draws.states, np.arange(model.sectors)[:, None])
    mean = placed.read(model.whole[0]).sum(axis=0)
    aim = Aim(model.whole[0], float(mean @ losses.relevance(level)))
    around = _crowding(*run((AIMED_SEVERITY, 0.4), (2, 24), aim))
    strata = trials // (2 * BATCHES * len(directions))
    return run(around, (BATCHES, max(strata, 8)), aim)


def _settle(
    model: Model, draws: Draws, top: float, span: float, tail: float
) -> tuple[Losses, float]:
    """The losses and percentile of these draws, in a window that is high and fine enough."""
    terms = TERMS
    while True:
        losses = Losses(model, draws, top, span, terms)
        level, window = losses.quantile(tail), losses.window
        # If the tail falls by much within the blur, as after one dominant default, the blur shows.
        steep = (losses.batches.mean(axis=0) @ window.density(level)).real * window.blur > tail / 3
        if level >= top:
            top, span = top + span / 2, 1.5 * span
        elif steep and terms == TERMS and len(losses.large) <= MAX_LARGE // _FINER:
            terms *= _FINER
        else:
            return losses, level


def _pilot(
    model: Model,
    directions: np.ndarray,
    severity: float,
    tail: float,
    generator: np.random.Generator,
) -> tuple[float, float, Losses, float]:
    """From a few trials: the top and span of a window, and their losses and percentile."""
    state = (severity + 0.6) * model.factors.root @ directions[0]
    bad = STATES.place(state, np.arange(model.sectors))
    mean, variance = (bad.read(table).sum() for table in model.whole)
    top = span = float(mean + (severity + 1) * np.sqrt(variance))
    smallest = 1e-4 * float(model.portfolio.loss @ model.portfolio.pd)
    draws = draw(model.factors, directions, (severity, 0.4), (2, 32), generator)
    for _ in range(60):
        losses = Losses(model, draws, top, span, TERMS // 2)
        level, window = losses.quantile(tail), losses.window
        if level >= top:
            top, span = top + span, 2 * span
            continue
        before = top - window.lowest
        top = level + max(0.12 * (level - window.lowest), window.blur)
        span = max(top - max(window.lowest, 0), smallest)
        if top - window.lowest > 0.5 * before or span == smallest:
            break
    return top, span, losses, level


def _crowding(losses: Losses, level: float) -> tuple[float, float]:
    """The centre and width of the severities that give a loss of `level`."""
    weights, severity = losses.relevance(level), losses.draws.severity
    centre = float(weights @ severity)
    return centre, max(1.2 * float(weights @ (severity - centre) ** 2) ** 0.5, 0.1)
