"""Figures printed in the papers."""

import tomllib
from functools import cache
from typing import Any

from dashboard.compute.pass_through import ErrorCorrection
from dashboard.resources import DATA


@cache
def hkma() -> dict[str, Any]:
    return tomllib.loads((DATA / "hkma-2005.toml").read_text(encoding="utf-8"))


def hkma_models() -> dict[str, ErrorCorrection]:
    """Table A4, with the standard errors that its t-statistics imply."""
    return {
        role: ErrorCorrection(
            {term: estimate for term, (estimate, _) in terms.items()},
            {term: estimate / t for term, (estimate, t) in terms.items()},
        )
        for role, terms in hkma()["models"].items()
    }
