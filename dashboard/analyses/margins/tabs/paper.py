"""The paper's results beside those recomputed from its printed coefficients."""

from functools import cache

import numpy as np
import pandas as pd

from dashboard.analyses.margins.market import published_market
from dashboard.analyses.margins.settings import BOOKS, SOURCES, Settings
from dashboard.analyses.margins.study import Key, Outlook, Paths
from dashboard.compute.pass_through import rounding_corners
from dashboard.compute.pass_through.uncertainty import Draws
from dashboard.library.published import hkma
from dashboard.reports.model import Card, Section, Table
from dashboard.reports.wording import bp, format_number

_TARGETS = ("current", "mean", "upper")


@cache
def paper_outlook(target_bp: float | None = None) -> Outlook:
    return Outlook(published_market(), Settings(premium_target_bp=target_bp))


def paper_targets_bp() -> np.ndarray:
    return np.array([hkma()["premium_bp"][name] for name in _TARGETS], dtype=float)


def published_net_bp(outlook: Outlook) -> dict[Key, float]:
    """Table 2's net margins, wherever this scenario gives the same result as one of its three."""
    targets = paper_targets_bp().tolist()
    if not outlook.market.published or outlook.target_bp not in targets:
        return {}
    position = targets.index(outlook.target_bp)
    paper = paper_outlook(outlook.target_bp)
    return {
        (book, funding): values[position]
        for book, sources in hkma()["net_bp"].items()
        for funding, values in sources.items()
        if np.array_equal(outlook.margins[book, funding], paper.margins[book, funding])
    }


def rounding_bp(outlook: Outlook) -> dict[Key, np.ndarray]:
    """The lowest and highest net margin that Table A4's rounding allows in a paper's scenario."""
    return _rounding_bp(outlook.target_bp)


@cache
def _rounding_bp(target_bp: float) -> dict[Key, np.ndarray]:
    outlook, ends = paper_outlook(target_bp), _extreme_rates(target_bp)
    # The thinnest margin has the lowest lending rate and the dearest funds.
    paths = {role: x[:: 1 if role == "lending_rate" else -1, None] for role, x in ends.items()}
    return {key: outlook.margin(key, paths)[:, 0] for key in published_net_bp(outlook)}


def _extreme_rates(target_bp: float) -> Paths:
    """Each rate's lowest and highest level at the horizon."""
    outlook = paper_outlook(target_bp)
    still = np.zeros(outlook.settings.months)
    corners = {
        x: Draws(rounding_corners(model), still) for x, model in outlook.market.models.items()
    }
    ends = {role: x[..., -1] for role, x in outlook.run(draws=corners).items()}
    return {role: np.array([x.min(), x.max()]) for role, x in ends.items()}


def section() -> Section:
    return Section([comparison_card(), _effects_card()])


@cache
def comparison_card() -> Card:
    outlook = paper_outlook()
    paths, names = outlook.run(premium_bp=paper_targets_bp()), outlook.market.names
    pairs = {
        f"{names[role]}, change": (printed, 100 * (paths[role][:, -1] - paths[role][:, 0]))
        for role, printed in hkma()["cumulative_bp"].items()
    } | {
        f"{BOOKS[book]}: {SOURCES[funding].lower()}": (
            x,
            outlook.margin((book, funding), paths)[:, -1],
        )
        for book, sources in hkma()["net_bp"].items()
        for funding, x in sources.items()
    }
    targets, today = paper_targets_bp().tolist(), hkma()["levels"]
    allowed = np.array(
        [
            [100 * (_extreme_rates(x)[role] - today[role]) for role in hkma()["cumulative_bp"]]
            + list(_rounding_bp(x).values())
            for x in targets
        ]
    )
    table, miss = _side_by_side(pairs, allowed)
    printed = np.transpose([x for x, _ in pairs.values()])
    inside = (allowed[..., 0] - 0.5 <= printed) & (printed <= allowed[..., 1] + 0.5)
    share = "all" if inside.all() else f"{inside.sum()} of {inside.size}"
    return Card(
        "published",
        f"Recomputed, the HKMA's results differ by up to {bp(miss)}; {share} lie in the range that "
        "its rounding allows",
        "Basis points after 12 months with LIBOR up 120 bp: changes in rates, then net margins",
        table=table,
        note="The paper rounds its coefficients to two decimals, so its tables cannot be "
        "recomputed exactly: the range is that of every model that rounds to the printed one. "
        "No input has been adjusted to close the gap.",
    )


@cache
def _effects_card() -> Card:
    outlook = paper_outlook()
    effects = outlook.effects_bp(paper_targets_bp())
    pairs = {
        f"{outlook.market.names[role]}, {term.replace('_', ' ')}": (printed, effects[term][role])
        for term in ("short_term", "long_term")
        for role, printed in hkma()[f"{term}_bp"].items()
    }
    theirs, ours = hkma()["long_term_bp"]["hibor"], hkma()["cumulative_bp"]["hibor"]
    table, miss = _side_by_side(pairs)
    return Card(
        "published_effects",
        f"The HKMA's short- and long-term effects differ from ours by up to {bp(miss)}, as they "
        "use a larger rise in HIBOR",
        "Basis points, with LIBOR up 120 bp",
        table=table,
        note=f"Those rows of Table 1 raise HIBOR by {theirs[1]} and {bp(theirs[2])}, where the "
        f"scenarios raise it by {ours[1]} and {bp(ours[2])}. Ours use the scenario's own rise.",
    )


def _side_by_side(
    pairs: dict[str, tuple[list[float], np.ndarray]], allowed: np.ndarray | None = None
) -> tuple[Table, float]:
    """Published and recomputed figures for the three scenarios, and the largest gap.

    `allowed` is scenarios by results by the two ends of a range.
    """
    values, columns = np.array(list(pairs.values()), dtype=float), {}
    for position, target in enumerate(paper_targets_bp()):
        heading = f"Premium {format_number(target, signed=True)}"
        columns[f"{heading}: published"], columns[f"{heading}: recomputed"] = values[
            ..., position
        ].T
        if allowed is not None:
            columns[f"{heading}: range"] = [
                " to ".join(map(format_number, x)) for x in allowed[position]
            ]
    frame = pd.DataFrame({"Result": list(pairs)} | columns)
    return Table(frame, decimals=0), float(np.ptp(values, axis=1).max())
