"""Loan by loan: the most underpriced, and one loan's cash flows and waterfall."""

import numpy as np
import pandas as pd

from dashboard.analyses.loans.study import PARTS, Study
from dashboard.analyses.loans.tabs.headline import against_costs, waterfall
from dashboard.charts.kinds import Bars, Plot
from dashboard.compute.loans.rates import cash_flows
from dashboard.compute.loans.returns import equity_return
from dashboard.compute.loans.schedules import REPAYMENTS
from dashboard.reports.model import Card, Notice, Remedy, Section, Table
from dashboard.reports.wording import amount, counted, format_number, per_cent
from dashboard.work import jobs

_MAX_LISTED = 500
_MAX_BARS = 120
_LISTED = {
    "loan_id": "Loan",
    "bank": "Bank",
    "borrower": "Borrower",
    "amount": "Amount",
    "pd": "PD, %",
    "rate_type": "Type",
    "rate": "Rate or spread, %",
    "break_even_rate": "Break-even, %",
    "excess_return": "Excess return, %",
    "shortfall": "Shortfall a year",
}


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
        return Section([_listing(study)])
    if row not in study.priced.loans.index:
        return Section(
            [], [Notice(f"Row {row:,} of the tape holds no priced loan.", remedies=back)]
        )
    showing = Notice(f"Showing the loan in row {row:,} of the tape.", "prompt", back)
    return Section(_one_loan(study, study.priced.loans.loc[[row]]), [showing])


def _described(study: Study, loans: pd.DataFrame, break_even: np.ndarray) -> pd.DataFrame:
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
        "break_even_rate": break_even,
        **{key: loans[key] for key in ("capital", "capital_error", "irb_capital") if key in loans},
        "average_maturity": loans["average_maturity"],
    }
    return pd.DataFrame(columns, copy=False)


def _listing(study: Study) -> Card:
    excess = study.returns.excess_return
    shortfall = -excess / 100 * study.returns.amount
    below = np.flatnonzero(excess < 0)
    if not len(below):
        return Card("worst", "No loan is underpriced", study.sample)
    rank = -shortfall if study.settings.rank_by == "amount" else excess
    top = below[np.argpartition(rank[below], min(_MAX_LISTED, len(below)) - 1)[:_MAX_LISTED]]
    top = top[np.argsort(rank[top], kind="stable")]
    loans = study.loans.iloc[top]
    rows = _described(study, loans, study.break_even(loans)).assign(shortfall=shortfall[top])
    shown = [x for x in _LISTED if x in rows and (x != "bank" or x in study.priced.tape.headings)]
    total, some = shortfall[below].sum(), len(top) < len(below)
    share = per_cent(100 * shortfall[top].sum() / total, 0)
    return Card(
        "worst",
        f"{counted(len(below), 'loan is', 'loans are')} underpriced, "
        f"falling short by {amount(total)} a year",
        (f"The worst {len(top):,}, with {share} of the shortfall; " * some) + study.sample,
        table=Table(
            rows[shown], _LISTED, {"amount": 0, "shortfall": 0}, list(map(str, rows.index))
        ),
        note="The shortfall is the excess return on the amount lent. Break-even is the rate, or a "
        "floating loan's spread, that would bring it to zero. Click a loan for its cash flows.",
    )


def _one_loan(study: Study, one: pd.DataFrame) -> list[Card]:
    loan = _described(study, one, study.break_even(one)).iloc[0]
    book = study.priced.book.take(one["position"].to_numpy())
    flows, losses = cash_flows(book)
    years, cash, exposure, losses = (
        x[:, 0] for x in (flows.years, flows.cash, flows.exposure, losses)
    )
    principal = -np.diff(np.concatenate([[1], (exposure - cash)[:-1], [0]]))
    amounts = loan["amount"] * pd.DataFrame(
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
    terms = (
        f"{format_number(loan['amount'])} lent, {REPAYMENTS[book.contracts.repayment[0]]}, {price} "
        f"{per_cent(loan['rate'])}, PD {per_cent(loan['pd'])}, LGD {per_cent(loan['lgd'], 0)}, "
        f"capital {per_cent(loan['capital'], 1)}"
    )
    return [
        Card(
            "loan",
            f"Loan {loan['loan_id']} earns {against_costs(100 * loan['excess_return'])}; {fair}",
            f"Basis points a year; {terms}",
            waterfall({key: 100 * loan[key] for key in PARTS}),
        ),
        Card(
            "cash-flows",
            f"Loan {loan['loan_id']} promises {amount(loan['amount'] * cash.sum())} in "
            f"{counted(len(years), 'payment')}, of which "
            f"{amount(loan['amount'] * losses.sum())} is expected to be lost",
            f"In the tape's currency, by {'year' if len(years) > _MAX_BARS else 'payment'}",
            Plot(bars, "Years since origination", decimals=0),
            Table(table, decimals={"Years": 3}),
        ),
    ]
