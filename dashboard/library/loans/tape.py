"""A tape's rows as typed columns. A bad cell marks its row and never stops the rest."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.loans.curves import LONGEST_YEARS
from dashboard.compute.loans.schedules import FIRST_YEAR, LAST_YEAR, REPAYMENTS
from dashboard.library.loans.columns import COLUMNS, missing_columns, propose_columns
from dashboard.library.loans.faults import Faults
from dashboard.library.loans.labels import BLANKS, NO_BANK, folded, labels_of
from dashboard.library.loans.other_columns import (
    currency_in,
    multiple_in,
    other_terms,
    says_per_cent,
    schedule_terms,
)
from dashboard.library.read import Sheet

# What each number is called in a reason, and the range in which it makes sense.
_NUMBERS = {
    "amount": ("the amount", 1e-9, 1e18, "is not above zero"),
    "rate": ("the rate", -20, 1000, "is outside −20% to 1,000%"),
    "spread": ("the spread", -20, 1000, "is outside −20% to 1,000%"),
    "term_months": ("the term", 0.03, 12 * LONGEST_YEARS, "is under a day or over 100 years"),
    "payments_per_year": ("the payment frequency", 0, 365, "is outside 0 to 365 a year"),
    "balloon": ("the balloon", 0, 1e18, "is negative"),
    "grace_months": ("the grace period", 0, 12 * LONGEST_YEARS, "is outside 0 to 100 years"),
    "pd": ("the PD", 0, 100, "is outside 0% to 100%"),
    "lgd": ("the LGD", 0, 100, "is outside 0% to 100%"),
    "capital": ("the capital", -100, 100, "is outside −100% to 100%"),
}
_FREQUENCIES = {
    0: ("at maturity", "maturity", "bullet", "zero coupon", "once"),
    1: ("annual", "annually", "yearly"),
    2: ("semi-annual", "semi-annually", "semiannual", "half-yearly"),
    4: ("quarterly",),
    12: ("monthly",),
    26: ("fortnightly",),
    52: ("weekly",),
    365: ("daily",),
}
_REPAYMENTS = {
    "bullet": ("interest only", "interest-only", "at maturity"),
    "annuity": ("french", "level payment", "equal instalments", "equal installments"),
    "linear": ("equal principal", "straight line", "straight-line", "fixed amortisation schedule"),
}
_SCALED = (*_NUMBERS, "assets")
# A column is probably in fractions if its median and its maximum are both as low as this.
_FRACTIONS = {
    "rate": (0.25, 1),
    "spread": (0.08, 0.5),
    "pd": (0.06, 1),
    "lgd": (1, 1),
    "capital": (0.2, 1),
    "balloon": (1, 1),
}
# And probably in basis points if its median is above this.
_BASIS_POINTS = {"rate": 100, "spread": 40}
_NOTHING = re.compile(r"[0.,% ]*|n|no|none|false|-|#?n/?a|nan|null", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Tape:
    sheet: Sheet
    loans: pd.DataFrame
    """A row for each of the file's, under its number, and a column for each key that was found.

    Dates are days since 1970. A blank, or a cell at fault, is NaN. A balloon is in per cent of
    the amount.
    """
    headings: Mapping[str, str]
    borrowers: pd.Index
    """In lower case, by the number in `loans`. A loan without one has a number of its own."""
    faults: Faults
    notes: tuple[str, ...]
    scale: Mapping[str, float]
    """As the view gives it. A scale of 1 says that a column is in per cent, however it looks."""

    @cached_property
    def doubtful_units(self) -> dict[str, tuple[str, float]]:
        """For each column that does not look like per cent: its likely unit, and the scale."""
        sample, doubts = self.loans.iloc[:: len(self.loans) // 10_000 + 1], {}
        for key, (median, most) in _FRACTIONS.items():
            if key not in sample or self.scale.get(key) == 1:
                continue
            values = sample[key][sample[key] > 0]
            if values.max() <= most and values.median() <= median:
                doubts[key] = ("fractions", 100.0)
            elif values.median() > _BASIS_POINTS.get(key, np.inf):
                doubts[key] = ("basis points", 0.01)
        return doubts

    @cached_property
    def unused(self) -> list[str]:
        """The headings of the columns that are not read."""
        used = set(map(folded, self.headings.values()))
        return [x for x in self.sheet.text.columns if folded(x) not in used]

    @cached_property
    def ignored_terms(self) -> tuple[list[str], list[str]]:
        """Unused columns in which some loan has a term of repayment, and those with other terms."""

        def filled(headings: list[str]) -> list[str]:
            cells = {x: self.sheet.column(x).unique() for x in headings}
            return [x for x in headings if not all(_NOTHING.fullmatch(y) for y in cells[x])]

        return filled(schedule_terms(self.unused)), filled(other_terms(self.unused))

    @cached_property
    def currencies(self) -> list[str]:
        """From their own column, or else from the amounts' heading or first cell."""
        if "currency" in self.loans:
            return list(self.loans["currency"].cat.categories)
        heading = self.headings["amount"]
        return list(filter(None, [currency_in(heading, *self.sheet.column(heading).iloc[:1])]))

    @cached_property
    def multiple(self) -> float:
        """What an amount of 1 stands for, if its heading says so and the view has not scaled it."""
        return 1 if "amount" in self.scale else multiple_in(self.headings["amount"])

    def text(self, key: str, rows: pd.Index) -> pd.Series:
        """Cells as they were written. Loans without an id go by their row."""
        if key not in self.headings:
            return rows.to_series()
        return self.sheet.column(self.headings[key]).loc[rows]


