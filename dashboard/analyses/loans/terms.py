"""From a tape and its side files to the loans that can be priced, and why the others cannot."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dashboard.analyses.loans.assumptions import Assumed, fill_gaps, ratings_of
from dashboard.analyses.loans.inputs import Inputs
from dashboard.analyses.loans.portfolio import Portfolios, Sectors, portfolios_of, sectors_of
from dashboard.compute.errors import InputError
from dashboard.compute.loans.curves import LONGEST_YEARS
from dashboard.compute.loans.rates import Book
from dashboard.compute.loans.schedules import Contracts, months_of
from dashboard.library.loans.faults import Faults
from dashboard.library.loans.labels import folded, recoded
from dashboard.library.loans.side_files import read_ratios, read_transitions
from dashboard.library.loans.tape import Tape
from dashboard.reports.model import Curable, Remedy
from dashboard.reports.wording import counted
from dashboard.work.cache import digest

ONE_BANK = "All loans"
ZERO_RATE = "the rate is exactly zero"
PRICE_ZEROS = Remedy("They are free loans", {"zero_rates": True})


@dataclass(frozen=True, eq=False)
class Terms:
    """`loans` and `faults` cover the whole tape, and the rest only its sound rows."""

    loans: pd.DataFrame
    faults: Faults
    assumed: Assumed
    book: Book
    book_key: str
    transitions: np.ndarray | None
    capital_method: str
    portfolios: Portfolios | None
    ratios: dict[str, np.ndarray]
    """`fee_ratio` and `cost_ratio` by bank and quarter, if there is a file of them."""
    ratio_row: np.ndarray | None
    """Each loan's place among the ratios, or −1."""
    notes: list[str]
    """The reader's remarks on the side files."""
    in_fractions: list[str]
    """The side files and tables that look like fractions, in words."""
    withdrawn: list[str]
    """The columns of the transition matrix that were dropped."""


def terms_of(tape: Tape, inputs: Inputs) -> Terms:
    settings = inputs.settings
    method = settings.capital_method or ("tape" if "capital" in tape.loans else "economic")
    if method == "tape" and "capital" not in tape.loans:
        raise InputError("The tape has no capital column. Choose another method.", "capital_method")
    loans, assumed = fill_gaps(tape, settings)
    loans["rating"] = ratings_of(loans, settings.rating_scale)
    if "bank" not in loans:
        loans["bank"] = pd.Categorical.from_codes(np.zeros(len(loans), np.int8), [ONE_BANK])
    if "borrower" not in loans:
        loans["borrower"] = np.arange(len(loans), dtype=np.int32)
    loans["month"] = months_of(loans["origination"].fillna(0).to_numpy(np.int32))
    faults = tape.faults.copy()
    contracts = _contracts(loans, faults, needs_capital=method == "tape")

    if not settings.zero_rates:
        faults.add((contracts.rate == 0) & ~contracts.floating, ZERO_RATE)

    market, funding = inputs.curves()
    reference = _by_bank_and_month(loans, lambda *key: market.find(*key, own_first=False))
    own = _by_bank_and_month(loans, lambda *key: funding.find(*key, own_first=True))
    known = loans["origination"].notna() & loans["bank"].notna()
    lacking = known & ((own < 0) | (contracts.floating & (reference < 0)))
    faults.add(lacking, "there is no curve for its bank and month")

    rating, transitions = None, inputs.read("transitions", read_transitions)
    if transitions is not None:
        rating = recoded(loans["rating"], transitions.index)
        faults.add(rating == len(transitions) - 1, "the borrower is rated as in default")
        unknown = (rating < 0) & loans["pd"].notna() & (contracts.years > 1)
        faults.add(unknown, "its rating is not in the transition matrix")
    sectors: Sectors | None = None
    if method == "economic":
        sectors = sectors_of(loans, inputs)
        faults.add(sectors.of_loans < 0, "its sector has no factor loading or correlation")

    rows = np.flatnonzero(faults.sound)
    if not len(rows):
        ways = [PRICE_ZEROS] * (ZERO_RATE in faults.reasons)
        raise Curable(InputError(nothing_priced(faults)), ways)
    book = Book(
        replace(contracts, reference=np.maximum(reference, 0)),
        loans["pd"].to_numpy() / 100,
        loans["lgd"].to_numpy() / 100,
        market.curves,
        funding.curves,
        own,
        rating=None if rating is None else np.maximum(rating, 0),
    ).take(rows)
    matrix = None if transitions is None else transitions.to_numpy()
    ratios, ratio_row = _ratios(loans, rows, inputs)
    portfolios = portfolios_of(tape, loans, rows, book, sectors) if sectors else None
    return Terms(
        loans=loans,
        faults=faults,
        assumed=assumed,
        book=book,
        book_key=digest(book, matrix),
        transitions=matrix,
        capital_method=method,
        portfolios=portfolios,
        ratios=ratios,
        ratio_row=ratio_row,
        notes=[note for source in inputs.files.values() for note in source.sheet.notes],
        in_fractions=_in_fractions(inputs, book, assumed, ratios, sectors),
        withdrawn=[] if transitions is None else transitions.attrs["withdrawn"],
    )


