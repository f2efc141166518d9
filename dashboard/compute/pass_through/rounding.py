"""How far a published model's results can move within the rounding of its coefficients."""

from itertools import product

import numpy as np

from dashboard.compute.pass_through.model import Coefficients, ErrorCorrection


def rounding_corners(model: ErrorCorrection, decimals: int = 2) -> Coefficients:
    """Every model with each coefficient at one end or the other of what rounds to it.

    A path is all but linear in each coefficient over so short a span, so its extremes are among
    these. Pass the result to `simulate`.
    """
    terms = [term for term in model.estimates if term != "crisis"]
    errors = np.array(list(product((-0.5, 0.5), repeat=len(terms)))) / 10**decimals
    b = {term: model.estimates[term] + error for term, error in zip(terms, errors.T, strict=True)}
    return b | {"hibor": -b["adjustment"] * b["long_run"]}
