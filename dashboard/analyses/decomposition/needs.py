"""What a view of this page gives."""

from dashboard.analyses.lending_costs import ROLES
from dashboard.reports.needs import Needs, TableNeed

NEEDS = Needs(
    ROLES,
    table=TableNeed("panel", instead="Take the rate or the credit spread from a lender panel"),
    asked_settings=("product", "fixed_years"),
)
