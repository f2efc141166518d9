"""The inputs of the seven cases. Case 5's defaults are the paper's; the rest are illustrative."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

from dashboard.analyses.ftp import rows
from dashboard.compute.ftp.curve import Basis
from dashboard.compute.ftp.layers import Side
from dashboard.compute.ftp.matched import Repayment
from dashboard.reports.settings import BaseSettings, choice, number, period, slider, switch, table

_REPAYMENTS = {
    "bullet": "At maturity (bullet)",
    "annuity": "Equal instalments (annuity)",
    "linear": "Equal principal (linear)",
}


def _rate(label: str, default: float | None, help: str = "", high: float = 10) -> Any:
    return slider(label, default, 0, high, 0.05, unit="%", help=help, limits=(-10, 100))


def _share(label: str, default: float | None, help: str = "") -> Any:
    return slider(label, default, 0, 100, unit="%", help=help)


def _years(label: str, default: float, help: str = "") -> Any:
    limits = (0.001, rows.LONGEST_YEARS)
    return slider(label, default, 0.25, 30, 0.25, unit="years", help=help, limits=limits)


def _slope(label: str, default: float, help: str) -> Any:
    return slider(label, default, 0.5, 10, 0.1, unit="pp", help=help, limits=(0, 1000))


LINE_SETTINGS = ("first_loan_income", "loan_income_fall", "first_deposit_cost", "deposit_cost_rise")
BUFFER_SETTINGS = ("long_term_rate", "liquid_yield", "deposit_outflow", "interbank_outflow")
RISK_SETTINGS = (
    "asset_return",
    "bond_return",
    "cost_of_debt",
    "allocated_equity",
    "tax_rate",
    "cost_of_equity",
)
_EXAMPLES = (
    *("curve", "products", "debt_spreads", "credit_spread_bp", *BUFFER_SETTINGS),
    *("loans", "deposits", "loan_rate", "deposit_rate", "equity_ratio"),
    *(*LINE_SETTINGS, "loan_to_deposit_cap"),
    *("sticky_rate", "persistence", "core_share", "core_years", "volatile_years"),
    *("default_probability", "recovery", "contractual_return"),
)


class Settings(BaseSettings):
    borrowed: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(_EXAMPLES, "a made-up example"),
        **dict.fromkeys(RISK_SETTINGS, "Dermine's example"),
    }
    not_inputs: ClassVar[Collection[str]] = ("tolerance_bp", "sticky_years")

    curve: rows.CurveRows = table(
        "Market curve",
        rows.EXAMPLE_CURVE,
        rows.CURVE_COLUMNS,
        "rows",
        help="Interbank rates up to a year and swap rates beyond. Write a maturity as 0.25 or 3M.",
    )
    curve_basis: Basis = choice(
        "The curve holds",
        "par",
        {"par": "Swap (par) rates", "zero": "Zero rates"},
        help="Par rates pay yearly. Zero rates are compounded yearly.",
    )
    date: str | None = period("Curve date", help="For a curve of series. By default the latest.")
    interbank_rate: float | None = _rate(
        "Interbank rate", None, "By default the curve's shortest rate."
    )
    payments_per_year: int = number(
        "Payments a year", 1, 1, 12, help="Of interest and instalments, on every product."
    )

    loan_years: float = _years("Loan maturity", 5, "Of the bank's typical loan.")
    repayment: Repayment = choice("Loan repayment", "annuity", _REPAYMENTS)
    deposit_years: float = _years("Deposit maturity", 1, "Of the bank's typical deposit.")
    loans: float = number("Loans", 100, 0, 1e15, help="In any currency unit.")
    deposits: float = number("Deposits", 70, 0, 1e15, help="In the same unit as loans.")
    loan_rate: float = _rate("Loan rate", 5, "Net of expected losses.")
    deposit_rate: float = _rate("Deposit rate", 2.5)

    first_loan_income: float = _rate(
        "Income on the first loan", 10, "Where the line of marginal income starts.", 20
    )
    loan_income_fall: float = _slope(
        "Its fall per 100 lent", 5, "The slope of the line of marginal income."
    )
    first_deposit_cost: float = _rate(
        "Cost of the first deposit", 0, "Where the line of marginal cost starts."
    )
    deposit_cost_rise: float = _slope(
        "Its rise per 100 taken", 4, "The slope of the line of marginal cost."
    )
    loan_to_deposit_cap: float = slider(
        "Cap on loans to deposits",
        100,
        50,
        200,
        unit="%",
        help="100% for a bank that is shut out of the interbank market.",
        limits=(1, 1000),
    )

    sticky_side: Side = choice(
        "Product", "deposit", {"deposit": "Sticky deposit", "loan": "Sticky loan"}
    )
    sticky_rate: float | None = _rate(
        "Customer's rate", None, "By default 1.5% on a deposit and 6% on a loan."
    )
    persistence: float | None = _share(
        "Persistence",
        None,
        "The share of a balance that is still there a year later. By default it is estimated "
        "from the series of balances, or 80% without one.",
    )
    sticky_years: int = slider(
        "Years counted", 10, 2, 30, unit="years", limits=(2, rows.LONGEST_YEARS)
    )
    pass_through: float = _share(
        "Pass-through", 0, "The share of changes in the market rate that reaches a sticky product."
    )
    core_share: float = _share("Core share", 70)
    core_years: float = _years("Core maturity", 5)
    volatile_years: float = _years("Volatile maturity", 0.25)

    long_term_rate: float = _rate(
        "Cost of long-term debt", 3.8, "The debt that funds the buffer, without the credit spread."
    )
    liquid_yield: float = _rate("Yield on liquid bonds", 2.9)
    deposit_outflow: float = _share("Deposit outflow", 10, "The share that leaves in a stress.")
    interbank_outflow: float = _share("Interbank outflow", 40, "The share that leaves in a stress.")
    equity_ratio: float = slider(
        "Equity", 8, 0, 30, 0.5, unit="%", help="As a share of loans.", limits=(0, 99)
    )
    cost_of_equity: float = _rate(
        "Cost of equity", 10, "The return that shareholders expect, as the CAPM gives it.", 25
    )

    asset_return: float = _rate("Loan's expected return", 5.5)
    bond_return: float = _rate(
        "Return on bonds as risky", 5, "What the market expects of bonds with the loan's risk."
    )
    cost_of_debt: float = _rate("Bank's cost of debt", 5.6, "On average, over all its assets.")
    allocated_equity: float = slider(
        "Equity behind the loan", 2, 0, 20, 0.5, unit="%", limits=(0, 100)
    )
    tax_rate: float = slider("Tax rate", 40, 0, 60, unit="%", limits=(0, 99))

    debt_spreads: rows.SpreadRows = table(
        "Spreads on the bank's debt",
        rows.EXAMPLE_SPREADS,
        rows.SPREAD_COLUMNS,
        "rows",
        help="What the bank's bonds cost over the market curve, by maturity.",
    )
    spreads_include_credit: bool = switch(
        "These include its credit spread",
        True,
        help="On for bond spreads as the market quotes them. Off for liquidity premia alone.",
    )

    credit_spread_bp: float = slider(
        "Bank's credit spread",
        50,
        0,
        600,
        5,
        unit="bp",
        help="What it pays over the market rate because it might default.",
        limits=(0, 5000),
    )
    default_probability: float = slider(
        "Probability of default", 1, 0, 10, 0.1, unit="%", help="Within a year.", limits=(0, 100)
    )
    recovery: float = _share("Recovery", 50, "As a share of assets, if the bank defaults.")
    contractual_return: float = _rate("Asset's contractual rate", 4.3)

    products: rows.Products = table(
        "Products",
        rows.EXAMPLE_PRODUCTS,
        rows.PRODUCT_COLUMNS,
        help="Product, side and years are needed. A rate is fixed to maturity unless you say for "
        "how long. For a sticky product, years are the years counted. An asset spread replaces "
        "the bank's credit spread, for a loan that is safer or riskier than the bank.",
    )
    rationed: bool = switch("Interbank funds are rationed", help="See Rationing, under More.")
    buffer: bool = switch("It holds a liquidity buffer", True, help="See the Buffer tab.")
    stable_funding: bool = switch("Stable funding binds", True, help="See the Long term tab.")
    tolerance_bp: float = slider(
        "Gap to overlook",
        10,
        0,
        100,
        unit="bp",
        help="A reported price is flagged when it is out by more than this.",
        limits=(0, 5000),
    )
