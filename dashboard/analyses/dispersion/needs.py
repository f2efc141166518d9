"""What a view of this page gives."""

from dataclasses import replace

from dashboard.analyses.lending_costs import ROLES
from dashboard.analyses.panel_reading import lenders_in_panel
from dashboard.reports.needs import Needs, TableNeed

NEEDS = Needs(
    # All of the decomposition's series are allowed, so that its [series] can be reused as it is.
    [replace(role, required=False) for role in ROLES],
    table=TableNeed(
        "panel",
        ("date", "lender", "rate"),
        series_title="Series for costs, to see funding and residuals by lender",
    ),
    introduction="Choose a file with a row for each lender and date.",
    lender_names=lenders_in_panel,
)
