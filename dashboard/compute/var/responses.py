"""Impulse responses, as arrays [..., horizon, response, shock]. Horizon 0 is the impact."""

from typing import Literal

import numpy as np

Identification = Literal["cholesky", "generalised"]


def impulse_responses(
    slopes: np.ndarray, covariance: np.ndarray, identification: Identification, horizon: int
) -> np.ndarray:
    """Responses to shocks of one standard deviation, for one model or a stack of them.

    A generalised shock j is column j of the covariance over the standard deviation of error j
    (Pesaran and Shin, 1998).
    """
    if identification == "cholesky":
        impact = np.linalg.cholesky(covariance)
    else:
        impact = covariance / np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))[..., None, :]
    size, width = slopes.shape[-2:]
    state = np.zeros((*impact.shape[:-2], width, size))
    state[..., :size, :] = impact
    responses = [impact]
    for _ in range(horizon):
        responses.append(slopes @ state)
        state = np.concatenate([responses[-1], state[..., :-size, :]], axis=-2)
    return np.stack(responses, axis=-3)


def per_point(responses: np.ndarray) -> np.ndarray:
    """Rescaled so that each shock moves its own variable by one point on impact."""
    own = np.diagonal(responses[..., 0, :, :], axis1=-2, axis2=-1)
    return responses / own[..., None, None, :]


def propagate(slopes: np.ndarray, before: np.ndarray, pushes: np.ndarray) -> np.ndarray:
    """y(t) = Σ A_j y(t−j) + pushes(t), after the rows `before`, which are oldest first."""
    state, path = before[::-1].ravel(), []
    for push in pushes:
        path.append(slopes @ state + push)
        state = np.concatenate([path[-1], state[: -len(push)]])
    return np.array(path)
