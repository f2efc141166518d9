"""The net interest margin, in per cent of loans, as four spreads that sum to it.

Button, Pezzini and Rossiter (2010) describe the endowment and back-book effects but give no
formula. With policy rate p and deposit share d, ours is

    margin = existing − d × deposit − (1 − d) × wholesale
           = (existing − new) + (new − p) + d (p − deposit) + (1 − d)(p − wholesale).
"""

from collections.abc import Mapping

import numpy as np


def margin_parts(rates: Mapping[str, np.ndarray], deposit_share: float) -> dict[str, np.ndarray]:
    """From the rates existing, new, policy, deposit and wholesale, and a share in per cent."""
    share, policy = deposit_share / 100, rates["policy"]
    parts = {
        "endowment": share * (policy - rates["deposit"]),
        "back_book": rates["existing"] - rates["new"],
        "new_lending_spread": rates["new"] - policy,
        "wholesale_funding": (1 - share) * (policy - rates["wholesale"]),
    }
    return parts | {"margin": np.sum(list(parts.values()), axis=0)}
