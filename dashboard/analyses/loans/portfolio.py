"""What economic capital is worked out from: sector factors, new loans and the existing stock."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dashboard.analyses.loans.inputs import Inputs
from dashboard.compute.errors import InputError
from dashboard.compute.loans.factors import Factors
from dashboard.compute.loans.portfolios import Exposures
from dashboard.compute.loans.rates import Book
from dashboard.compute.loans.schedules import Runoff
from dashboard.library.loans.labels import BLANKS, folded, positions, recoded
from dashboard.library.loans.side_files import read_correlations, read_loadings, read_stock
from dashboard.library.loans.tape import Tape
from dashboard.work.cache import digest

NOT_GIVEN = "Not given"
_MAX_SECTORS = 120


@dataclass(frozen=True)
class Sectors:
    factors: Factors
    of_loans: np.ndarray
    """The factor of each row of the tape, or −1."""
    stock: pd.DataFrame | None
    """With its `factor`."""


@dataclass(frozen=True)
class Portfolios:
    new: Exposures
    runoff: Runoff
    stock: Exposures | None
    factors: Factors
    defaulted: int
    """Rows of the stock that are left out, as the paper leaves out borrowers in default."""
    key: str = ""


def sectors_of(loans: pd.DataFrame, inputs: Inputs) -> Sectors:
    """A factor for each sector that the files know or, without files, that any loan is in."""
    settings, stock = inputs.settings, inputs.read("stock", read_stock)
    loadings = inputs.read("loading_file", read_loadings)
    matrix = inputs.read("factor_correlation_file", read_correlations)
    columns = [labelled(loans, "sector"), *([] if stock is None else [labelled(stock, "sector")])]
    names = list({folded(x): x for column in columns for x in column.cat.categories}.values())
    for given in (loadings, matrix):
        if given is not None:
            names = [
                x for x, at in zip(names, positions(names, given.index), strict=True) if at >= 0
            ]
    if len(names) > _MAX_SECTORS:
        raise InputError(
            f"There are {len(names):,} sectors, and economic capital takes up to {_MAX_SECTORS}. "
            "Choose a coarser sector column, or the Basel IRB formula.",
            "capital_method",
        )

    if matrix is not None:
        order = positions(names, matrix.index)
        correlation = matrix.to_numpy()[np.ix_(order, order)]
    elif settings.factor_correlation * (len(names) - 1) < -1:
        raise InputError(
            f"{len(names)} factors cannot all have a correlation of "
            f"{settings.factor_correlation:g}. The least possible is {-1 / (len(names) - 1):.3f}.",
            "factor_correlation",
        )
    else:
        correlation = np.where(np.eye(len(names)), 1, settings.factor_correlation)
    weights = np.full(len(names), settings.loading)
    if loadings is not None:
        weights = loadings.to_numpy()[positions(names, loadings.index)]

    if stock is not None:
        stock = stock.assign(factor=recoded(columns[1], names))
        if (unknown := stock["factor"] < 0).any():
            raise InputError(
                f"{inputs.files['stock'].sheet.name}, row {unknown.idxmax()}: the sector "
                f"'{columns[1][unknown.idxmax()]}' has no factor loading or correlation. Add it to "
                "those files.",
                "stock",
            )
    return Sectors(Factors(weights, correlation), recoded(columns[0], names), stock)


def portfolios_of(
    tape: Tape, loans: pd.DataFrame, rows: np.ndarray, book: Book, sectors: Sectors
) -> Portfolios:
    new = Exposures(
        loans["bank"].cat.codes.to_numpy(np.int32)[rows],
        loans["month"].to_numpy()[rows],
        loans["borrower"].to_numpy()[rows],
        sectors.of_loans[rows],
        loans["amount"].to_numpy()[rows],
        book.pd,
        book.lgd,
        np.zeros(len(rows), bool),
    )
    stock, defaulted = None, 0
    if (given := sectors.stock) is not None:
        banks = loans["bank"].cat.categories
        unnamed = given["bank"].isna().all() and len(banks) == 1
        stock = Exposures(
            np.zeros(len(given), np.int32) if unnamed else recoded(given["bank"], banks),
            given["month"].to_numpy(),
            _borrowers(given["borrower"], tape.borrowers, int(loans["borrower"].max()) + 1),
            given["factor"].to_numpy(),
            given["amount"].to_numpy(),
            given["pd"].to_numpy() / 100,
            given["lgd"].to_numpy() / 100,
            given["pool"].to_numpy(),
        )
        defaulted = int((stock.pd == 1).sum())
        stock = stock.take(np.flatnonzero(stock.pd < 1))
    found = Portfolios(new, Runoff.of(book.contracts), stock, sectors.factors, defaulted)
    return replace(found, key=digest(found))


def labelled(rows: pd.DataFrame, key: str) -> pd.Series:
    """A column of categories, in which a blank is a category of its own."""
    if key not in rows:
        return pd.Series(
            pd.Categorical.from_codes(np.zeros(len(rows), np.int8), [NOT_GIVEN]), rows.index
        )
    column = rows[key]
    if not column.hasnans:
        return column
    if NOT_GIVEN not in column.cat.categories:
        column = column.cat.add_categories(NOT_GIVEN)
    return column.fillna(NOT_GIVEN)


def _borrowers(names: pd.Series, on_tape: pd.Index, first_free: int) -> np.ndarray:
    """The tape's number for a borrower that is on it, and a new number for any other."""
    which, distinct = pd.factorize(names)
    known = on_tape.get_indexer(distinct)
    numbers = np.where(known >= 0, known, first_free + np.arange(len(distinct)))[which]
    nameless = np.flatnonzero(np.asarray(distinct.isin(BLANKS))[which])
    numbers[nameless] = first_free + len(distinct) + nameless
    return numbers