def nothing_priced(faults: Faults) -> str:
    causes = [f"in {counted(n, 'row')} {reason}" for reason, n in faults.counts().items()]
    return f"No loan on the tape can be priced: {'; '.join(causes[:4]) or 'it has no rows'}."


def _in_fractions(
    inputs: Inputs,
    book: Book,
    assumed: Assumed,
    ratios: dict[str, np.ndarray],
    sectors: Sectors | None,
) -> list[str]:
    """A spreadsheet keeps 45% as 0.45. These inputs have no value as large as per cent would."""
    checks: list[tuple[str, ArrayLike, float]] = [
        ("the market curve", 100 * np.concatenate(book.reference_curves.values), 0.2),
        ("the table of assumed LGDs", [row.lgd or 0 for row in assumed.table], 1),
    ]
    files = {setting: f"the file {source.sheet.name}" for setting, source in inputs.files.items()}
    if "deposit_rates" in files:
        rates = 100 * np.concatenate(book.funding_curves.values)
        checks.append((files["deposit_rates"], rates, 0.2))
    if ratios:
        checks.append((files["ratios"], list(ratios.values()), 2))
    if sectors and sectors.stock is not None:
        checks.append((files["stock"], sectors.stock["lgd"].to_numpy(), 1))
    return [name for name, values, most in checks if 0 < np.abs(values).max(initial=0) <= most]


def _ratios(
    loans: pd.DataFrame, rows: np.ndarray, inputs: Inputs
) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
    if (ratios := inputs.read("ratios", read_ratios)) is None:
        return {}, None
    places = {key: row for row, key in enumerate(ratios.index)}

    def place(bank: str, month: int) -> int:
        return places.get((folded(bank), month // 3), places.get(("", month // 3), -1))

    columns = {name: column.to_numpy() for name, column in ratios.items()}
    return columns, _by_bank_and_month(loans, place)[rows]


def _contracts(loans: pd.DataFrame, faults: Faults, *, needs_capital: bool) -> Contracts:
    """A maturity date overrules a term, and a spread makes a loan float unless it is a mere zero
    beside a rate."""

    def column(key: str) -> np.ndarray:
        return loans[key].to_numpy() if key in loans else np.full(len(loans), np.nan)

    start, end, rate, spread = map(column, ("origination", "maturity", "rate", "spread"))
    dated = ~np.isnan(end)
    years = np.where(dated, (end - start) / 365, column("term_months") / 12)
    floating = ~np.isnan(spread) & ((spread != 0) | np.isnan(rate))
    rate = np.where(floating, spread, rate) / 100

    needed = {
        "bank": loans["bank"].isna().to_numpy(),
        "origination": np.isnan(start),
        "amount": np.isnan(column("amount")),
        "term or maturity": np.isnan(years) & ~dated,
        "rate or spread": np.isnan(rate),
        "repayment": np.isnan(column("repayment")),
        "payment frequency": np.isnan(column("payments_per_year")),
        "PD": np.isnan(column("pd")),
        "LGD": np.isnan(column("lgd")),
        "capital": np.isnan(column("capital")) & needs_capital,
    }
    for name, absent in needed.items():
        faults.add(absent & ~faults.about(*name.split(" or ")), f"the {name} is missing")
    faults.add(years <= 0, "it matures on or before its origination")
    faults.add(years > LONGEST_YEARS + 0.1, "it runs for over 100 years")
    faults.add(column("pd") == 100, "the borrower is in default (a PD of 100%)")
    return Contracts(
        np.nan_to_num(start).astype(np.int32),
        years,
        dated,
        column("payments_per_year"),
        np.nan_to_num(column("repayment")).astype(np.int8),
        rate,
        floating,
        np.zeros(len(loans), np.int32),
        np.nan_to_num(column("balloon")) / 100 if "balloon" in loans else None,
        np.nan_to_num(column("grace_months")) / 12 if "grace_months" in loans else None,
    )


def _by_bank_and_month(loans: pd.DataFrame, find: Callable[[str, int], int]) -> np.ndarray:
    """A look-up for every loan, made once for each bank and month."""
    banks = [*loans["bank"].cat.categories, ""]
    bank = loans["bank"].cat.codes.to_numpy(np.int64) % len(banks)
    pairs = loans["month"].to_numpy(np.int64) * len(banks) + bank
    which, distinct = pd.factorize(pairs)
    found = [find(banks[pair % len(banks)], pair // len(banks)) for pair in distinct.tolist()]
    return np.array(found, np.int32)[which]
