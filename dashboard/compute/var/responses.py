"""Impulse responses, as arrays [..., horizon, response, shock]. Horizon 0 is the impact."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from dashboard.compute.var.estimate import Model

Identification = Literal["cholesky", "generalised"] | Sequence[int]
"""Positions, such as (1, 0, 2), mean Cholesky shocks with the series in that order."""


def impact_matrix(covariance: np.ndarray, identification: Identification) -> np.ndarray:
    """What shocks of one standard deviation do on impact.

    A generalised shock j is column j of the covariance over the standard deviation of error j
    (Pesaran and Shin, 1998).
    """
    if identification == "generalised":
        return covariance / np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))[..., None, :]
    if isinstance(identification, str):
        return np.linalg.cholesky(covariance)
    order, back = np.array(identification), np.argsort(identification)
    return np.linalg.cholesky(covariance[..., order[:, None], order])[..., back[:, None], back]


def impulse_responses(model: Model, identification: Identification, horizon: int) -> np.ndarray:
    """Responses to shocks of one standard deviation, for one model or a stack of them.

    They are [..., horizon, response, shock], in the responding series' unit.
    """
    return echoes(model.slopes, impact_matrix(model.covariance, identification), horizon)


def echoes(slopes: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    """Θ(h) = Σ A_j Θ(h − j), from Θ(0) = `impact`."""
    *stack, size, width = slopes.shape
    by_age = oldest_first(slopes)
    rows = np.zeros((*stack, width + horizon * size, impact.shape[-1]))
    rows[..., width - size : width, :] = impact
    for at in range(width, rows.shape[-2], size):
        np.matmul(by_age, rows[..., at - width : at, :], out=rows[..., at : at + size, :])
    return rows[..., width - size :, :].reshape(*stack, horizon + 1, size, -1)


def per_point(responses: np.ndarray) -> np.ndarray:
    """Rescaled so that each shock moves its own variable by one point on impact."""
    own = np.diagonal(responses[..., 0, :, :], axis1=-2, axis2=-1)
    return responses / own[..., None, None, :]


def propagate(slopes: np.ndarray, before: np.ndarray, pushes: np.ndarray) -> np.ndarray:
    """y(t) = Σ A_j y(t−j) + pushes(t) as [..., period, series], after the rows `before`."""
    size, width = slopes.shape[-2:]
    stack, by_age = pushes.shape[:-2], oldest_first(slopes)
    start = np.broadcast_to(before.ravel(), (*stack, width))
    path = np.concatenate([start, pushes.reshape(*stack, -1)], axis=-1, dtype=float)
    for at in range(width, path.shape[-1], size):
        path[..., at : at + size] += np.matvec(by_age, path[..., at - width : at])
    return path[..., width:].reshape(pushes.shape)


def oldest_first(slopes: np.ndarray) -> np.ndarray:
    """[A_p … A_1], which multiplies the last p rows of a path as they lie in memory."""
    *stack, size, _ = slopes.shape
    return np.ascontiguousarray(slopes.reshape(*stack, size, -1, size)[..., ::-1, :]).reshape(
        slopes.shape
    )
