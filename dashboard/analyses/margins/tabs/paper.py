"""The paper's results beside those recomputed from its printed coefficients."""

from functools import cache

import numpy as np
import pandas as pd

from dashboard.analyses.margins.market import published_market
from dashboard.analyses.margins.settings import BOOKS, SOURCES, Settings
from dashboard.analyses.margins.study import Key, Outlook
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
    table, miss = _side_by_side(pairs)
    return Card(
        "published",
        f"Recomputed from the printed coefficients, the HKMA's results differ by up to {bp(miss)}",
        "Basis points after 12 months with LIBOR up 120 bp: changes in rates, then net margins",
        table=table,
        note="The paper rounds its coefficients to two decimals, so its tables cannot be "
        "recomputed exactly. No input has been adjusted to close the gap.",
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
