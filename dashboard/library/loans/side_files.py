"""The small tables that go with a tape. Many loans rest on each row, so a bad row is refused."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.compute.loans.curves import Curves, checked_transitions
from dashboard.compute.loans.factors import HIGHEST_LOADING, checked_correlation
from dashboard.library.loans.labels import NO_BANK, folded, labels_of, positions
from dashboard.library.periods import MONTHS_IN
from dashboard.library.read import Sheet

ANY_MONTH = -(2**30)
_TRUTHS = {"true": True, "yes": True, "y": True, "1": True, "1.0": True}
_TRUTHS |= dict.fromkeys(("false", "no", "n", "0", "0.0", ""), False)
_DEFAULT = re.compile(r"d|sd|s?d/s?d|def|defaults?|defaulted|in default")
_WITHDRAWN = re.compile(
    r"^(?!.*default).*\b(n[./]?r|w[./]?[rd]?|withdraw\w*|no[nt]?[ -]rat(ed|ing)|unrated|"
    r"(re|pre)?paid|matured)\b"
)


@dataclass(frozen=True)
class CurveFile:
    curves: Curves
    """As fractions."""
    numbers: dict[tuple[str, int], int]
    """By folded bank and month. Rows for every bank have "", and for every month ANY_MONTH."""

    @classmethod
    def single(cls, years: Sequence[float], per_cent: Sequence[float]) -> "CurveFile":
        return cls(Curves.single(years, [x / 100 for x in per_cent]), {("", ANY_MONTH): 0})

    def find(self, bank: str, month: int, *, own_first: bool) -> int:
        """The number of a bank's curve or the common one, or −1."""
        banks = (folded(bank), "") if own_first else ("", folded(bank))
        keys = [(name, when) for name in banks for when in (month, ANY_MONTH)]
        return next((self.numbers[key] for key in keys if key in self.numbers), -1)


