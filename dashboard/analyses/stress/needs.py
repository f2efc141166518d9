"""What a view of this page gives."""

from dashboard.reports.model import Role
from dashboard.reports.needs import Needs

NEEDS = Needs(
    (
        Role("write_offs", "Write-off rate", "The measure of fragility comes first."),
        Role("gap", "Output gap", required=False),
        Role("inflation", "Inflation", required=False),
        Role("rate", "Policy rate", required=False, resembles="policy_rate"),
    ),
    free_roles=True,
    introduction="Choose two to eight series. A shock to one moves those below it at once, and "
    "those above it a period later.",
    asked_settings=("measure",),
)