def tape_file(keys: Mapping[str, Any]) -> str:
    """The file that a view's `[tape]` names, once all its keys have been checked."""
    if not isinstance(keys.get("file"), str):
        raise InputError("This view needs a [tape] table whose `file` names a loan tape.")
    for key, value in keys.items():
        if key not in (known := ("file", "scale", *COLUMNS)):
            raise InputError(f"There is no [tape] key '{key}'.{suggestion(key, known)}")
        if key != "scale" and not isinstance(value, str):
            raise InputError(f"The [tape] key '{key}' must be a column's heading, in quotes.")
    scale = keys.get("scale", {})
    if not isinstance(scale, dict) or not all(
        key in _SCALED and isinstance(by, int | float) and 0 < by < 1e13
        for key, by in scale.items()
    ):
        raise InputError(
            f"In [tape], `scale` multiplies columns, as in {{ pd = 100 }}. It takes "
            f"{', '.join(_SCALED)}, each with a number above zero."
        )
    return keys["file"]


def read_tape(sheet: Sheet, keys: Mapping[str, Any], progress: Callable[[float], None]) -> Tape:
    headings, scale = _headings(sheet, keys), keys.get("scale", {})
    faults, notes = Faults.none(len(sheet.text)), list(sheet.notes)
    columns: dict[str, Any] = {}
    borrowers = pd.Index([], dtype=str)
    for key in ("balloon", "grace_months"):
        if key in headings and _is_flag(sheet, key, headings[key]):
            del headings[key]  # it gives no size, and is named among the ignored terms
    for done, (key, heading) in enumerate(headings.items()):
        progress(done / len(headings))
        cells = sheet.column(heading)
        if key in _SCALED:
            columns[key] = _numbers(sheet, key, cells, scale, faults, notes)
        elif key in ("origination", "maturity"):
            columns[key] = _days(sheet, key, cells, faults, notes)
        elif key == "repayment":
            columns[key] = _repayments(cells, faults)
        elif key == "borrower":
            columns[key], borrowers = _borrowers(cells)
        elif key == "loan_id":
            if repeats := int(cells[cells != ""].duplicated().sum()):
                notes.append(
                    f"{repeats:,} row(s) repeat another's loan identifier. Each is priced as a "
                    "loan of its own, so remove any that were reported twice."
                )
        else:
            columns[key] = labels_of(cells, NO_BANK if key == "bank" else BLANKS)
    if "balloon" in columns:
        columns["balloon"] = _balloons(sheet, headings["balloon"], columns, scale, faults, notes)
    loans = pd.DataFrame(columns, index=sheet.text.index, copy=False)
    return Tape(sheet, loans, headings, borrowers, faults, tuple(dict.fromkeys(notes)), scale)


def _headings(sheet: Sheet, keys: Mapping[str, Any]) -> dict[str, str]:
    """A key that the view leaves out is found under its own name only, never guessed."""
    own = {folded(heading).replace(" ", "_"): heading for heading in sheet.text.columns}
    taken = {folded(value) for key, value in keys.items() if key in COLUMNS}
    found = {key: own[key] for key in COLUMNS if key in own and folded(own[key]) not in taken}
    headings = {key: heading for key in COLUMNS if (heading := keys.get(key, found.get(key)))}
    if lacking := missing_columns(headings):
        likely = propose_columns(sheet.text.columns)
        wanted = [key for group in lacking for key in group.split(" or ") if key in likely]
        guess = ", ".join(f'{key} = "{likely[key]}"' for key in wanted)
        raise InputError(
            f"{sheet.name} has no column for: {'; '.join(lacking)}. Choose the columns in 'Use my "
            f"data', or name them under [tape]{f', perhaps as {guess}' if guess else ''}."
        )
    return headings


