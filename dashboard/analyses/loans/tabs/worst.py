"""Loan by loan: the most underpriced, and one loan's cash flows and waterfall."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from dashboard.analyses.loans.break_even import break_even
from dashboard.analyses.loans.study import PARTS, Study
from dashboard.analyses.loans.tabs.headline import against_costs, waterfall
from dashboard.charts.kinds import Bars, Plot
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.loans.rates import cash_flows
from dashboard.compute.loans.returns import equity_return
from dashboard.compute.loans.schedules import REPAYMENTS
from dashboard.library.loans.other_columns import identifiers
from dashboard.library.loans.tape import Tape
from dashboard.reports.model import Card, KeyFigure, Notice, Remedy, Section, Table
from dashboard.reports.wording import bp, counted, per_cent
from dashboard.work import jobs

_MAX_LISTED = 500
_MAX_BARS = 120
_SLACK = 0.5
"""A loan that earns up to this many per cent over its costs may be listed after the next move."""
_OWN_COLUMNS = ("bank", "borrower", "rating", "sector", "origination", "term_months", "maturity")


def loans_table(study: Study) -> pd.DataFrame:
    """Every selected loan. Its break-even rate means pricing it again, so that is a job."""
    returns, rows = study.returns, study.loans.index.to_numpy()
    ratios = (np.asarray(returns.fee_ratio), np.asarray(returns.cost_ratio), returns.cost_of_equity)
    found = jobs.run(
        ("break-even", study.priced.key, rows, ratios),
        lambda progress: {"rate": study.break_even(study.loans, progress)},
        "Finding break-even rates",
    )
    return _described(study, study.loans, found["rate"])


def worst(study: Study) -> Section:
    if study.rule:
        return Section([], [Notice("Confidential mode shows no single loan.", "prompt")])
    row, back = study.settings.loan, [Remedy("Back to the list", {"loan": ""})]
    if row is None:
        unknown = not (
            study.currency or study.priced.tape.currencies or study.inputs.source.synthetic
        )
        text = "The tape does not say what currency its amounts are in. Type it under Currency."
        return Section([_listing(study)], [Notice(text, "note", audience="")] * unknown)
    if row not in study.priced.loans.index:
        return Section(
            [], [Notice(f"Row {row:,} of the tape holds no priced loan.", remedies=back)]
        )
    showing = Notice(f"Showing the loan in row {row:,} of the tape.", "prompt", back)
    return Section(_one_loan(study, study.priced.loans.loc[[row]]), [showing])


def _described(study: Study, loans: pd.DataFrame, fair_rates: np.ndarray) -> pd.DataFrame:
    returns, tape = study.returns_of(loans), study.priced.tape
    equity = equity_return(returns.excess_return, returns.capital, returns.cost_of_equity)
    columns = {
        "loan_id": tape.text("loan_id", loans.index),
        "row": loans.index,
        "bank": loans["bank"],
        **({"borrower": tape.text("borrower", loans.index)} if "borrower" in tape.headings else {}),
        **{key: loans[key] for key in ("month", "sector", "size", "rating", "amount", "pd", "lgd")},
        "rate_type": pd.Categorical.from_codes(
            loans["floating"].astype(np.int8), ["fixed", "floating"]
        ),
        "rate": loans["rate"],
        **{key: getattr(returns, key) for key in (*PARTS, "excess_return")},
        "equity_return": 100 * equity,
        "break_even_rate": fair_rates,
        **{key: loans[key] for key in ("capital", "capital_error", "irb_capital") if key in loans},
        "average_maturity": loans["average_maturity"],
    }
    return pd.DataFrame(columns, copy=False)


def _listing(study: Study) -> Card:
    excess, lent = study.returns.excess_return, study.returns.amount
    shortfall, count = -excess / 100 * lent, int((excess < 0).sum())
    figure = KeyFigure(f"{count:,}", "loans underpriced")
    if not count:
        return Card("worst", "No loan is underpriced", study.sample, figure=figure)
    scale = lent if study.settings.rank_by == "amount" else 1
    top = _lowest(excess * scale, min(count, _MAX_LISTED))
    top = top[np.argsort((excess * scale)[top], kind="stable")]
    fair = break_even(study, top, _lowest((excess - _SLACK) * scale, 2 * _MAX_LISTED))
    total = shortfall[excess < 0].sum()
    share = per_cent(100 * shortfall[top].sum() / total, 0)
    return Card(
        "worst",
        f"{counted(count, 'loan is', 'loans are')} underpriced, "
        f"falling short by {study.money(total)} a year",
        (f"The worst {len(top):,}, with {share} of the shortfall; " * (len(top) < count))
        + study.sample,
        table=_listed(study, top, shortfall[top], fair),
        note="The shortfall is the excess return on the amount lent. Break-even is the rate, or a "
        "floating loan's spread, that would bring it to zero.",
        advice="Click a loan for its cash flows.",
        figure=figure,
    )


def _lowest(values: np.ndarray, count: int) -> np.ndarray:
    return np.argpartition(values, min(count, len(values)) - 1)[:count]


def _listed(study: Study, top: np.ndarray, shortfall: np.ndarray, fair: np.ndarray) -> Table:
    """Each loan's result, then its cells under the tape's own headings."""
    tape, numbers = study.priced.tape, study.selection.numbers
    rows, headings = study.loans.index.to_numpy()[top], tape.headings
    at = tape.loans.index.get_indexer(rows)
    unit = f", {study.currency}" * bool(study.currency)
    floating = numbers["floating"][top]
    price = "Spread" if floating.all() else "Rate or spread" if floating.any() else "Rate"
    assumed = " (assumed)" * ("pd" in study.priced.terms.assumed.risks)
    own = {key: headings[key] for key in _OWN_COLUMNS if key in headings}
    if len(tape.currencies) > 1:
        own["currency"] = headings["currency"]
    for heading in (*study.settings.columns, *identifiers(tape.unused)):
        if heading not in tape.sheet.text.columns:
            near = suggestion(heading, tape.sheet.text.columns)
            raise InputError(f"The tape has no column '{heading}'.{near}", "columns")
        if heading not in own.values():
            own[f"tape_{heading}"] = heading
    named = "loan_id" in headings
    columns = {
        "loan_id": (headings["loan_id"], _cells(tape, headings["loan_id"]).take(at))
        if named
        else ("Row", rows.astype(str)),
        "shortfall": (f"Shortfall a year{unit}", shortfall * tape.multiple),
        "excess_return": ("Excess return, %", study.returns.excess_return[top]),
        "rate_type": ("Type", np.where(floating, "floating", "fixed")),
        "rate": (f"{price}, %", numbers["rate"][top]),
        "break_even_rate": ("Break-even, %", fair),
        "amount": (f"Amount{unit}", numbers["amount"][top] * tape.multiple),
        "pd": (f"PD, %{assumed}", numbers["pd"][top]),
        **{key: (heading, _cells(tape, heading).take(at)) for key, heading in own.items()},
    }
    if price != "Rate or spread":
        del columns["rate_type"]
    return Table(
        pd.DataFrame({key: values for key, (_, values) in columns.items()}, copy=False),
        {key: label for key, (label, _) in columns.items()},
        {"amount": 0, "shortfall": 0},
        list(map(str, rows.tolist())),
    )


def _cells(tape: Tape, heading: str) -> ExtensionArray:
    return tape.sheet.column(heading).array


def _one_loan(study: Study, one: pd.DataFrame) -> list[Card]:
    loan = _described(study, one, study.break_even(one)).iloc[0]
    book = study.priced.book.take(one["position"].to_numpy())
    flows, losses = cash_flows(book)
    years, cash, exposure, losses = (
        x[:, 0] for x in (flows.years, flows.cash, flows.exposure, losses)
    )
    principal = -np.diff(np.concatenate([[1], (exposure - cash)[:-1], [0]]))
    lent = loan["amount"] * study.priced.tape.multiple
    amounts = lent * pd.DataFrame(
        {
            "Principal": principal,
            "Interest": cash - principal,
            "Expected loss": -losses,
            "Expected cash flow": cash - losses,
        },
        pd.Index(years, name="Years"),
    )
    drawn = amounts.groupby(np.ceil(years)).sum() if len(years) > _MAX_BARS else amounts
    colours = {"Principal": "sky", "Interest": "navy", "Expected loss": "expected_loss"}
    bars = [
        Bars(name, drawn.index.to_numpy(), drawn[name], colour) for name, colour in colours.items()
    ]
    table = amounts.reset_index()
    if book.contracts.dated[0]:
        days = book.contracts.start[0] + np.rint(years * 365).astype(int)
        table.insert(0, "Date", days.astype("datetime64[D]").astype(str))

    price = "spread" if loan["rate_type"] == "floating" else "rate"
    fair = f"no {price} would break even"
    if np.isfinite(loan["break_even_rate"]):
        fair = f"a {price} of {per_cent(loan['break_even_rate'])} would break even"
    contract, repaid = book.contracts, REPAYMENTS[book.contracts.repayment[0]]
    if contract.grace_years is not None and contract.grace_years[0]:
        repaid += f" after {12 * contract.grace_years[0]:g} months of interest only"
    if contract.balloon is not None and contract.balloon[0]:
        repaid += f", {per_cent(100 * contract.balloon[0], 0)} balloon"
    currency = study.currency or "the tape's currency"
    name = "Loan" if "loan_id" in study.priced.tape.headings else "The loan in row"
    terms = (
        f"{study.money(loan['amount'])} lent, {repaid}, {price} "
        f"{per_cent(loan['rate'])}, PD {per_cent(loan['pd'])}, LGD {per_cent(loan['lgd'], 0)}, "
        f"capital {per_cent(loan['capital'], 1)}"
    )
    excess_bp, lost = 100 * loan["excess_return"], study.money(loan["amount"] * losses.sum())
    excess = KeyFigure(bp(excess_bp, signed=True), "loan's excess return")
    return [
        Card(
            "loan",
            f"{name} {loan['loan_id']} earns {against_costs(excess_bp)}; {fair}",
            f"Basis points a year; {terms}",
            waterfall({key: 100 * loan[key] for key in PARTS}),
            figure=excess if round(excess_bp) else None,
        ),
        Card(
            "cash-flows",
            f"{name} {loan['loan_id']} promises {study.money(loan['amount'] * cash.sum())} in "
            f"{counted(len(years), 'payment')}, of which {lost} is expected to be lost",
            f"In {currency}, by {'year' if len(years) > _MAX_BARS else 'payment'}",
            Plot(bars, "Years since origination", decimals=0),
            Table(table, decimals={"Years": 3}),
            figure=KeyFigure(lost, "loan's expected loss"),
        ),
    ]
