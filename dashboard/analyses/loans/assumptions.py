"""Filling in what a tape does not say: PDs, LGDs, ratings and terms of repayment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.loans.settings import Assumption, Settings
from dashboard.compute.loans.schedules import REPAYMENTS
from dashboard.library.loans.labels import positions, recoded
from dashboard.library.loans.paper import published
from dashboard.library.loans.tape import Tape
from dashboard.reports.wording import counted

EVERY_GROUP = "All"
_MAX_GROUPS = 100


@dataclass(frozen=True)
class Assumed:
    """What was assumed, to be shown as such."""

    by: str | None
    table: list[Assumption]
    placeholders: bool
    """The table is ours, for want of the user's."""
    counts: dict[str, int]
    """How many loans took each key from an assumption."""
    repayment: str | None
    payments_per_year: float | None

    @property
    def risks(self) -> list[str]:
        """Which of `pd` and `lgd` any loan took from the table."""
        return [key for key in ("pd", "lgd") if self.counts[key]]

    @property
    def risks_in_words(self) -> str:
        """The start of a sentence: The PD of 3 loans is."""
        parts = [f"{key.upper()} of {counted(self.counts[key], 'loan')}" for key in self.risks]
        return f"The {' and the '.join(parts)} {'are' if len(parts) > 1 else 'is'}"


def fill_gaps(tape: Tape, settings: Settings) -> tuple[pd.DataFrame, Assumed]:
    """Our own defaults stand in for a whole column only. Blank cells wait for the user's."""
    loans = tape.loans
    usual = ("sector", "rating") if "pd" in loans else ("rating", "sector")
    by = next((key for key in (settings.assumptions_by, *usual) if key and key in loans), None)
    table = settings.assumptions or _placeholders(loans, by)
    repayment = settings.repayment or (None if "repayment" in loans else "annuity")
    per_year = settings.payments_per_year
    if per_year is None and "payments_per_year" not in loans:
        per_year = 12

    groups = [row.group for row in table]
    row = recoded(loans[by], groups) if by else np.full(len(loans), -1)
    row = np.where(row < 0, positions([EVERY_GROUP], groups)[0], row)
    offered = {
        key: np.array([*(getattr(x, key) for x in table), None], float)[row]
        for key in ("pd", "lgd")
    }
    offered["repayment"] = np.array(REPAYMENTS.index(repayment) if repayment else None, float)
    offered["payments_per_year"] = np.array(per_year, float)

    filled, counts = {}, {}
    for key, values in offered.items():
        own = loans[key].to_numpy() if key in loans else np.full(len(loans), np.nan)
        taken = np.isnan(own) & ~np.isnan(values)
        counts[key] = int((taken & tape.faults.sound).sum())
        filled[key] = np.where(taken, values, own) if taken.any() else own
    placeholders = bool(table) and not settings.assumptions
    return loans.assign(**filled), Assumed(by, table, placeholders, counts, repayment, per_year)


def ratings_of(loans: pd.DataFrame, scale: list[tuple[str, float]]) -> pd.Categorical:
    """The tape's rating, or else the first on the scale whose highest PD is not exceeded."""
    steps, limits = zip(*sorted(scale, key=lambda step: step[1]), strict=True)
    names = list(loans["rating"].cat.categories) if "rating" in loans else []
    for step in steps:
        if positions([step], names)[0] < 0:
            names.append(step)
    codes = np.append(positions(steps, names), -1)[np.searchsorted(limits, loans["pd"] - 1e-9)]
    if "rating" in loans:
        codes = np.where(loans["rating"].isna(), codes, loans["rating"].cat.codes)
    return pd.Categorical.from_codes(codes, names)


def _placeholders(loans: pd.DataFrame, by: str | None) -> list[Assumption]:
    """Something to start from, out of the paper's Table 1.

    Whatever its scale, a rating that pays more is taken to be riskier, and PDs rise in equal
    ratios from the paper's lower quartile to its 90th percentile.
    """
    if "pd" in loans and "lgd" in loans:
        return []
    statistics = published()["statistics"]
    mean, lowest, highest = (statistics["pd"][position] for position in (0, 4, 7))
    pds = {EVERY_GROUP: mean}
    if by and 1 < len(loans[by].cat.categories) <= _MAX_GROUPS:
        prices = loans["rate"] if "rate" in loans else loans["spread"]
        groups = prices.groupby(loans[by], observed=False).median().sort_values().index
        steps = np.geomspace(lowest, highest, len(groups)).round(2)
        pds = (
            dict(zip(groups, steps, strict=True)) if by == "rating" else dict.fromkeys(groups, mean)
        )
        if loans[by].hasnans:
            pds[EVERY_GROUP] = mean
    lgd = None if "lgd" in loans else statistics["lgd"][0]
    return [
        Assumption(group=group, pd=None if "pd" in loans else chance, lgd=lgd)
        for group, chance in pds.items()
    ]
