"""Which of the transfer pricing page's controls stand open on each tab, and which are folded."""

from dashboard.analyses.ftp.settings import BUFFER_SETTINGS, LINE_SETTINGS
from dashboard.reports.arrangement import Arrangement, Group

_BALANCE_SHEET = ("loans", "deposits", "loan_rate", "deposit_rate")
_TYPICAL = ("loan_years", "repayment", "deposit_years")

CONTROLS = Arrangement(
    main=("products", "credit_spread_bp", "rationed", "buffer", "stable_funding", "tolerance_bp"),
    by_tab={
        "matched": ("curve", "date", *_TYPICAL),
        "sticky": ("sticky_side", "persistence", "sticky_rate", "sticky_years", "pass_through"),
        "rationing": ("loan_to_deposit_cap", "interbank_rate", *LINE_SETTINGS),
        "buffer": ("interbank_rate", *BUFFER_SETTINGS),
        "asset-risk": (
            "asset_return",
            "bond_return",
            "cost_of_debt",
            "allocated_equity",
            "cost_of_equity",
            "tax_rate",
        ),
        "long-term": (
            "debt_spreads",
            "spreads_include_credit",
            "credit_spread_bp",
            "loan_years",
            "repayment",
        ),
        "own-credit": (
            "contractual_return",
            "credit_spread_bp",
            "default_probability",
            "recovery",
            "cost_of_equity",
        ),
    },
    groups=(
        Group("Separation diagram", ("interbank_rate", *LINE_SETTINGS), ["matched"]),
        Group("Balance sheet", _BALANCE_SHEET, ["matched"]),
        Group("Balance sheet", (*_BALANCE_SHEET, "equity_ratio", "cost_of_equity"), ["buffer"]),
        Group("Funding", ("interbank_rate", "equity_ratio"), ["own-credit"]),
        Group("Rule of thumb", ("core_share", "core_years", "volatile_years"), ["sticky"]),
        Group("Market curve", ("curve", "date", "curve_basis"), ["sticky"]),
        Group(
            "Market curve",
            ("curve", "date", "curve_basis", "payments_per_year"),
            ["products", "matched", "long-term"],
        ),
        Group("Liquidity buffer", ("buffer", *BUFFER_SETTINGS), ["products", "long-term"]),
        Group("Stable funding", ("debt_spreads", "spreads_include_credit"), ["products"]),
        Group(
            "Rationing",
            ("loan_to_deposit_cap", "interbank_rate", *LINE_SETTINGS, *_TYPICAL),
            ["products"],
        ),
        Group("Sticky products", ("pass_through",), ["products"]),
    ),
)
