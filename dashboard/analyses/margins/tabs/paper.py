"""The paper's results beside those recomputed from its printed coefficients."""

from functools import cache
from typing import Any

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
_BASIS = "Basis points after 12 months with LIBOR up 120 bp: changes in rates, then net margins"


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
    return Section([comparison_card(), _rounding_card(), _effects_card()])


@cache
def _results() -> dict[str, tuple[list[float], np.ndarray]]:
    """Published and recomputed, for each of the three scenarios."""
    outlook = paper_outlook()
    paths, names = outlook.run(premium_bp=paper_targets_bp()), outlook.market.names
    return {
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


@cache
def comparison_card() -> Card:
    table, miss = _side_by_side(_results())
    return Card(
        "published",
        f"Recomputed from the printed coefficients, the HKMA's results differ by up to {bp(miss)}",
        _BASIS,
        table=table,
        note="The paper rounds its coefficients to two decimals, so its tables cannot be "
        "recomputed exactly. No input has been adjusted to close the gap.",
        inputs=(),
    )


@cache
def _rounding_card() -> Card:
    columns: dict[str, Any] = {"Result": list(_results())}
    printed, inside = np.transpose([x for x, _ in _results().values()]), 0
    for target, own in zip(paper_targets_bp().tolist(), printed, strict=True):
        ends, today = _extreme_rates(target), hkma()["levels"]
        changes = [100 * (ends[role] - today[role]) for role in hkma()["cumulative_bp"]]
        allowed = np.array([*changes, *_rounding_bp(target).values()])
        # The published figures are themselves rounded.
        inside += np.sum((allowed[:, 0] - 0.5 <= own) & (own <= allowed[:, 1] + 0.5))
        heading = f"Premium {format_number(target, signed=True)}"
        columns[f"{heading}: published"] = own.astype(float)
        columns[f"{heading}: range"] = [" to ".join(map(format_number, x)) for x in allowed]
    return Card(
        "rounding",
        f"{inside} of the HKMA's {printed.size} results lie in the range that its rounding allows",
        _BASIS,
        table=Table(pd.DataFrame(columns), decimals=0),
        note="The range is that of all the models whose coefficients round to the printed ones.",
        inputs=(),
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
        inputs=(),
    )


def _side_by_side(pairs: dict[str, tuple[list[float], np.ndarray]]) -> tuple[Table, float]:
    """Published and recomputed figures for the three scenarios, and the largest gap."""
    values = np.array(list(pairs.values()), dtype=float)
    columns = {
        f"Premium {format_number(target, signed=True)}: {kind}": values[:, side, position]
        for position, target in enumerate(paper_targets_bp())
        for side, kind in enumerate(("published", "recomputed"))
    }
    frame = pd.DataFrame({"Result": list(pairs)} | columns)
    return Table(frame, decimals=0), float(np.ptp(values, axis=1).max())