@contextmanager
def blaming(setting: str) -> Iterator[None]:
    """Put a side file's error beside the setting that names the file."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), setting) from None


def read_curves(sheet: Sheet) -> CurveFile:
    """Columns `years` and `rate`, with `month` and `bank` if the curve differs by them."""
    rows = pd.DataFrame(
        {
            "bank": _banks(sheet),
            "month": _months(sheet, "month") if _has(sheet, "month") else ANY_MONTH,
            "years": _numbers(sheet, "years", 0, 100),
            "rate": _numbers(sheet, "rate", -20, 200),
        }
    )
    repeated = rows.duplicated(["bank", "month", "years"])
    _refuse(sheet, repeated, "this tenor is given twice for the same month and bank")
    groups = rows.sort_values("years").groupby(["bank", "month"])
    years = [group["years"].to_numpy() for _, group in groups]
    rates = [group["rate"].to_numpy() / 100 for _, group in groups]
    return CurveFile(Curves(years, rates), {key: n for n, (key, _) in enumerate(groups)})


def read_ratios(sheet: Sheet) -> pd.DataFrame:
    """`fee_ratio` and `cost_ratio`, by folded `bank` and by `quarter`, counted from 1970."""
    rows = pd.DataFrame(
        {
            "bank": _banks(sheet),
            "quarter": _months(sheet, "quarter", longest=3) // 3,
            "fee_ratio": _numbers(sheet, "fee_ratio", 0, 1000),
            "cost_ratio": _numbers(sheet, "cost_ratio", 0, 500),
        }
    )
    _refuse(sheet, rows.duplicated(["bank", "quarter"]), "this bank and quarter are given twice")
    return rows.set_index(["bank", "quarter"])


def read_stock(sheet: Sheet) -> pd.DataFrame:
    """Existing exposures. `bank`, `borrower`, `sector` and `pool` may be left out."""
    rows = pd.DataFrame(
        {
            "month": _months(sheet, "month"),
            "amount": _numbers(sheet, "amount", 0, 1e18),
            "pd": _numbers(sheet, "pd", 0, 100),
            "lgd": _numbers(sheet, "lgd", 0, 100),
        }
    )
    blank = pd.Series("", rows.index, str)
    text = {
        name: sheet.column(name) if _has(sheet, name) else blank
        for name in ("bank", "borrower", "sector", "pool")
    }
    pool = text["pool"].str.lower().map(_TRUTHS)
    _refuse(sheet, pool.isna(), "`pool` must be true or false")
    return rows.assign(
        bank=labels_of(text["bank"], NO_BANK),
        borrower=text["borrower"].str.lower(),
        sector=labels_of(text["sector"]),
        pool=pool.astype(bool),
    )


def read_loadings(sheet: Sheet) -> pd.Series:
    sectors = sheet.column("sector")
    _refuse(sheet, sectors.map(folded).duplicated(), "this sector is given twice")
    return _numbers(sheet, "loading", 0, HIGHEST_LOADING).set_axis(list(sectors))


def read_correlations(sheet: Sheet) -> pd.DataFrame:
    return _matrix(sheet, "correlation", checked_correlation, _labelled(sheet))


def read_transitions(sheet: Sheet) -> pd.DataFrame:
    """As fractions, with default last. Its row may be left out.

    Agencies add a column for ratings that were withdrawn. That is dropped, and each row scaled to
    100, as if those borrowers had fared like the rest. `attrs["withdrawn"]` names such columns.
    """
    table = _labelled(sheet)
    labels, values, rows = list(table), table.to_numpy(), positions(table, table.index)
    # A state with no row, or whose row is all on itself, is one that nobody leaves.
    final = [row < 0 or not np.delete(values[row], n).any() for n, row in enumerate(rows)]
    ends = [label for label, is_final in zip(labels, final, strict=True) if is_final]
    withdrawn = [x for x in ends if _WITHDRAWN.match(folded(x))]
    ends = [x for x in ends if x not in withdrawn]
    named = [x for x in labels if _DEFAULT.fullmatch(folded(x)) and x in ends]
    default = named[-1:] or [x for x in labels if x not in withdrawn][-1:]
    doubtful = [x for x in ends if x not in default]
    if doubtful and default[0] in ends and (not named or default[0] != labels[-1]):
        raise InputError(
            f"{sheet.name} has more than one state that no borrower leaves: {', '.join(ends)}. "
            "Call default D and withdrawn ratings NR, and remove any other."
        )
    states = [x for x in labels if x not in (*withdrawn, *default)] + default
    table = table[positions(table.index, withdrawn) < 0]
    if withdrawn:
        rest = table[states].sum(axis=1)
        whole = 1 if rest.median() < 2 else 100
        # Rows that sum to the whole without them have been scaled already.
        gone = table[withdrawn].sum(axis=1).where((rest / whole - 1).abs() > 0.005, 0)
        table = table.mul((1 + gone / rest).where(rest > 0, 1), axis=0)
    matrix = _matrix(sheet, "transition", checked_transitions, table[states])
    matrix.attrs["withdrawn"] = withdrawn
    return matrix


def _labelled(sheet: Sheet) -> pd.DataFrame:
    """Numbers, with their labels in the heading and the first column."""
    names, *labels = sheet.text.columns
    columns = {label: _numbers(sheet, label, -np.inf, np.inf).to_numpy() for label in labels}
    return pd.DataFrame(columns, list(sheet.text[names]))


def _matrix(
    sheet: Sheet,
    kind: str,
    check: Callable[[np.ndarray, Sequence[str]], np.ndarray],
    table: pd.DataFrame,
) -> pd.DataFrame:
    """A square table, whose rows may be in any order."""
    labels, values, found = list(table), table.to_numpy(), positions(table, table.index)
    if kind == "transition" and len(found) == len(values) + 1 and found[-1] < 0:
        found[-1] = len(values)
        values = np.vstack([values, np.eye(len(labels))[-1] * values[0].sum()])
    try:
        if len(values) != len(labels) or not labels:
            raise InputError(
                f"it has {len(table)} row(s) and {len(labels)} column(s) of numbers, and "
                "must be square, with the same labels across the top and down the first column."
            )
        if (found < 0).any():
            raise InputError(f"the column '{labels[found.argmin()]}' has no row of that name.")
        return pd.DataFrame(check(values[found], labels), labels, labels)
    except InputError as error:
        raise InputError(f"{sheet.name} is not a valid {kind} matrix: {error}") from None


def _has(sheet: Sheet, heading: str) -> bool:
    return heading in map(folded, sheet.text.columns)


def _banks(sheet: Sheet) -> pd.Series | str:
    """Folded. A row that names no bank holds for all."""
    return sheet.column("bank").map(folded) if _has(sheet, "bank") else ""


def _numbers(sheet: Sheet, heading: str, low: float, high: float) -> pd.Series:
    values = sheet.numbers(sheet.column(heading))
    _refuse(sheet, values.isna(), f"'{heading}' is blank")
    _refuse(sheet, ~values.between(low, high), f"'{heading}' must be from {low:g} to {high:g}")
    return values


def _months(sheet: Sheet, heading: str, longest: int = 1) -> pd.Series:
    when = sheet.periods(sheet.column(heading))
    coarser = [name for name, months in MONTHS_IN.items() if months > longest]
    vague = when["frequency"].isin(coarser)
    _refuse(sheet, vague, f"'{heading}' must name a {heading}, or a day in it")
    return pd.Series(when["date"].to_numpy("datetime64[M]").astype(np.int32), when.index)


def _refuse(sheet: Sheet, wrong: pd.Series, cause: str) -> None:
    if wrong.any():
        raise InputError(f"{sheet.name}, row {wrong.idxmax()}: {cause}.")
