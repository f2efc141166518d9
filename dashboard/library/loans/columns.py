"""A loan tape's columns: what a view's `[tape]` may name, and how registers usually spell them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class TapeColumn:
    label: str
    spellings: tuple[str, ...]
    """Usual headings besides the key itself, the likeliest first."""


def _column(label: str, spellings: str) -> TapeColumn:
    return TapeColumn(label, tuple(spellings.split()))


COLUMNS: Mapping[str, TapeColumn] = {
    "loan_id": _column("Loan identifier", "loan_number loan_no contract_id instrument_id loan id"),
    "bank": _column("Bank", "bank_name bank_id lender institution creditor reporting_agent"),
    "borrower": _column(
        "Borrower", "borrower_id debtor debtor_id obligor counterparty firm firm_id customer_id"
    ),
    "origination": _column(
        "Date of origination",
        "origination_date inception_date issue_date issue_month issue_d start_date date month",
    ),
    "term_months": _column("Term in months", "term loan_term maturity_months tenor_months months"),
    "maturity": _column("Date of maturity", "maturity_date final_maturity_date end_date due_date"),
    "amount": _column(
        "Amount lent", "loan_amount loan_amnt original_amount principal nominal exposure"
    ),
    "rate": _column("Fixed rate, %", "interest_rate int_rate fixed_rate nominal_rate coupon"),
    "spread": _column("Spread of a floating loan, %", "interest_rate_spread margin"),
    "repayment": _column(
        "Type of repayment",
        "repayment_type amortisation amortization amortisation_type amortization_type",
    ),
    "payments_per_year": _column("Payments a year", "payment_frequency frequency"),
    "balloon": _column(
        "Balloon due at maturity", "balloon_amount balloon_payment balloon_share residual_value"
    ),
    "grace_months": _column(
        "Months of interest only", "grace_period_months grace_period interest_only_months io_months"
    ),
    "currency": _column("Currency", "currency_code ccy"),
    "pd": _column("One-year PD, %", "probability_of_default default_probability pd_1y"),
    "lgd": _column("LGD, %", "loss_given_default"),
    "sector": _column("Sector", "industry nace economic_activity loan_purpose purpose"),
    "size": _column("Size of borrower", "firm_size size_class enterprise_size company_size"),
    "rating": _column("Rating", "credit_rating rating_class grade risk_grade"),
    "assets": _column("Borrower's assets", "total_assets balance_sheet_total"),
    "capital": _column("Capital, % of the amount", "economic_capital"),
}
REQUIRED = (("origination",), ("amount",), ("term_months", "maturity"), ("rate", "spread"))
"""A tape needs one column of each group."""
RATING_SCALE = (
    ("CR1&2", 0.1),
    ("CR3", 0.4),
    ("CR4", 1.0),
    ("CR5", 1.5),
    ("CR6", 3.0),
    ("CR7", 5.0),
    ("CR8", 100.0),
)
"""The highest PD of each rating, in per cent. The first two are the Eurosystem's benchmarks for
its credit quality steps. The paper prints no limits, so the rest are illustrative."""


def propose_columns(headings: Iterable[str]) -> dict[str, str]:
    """For each key that seems to be there, its heading. Case and punctuation are ignored."""
    free: dict[str, str] = {}
    for heading in headings:
        free.setdefault(_plain(heading), heading)
    proposed = {}
    for key, column in COLUMNS.items():
        for spelling in map(_plain, (key, *column.spellings)):
            if spelling in free:
                proposed[key] = free.pop(spelling)
                break
    return proposed


def missing_columns(keys: Iterable[str]) -> list[str]:
    """In words, what a tape with these keys still needs."""
    given = set(keys)
    return [" or ".join(group) for group in REQUIRED if given.isdisjoint(group)]


def _plain(heading: str) -> str:
    """Letters and digits only. A unit of per cent goes; any other unit prevents a match."""
    return re.sub(r"[\W_]+|(?:pct|percent|per cent)\W*$", "", heading.casefold())