def _numbers(
    sheet: Sheet,
    key: str,
    cells: pd.Series,
    scale: Mapping[str, float],
    faults: Faults,
    notes: list[str],
) -> np.ndarray:
    parsed = sheet.try_numbers(cells)
    notes += parsed.notes
    values = parsed.values.to_numpy(float) * scale.get(key, 1)
    if key == "assets":  # only the regression needs them, and it says how many it lacks
        return np.where(values > 0, values, np.nan)
    name, low, high, outside = _NUMBERS[key]
    unread = cells.index.get_indexer(parsed.unread.index)
    values[unread] = _in_words(key, cells.iloc[unread])
    faults.add(unread[np.isnan(values[unread])], f"{name} is not a number")
    faults.add(wrong := (values < low) | (values > high), f"{name} {outside}")
    values[wrong] = np.nan
    return values


def _is_flag(sheet: Sheet, key: str, heading: str) -> bool:
    """Whether a column says only that a loan has this term: yes and no, or 0, 1 and 2."""
    cells = sheet.column(heading).drop_duplicates()
    values = sheet.try_numbers(cells).values.dropna()
    if key == "grace_months":
        if np.isfinite(_in_words(key, cells)).any():
            return False
        return bool(values.isin((0,) if "month" in heading.lower() else (0, 1)).all())
    return bool(values.isin((0, 1, 2)).all())


def _balloons(
    sheet: Sheet,
    heading: str,
    columns: Mapping[str, Any],
    scale: Mapping[str, float],
    faults: Faults,
    notes: list[str],
) -> np.ndarray:
    """In per cent of the amount. Sums of money that never pass 100 on large loans are no sums."""
    given, amount = columns["balloon"], columns["amount"]
    small = not (given > 100).any() and (amount[given > 0] >= 1000).all()
    share = says_per_cent(heading) or small or sheet.column(heading).str.contains("%").any()
    notes.append(
        f"'{heading}' is read as {'per cent of the amount' if share else 'a sum of money'}."
    )
    if not share:
        given = 100 * given / amount * (1 if "balloon" in scale else scale.get("amount", 1))
    faults.add(over := given > 100 + 1e-9, "the balloon is more than the amount")
    return np.where(over, np.nan, given)


def _in_words(key: str, cells: pd.Series) -> Any:
    """Terms such as "36 months" and frequencies such as "quarterly"; NaN for anything else."""
    if key == "payments_per_year":
        known = {word: times for times, words in _FREQUENCIES.items() for word in words}
        return cells.str.lower().map(known).to_numpy(float)
    if key in ("term_months", "grace_months"):
        codes, texts = pd.factorize(cells)
        parts = texts.str.lower().str.extract(r"^([0-9]+(?:\.[0-9]+)?) ?(m|months?|y|yrs?|years?)$")
        return (parts[0].astype(float) * np.where(parts[1].str[0] == "y", 12, 1)).to_numpy()[codes]
    return np.nan


def _days(sheet: Sheet, key: str, cells: pd.Series, faults: Faults, notes: list[str]) -> np.ndarray:
    parsed = sheet.try_periods(cells)
    notes += parsed.notes
    dates = parsed.values["date"].to_numpy("datetime64[D]")
    faults.add(cells.index.get_indexer(parsed.unread.index), f"the {key} is not a date")
    given = ~np.isnat(dates)
    coarse = given & ~parsed.values["frequency"].isin(["daily", "monthly"]).to_numpy()
    faults.add(coarse, f"the {key} does not give the month")
    first, last = np.datetime64(f"{FIRST_YEAR}-01-01"), np.datetime64(f"{LAST_YEAR}-01-01")
    faults.add(far := (dates < first) | (dates > last), f"the {key} is not from 1900 to 2199")
    return np.where(given & ~coarse & ~far, dates.astype(np.int64), np.nan)


def _repayments(cells: pd.Series, faults: Faults) -> np.ndarray:
    kinds = {word: n for n, kind in enumerate(REPAYMENTS) for word in (kind, *_REPAYMENTS[kind])}
    labels = labels_of(cells)
    known = [kinds.get(folded(name), np.nan) for name in labels.categories]
    values = np.array([*known, np.nan], np.float32)[labels.codes]
    unknown = np.isnan(values) & (labels.codes >= 0)
    faults.add(unknown, "the repayment is not bullet, annuity or linear")
    return values


def _borrowers(cells: pd.Series) -> tuple[np.ndarray, pd.Index]:
    codes, names = pd.factorize(cells.str.lower())
    nameless = np.flatnonzero(np.asarray(names.isin(BLANKS))[codes])
    codes[nameless] = len(names) + np.arange(len(nameless))
    return codes.astype(np.int32), names
