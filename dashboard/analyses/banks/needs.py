"""What a view of this page gives."""

from dashboard.analyses.banks.sample import banks_in_returns
from dashboard.reports.model import Role
from dashboard.reports.needs import Needs, TableNeed

NEEDS = Needs(
    [Role("policy_rate", "Policy rate", "To estimate each bank's betas.", required=False)],
    table=TableNeed(
        "returns",
        ("date", "bank", "loans", "write_offs", "pre_provision_profit", "capital", "rwa"),
        series_title="The policy rate, to estimate how interest follows it",
    ),
    draws_on=("stress", "scenario"),
    takes_path=True,
    frequency="quarterly",
    introduction="Choose banks' quarterly returns, or a table with one row a bank. A stress or "
    "scenario view can give the system's losses.",
    asked_settings=("amounts",),
    own_data_settings={"amounts": "unstated", "mergers": "scaled"},
    lender_names=banks_in_returns,
)
