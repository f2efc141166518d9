"""The slow part of the page, as jobs: read the tape, solve the rates, work out capital.

Each job is keyed by just what it depends on, so a new curve simulates no capital, and the cost of
equity, fees, operating costs and filters start no job at all.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import DIMENSIONS, dimensions
from dashboard.analyses.loans.inputs import Inputs, tape_key
from dashboard.analyses.loans.settings import Settings
from dashboard.analyses.loans.terms import Terms, nothing_priced, terms_of
from dashboard.compute.errors import InputError
from dashboard.compute.loans.curves import later_survival, scaled_pd
from dashboard.compute.loans.irb import corporate_capital, retail_capital
from dashboard.compute.loans.portfolios import Simulation, economic_capital
from dashboard.compute.loans.rates import Book, loan_rates
from dashboard.library.loans.faults import Faults
from dashboard.library.loans.tape import Tape, read_tape
from dashboard.library.sources import Source
from dashboard.work import jobs
from dashboard.work.cache import digest

Arrays = dict[str, np.ndarray]
_PORTFOLIO = "portfolio."


@dataclass(frozen=True, eq=False)
class Priced:
    key: str
    tape: Tape
    terms: Terms
    faults: Faults
    book: Book
    """With the page's shocks applied. `loans["position"]` finds a loan in it."""
    loans: pd.DataFrame
    """Those that could be priced, by row of the tape. Rates and capital are in per cent."""
    portfolios: pd.DataFrame | None
    """By bank and month, if capital is economic."""
    dominant: int = 0
    """How many borrowers confidential mode has taken out of `loans`."""

    @property
    def fingerprint(self) -> str:
        return self.key

    @cached_property
    def unpriced_share(self) -> float:
        """Per cent of the tape's exposure."""
        return 100 * (1 - self.loans["amount"].sum() / self.terms.loans["amount"].sum())

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The names in each dimension."""
        return {key: list(self.loans[key].cat.categories) for key in DIMENSIONS}


def price(inputs: Inputs) -> Priced:
    settings = inputs.settings
    tape = tape_of(inputs.source, inputs.columns)
    terms_key = inputs.terms_key
    terms = jobs.run(("terms", terms_key), lambda _: terms_of(tape, inputs), "Checking the loans")

    shocks = (settings.pd_multiplier, settings.funding_shift_bp, settings.curve_shift_bp)
    rates = jobs.run(
        ("rates", terms.book_key, shocks),
        lambda progress: vars(loan_rates(shocked(terms, settings), progress)),
        "Pricing the loans",
    )
    multiplier = settings.pd_multiplier if settings.stress_capital else 1.0
    simulation = (settings.confidence, settings.trials, settings.seed, settings.allocation)
    capital: Arrays = {}
    if terms.portfolios:
        capital = jobs.run(
            ("capital", terms.portfolios.key, multiplier, simulation),
            lambda progress: _capital(terms, settings, multiplier, progress),
            "Working out capital",
        )
    key = digest(terms_key, shocks, multiplier, simulation, settings.irb_class)
    return jobs.run(
        ("priced", key),
        lambda _: _joined(key, tape, terms, settings, multiplier, rates, capital),
        "Gathering the results",
    )


def tape_of(source: Source, columns: Mapping[str, Any]) -> Tape:
    def read(progress: jobs.Progress) -> Tape:
        sheet = source.sheet_with(lambda done: progress(done / 2))
        return read_tape(sheet, columns, lambda done: progress((1 + done) / 2))

    return jobs.run(("tape", tape_key(source, columns)), read, "Reading the tape")


def shocked(terms: Terms, settings: Settings) -> Book:
    book, multiplier, matrix = terms.book, settings.pd_multiplier, terms.transitions
    market = settings.curve_shift_bp / 10_000
    return replace(
        book,
        pd=book.pd if multiplier == 1 else scaled_pd(book.pd, multiplier),
        reference_curves=book.reference_curves.shifted(market),
        funding_curves=book.funding_curves.shifted(market + settings.funding_shift_bp / 10_000),
        survival_curves=None if matrix is None else later_survival(matrix, multiplier),
    )


def _capital(
    terms: Terms, settings: Settings, multiplier: float, progress: jobs.Progress
) -> Arrays:
    assert terms.portfolios
    given, stock = terms.portfolios, terms.portfolios.stock
    found = economic_capital(
        replace(given.new, pd=scaled_pd(given.new.pd, multiplier)),
        given.runoff,
        stock and replace(stock, pd=scaled_pd(stock.pd, multiplier)),
        Simulation(
            given.factors,
            settings.confidence / 100,
            settings.trials,
            settings.seed,
            settings.allocation == "shortfall",
        ),
        progress,
    )
    columns = {_PORTFOLIO + name: column.to_numpy() for name, column in found.portfolios.items()}
    return {"share": found.share, "error": found.error, **columns}


def _joined(
    key: str,
    tape: Tape,
    terms: Terms,
    settings: Settings,
    multiplier: float,
    rates: Arrays,
    capital: Arrays,
) -> Priced:
    book, rows = shocked(terms, settings), np.flatnonzero(terms.faults.sound)
    carried = ("bank", "borrower", "amount", "sector", "size", "rating", "month", "assets", "lgd")
    loans = terms.loans[[x for x in (*carried, "capital") if x in terms.loans]].take(rows)
    loans["position"] = np.arange(len(rows), dtype=np.int32)
    loans["rate"], loans["floating"] = 100 * book.contracts.rate, book.contracts.floating
    loans["pd"] = 100 * book.pd
    loans["net_interest"] = 100 * rates["net_interest"]
    loans["expected_loss"] = 100 * rates["expected_loss"]
    loans["average_maturity"] = rates["average_maturity"]
    if terms.ratio_row is not None:
        loans["ratio_row"] = terms.ratio_row

    pds = scaled_pd(terms.book.pd, multiplier)
    if settings.irb_class == "retail":
        loans["irb_capital"] = 100 * retail_capital(pds, book.lgd)
    else:
        loans["irb_capital"] = 100 * corporate_capital(pds, book.lgd, rates["average_maturity"])
    portfolios = None
    if terms.capital_method == "irb":
        loans["capital"] = loans["irb_capital"]
    elif terms.capital_method == "economic":
        loans["capital"], loans["capital_error"] = 100 * capital["share"], 100 * capital["error"]
        portfolios = pd.DataFrame(
            {x.removeprefix(_PORTFOLIO): capital[x] for x in capital if x.startswith(_PORTFOLIO)}
        )
        portfolios["bank"] = loans["bank"].cat.categories[portfolios["bank"]]
        portfolios["month"] = pd.PeriodIndex.from_ordinals(portfolios["month"], freq="M")

    loans = loans.assign(**dimensions(loans, book.contracts.years))
    faults = terms.faults.copy()
    solved = np.isfinite(rates["expected_loss"]) & (rates["average_maturity"] > 0)
    faults.add(rows[~solved], "no rate discounts its expected cash flows to the amount lent")
    if not solved.any():
        raise InputError(nothing_priced(faults))
    return Priced(
        key, tape, terms, faults, book, loans if solved.all() else loans[solved], portfolios
    )
