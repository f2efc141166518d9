"""How much of the tape the results cover (Table A.1), the rows left out, and what was assumed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dashboard.analyses.loans.disclosure import records_of
from dashboard.analyses.loans.groups import grouped
from dashboard.analyses.loans.portfolio import labelled
from dashboard.analyses.loans.pricing import Priced
from dashboard.analyses.loans.study import Study
from dashboard.compute.disclosure import Rules, publishable_groups
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import counted, per_cent
from dashboard.work.cache import memoize

_COVERAGE = {
    "dimension": "By",
    "group": "Group",
    "loans": "Rows",
    "loans_priced": "Loans priced, %",
    "exposure_priced": "Exposure priced, %",
}


def coverage(study: Study) -> Section:
    return Section([*_unpriced(study), *_assumptions(study), _shares(study)])


def coverage_table(study: Study) -> pd.DataFrame:
    """Of the whole tape. A row whose amount cannot be read counts as a loan with no exposure."""
    return _coverage(study.priced, study.rule)


def unpriced_share(study: Study) -> float:
    """Per cent of the tape's exposure. NaN if confidential mode withholds it."""
    if study.rule:
        return 100 - float(coverage_table(study).at[0, "exposure_priced"])
    return study.priced.unpriced_share


def withheld(study: Study) -> Iterator[str]:
    if count := int(coverage_table(study)["exposure_priced"].isna().sum()):
        yield f"{counted(count, 'share')} of exposure priced, as few rows were left out"


@memoize()
def _coverage(priced: Priced, rule: Rules | None) -> pd.DataFrame:
    loans, sound = priced.terms.loans, priced.faults.sound
    amount = loans["amount"].fillna(0).to_numpy()
    records = records_of(loans) if rule else None
    groups = {"total": (np.zeros(len(loans), np.intp), ["All"])}
    for key in ("size", "rating", "sector"):
        if key in loans:
            labels, order = labelled(loans, key), priced.groups[key].copy()
            order += [name for name in labels.cat.categories if name not in order]
            labels, shown = labels.cat.set_categories(order), None
            if rule and records:
                shown = publishable_groups(rule, records, {key: labels.array.codes})[key]
                shown = np.pad(shown, (0, len(order) - len(shown)))
            groups[key] = grouped(loans, labels, shown, 50)
    frames = []
    for key, (group, names) in groups.items():
        count, exposure = np.bincount(group), np.bincount(group, amount)
        # What is not priced weighs the rest, and one share would follow from the others.
        if rule and records:
            safe = rule.met_or_empty(records.take(~sound), group[~sound], len(names)).all()
            exposure = exposure if safe else np.full(len(names), np.nan)
        columns = {
            "dimension": key,
            "group": names,
            "loans": count,
            "loans_priced": 100 * np.bincount(group, sound) / count,
            "exposure_priced": 100
            * np.bincount(group, amount * sound)
            / np.where(exposure, exposure, np.nan),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def unpriced_table(study: Study) -> pd.DataFrame:
    """Each row with its reasons and its cells as written; in confidential mode, only counts."""
    return _reasons(study) if study.rule else _rows_left_out(study.priced)


@memoize(2)
def _rows_left_out(priced: Priced) -> pd.DataFrame:
    faults, tape = priced.faults, priced.tape
    rows = tape.loans.index[~faults.sound]
    cells = {key: tape.text(key, rows) for key in ("loan_id", *tape.headings)}
    return pd.DataFrame(
        {"row": rows, "loan_id": cells["loan_id"], "reason": faults.in_words()} | cells
    )


def _reasons(study: Study) -> pd.DataFrame:
    counts = study.priced.faults.counts()
    return pd.DataFrame({"reason": [x[0].upper() + x[1:] for x in counts], "rows": counts.values()})


def _shares(study: Study) -> Card:
    rows = coverage_table(study)
    loans, exposure = (
        _short_of_all(rows.at[0, key]) for key in ("loans_priced", "exposure_priced")
    )
    weight = "" if pd.isna(rows.at[0, "exposure_priced"]) else f", with {exposure} of exposure,"
    share, whole = (exposure, "exposure") if weight else (loans, "loans")
    return Card(
        "coverage",
        f"{loans} of loans{weight} could be priced",
        "The whole tape, whatever the filters",
        table=Table(rows.assign(dimension=rows["dimension"].str.capitalize()), _COVERAGE, 1),
        note="A row whose amount cannot be read counts as a loan with no exposure.",
        figure=KeyFigure(share.lower(), f"share of {whole} priced"),
    )


def _short_of_all(share: float) -> str:
    return "Over 99.9%" if 99.9 < share < 100 - 1e-9 else per_cent(share, 1)


def _unpriced(study: Study) -> list[Card]:
    if not (counts := study.priced.faults.counts()):
        return []
    reason, most = next(iter(counts.items()))
    total = int((~study.priced.faults.sound).sum())
    link = f"; in {most:,} of them" if most < total else ":"
    labels = {"row": "Row", "loan_id": "Loan", "reason": "Reason", "rows": "Rows"}
    reasons = [f"{x}: {rows:,}." for x, rows in _reasons(study).to_numpy()]
    if sum(counts.values()) > total:
        reasons.append("Some rows have more than one fault.")
    card = Card(
        "unpriced",
        f"{counted(total, 'row')} could not be priced{link} {reason}",
        "Counts by reason" if study.rule else "With their cells as the tape has them",
        table=Table(unpriced_table(study), dict(study.priced.tape.headings) | labels),
        note="" if study.rule else " ".join(reasons),
        figure=KeyFigure(f"{total:,}", "rows that could not be priced"),
    )
    return [card]


def _assumptions(study: Study) -> list[Card]:
    assumed = study.priced.terms.assumed
    if not assumed.risks:
        return []
    rows = pd.DataFrame([row.model_dump() for row in assumed.table]).astype(
        {"pd": float, "lgd": float}
    )
    card = Card(
        "assumptions",
        f"{assumed.risks_in_words} assumed, not reported",
        "Placeholders, until you enter your own"
        if assumed.placeholders
        else "As entered for this view",
        table=Table(
            rows[["group", *assumed.risks]],
            {"group": (assumed.by or "group").capitalize(), "pd": "PD, %", "lgd": "LGD, %"},
        ),
    )
    return [card]
