"""What a view of this page gives."""

from dashboard.reports.needs import Needs

NEEDS = Needs(
    steps=("stress", "decomposition", "dispersion", "margins", "loans"),
    introduction="Choose a view for each step. "
    "Make your own first, with 'Use my data' on its page.",
    asked_settings=("preset",),
    scenario_setting="preset",
    memory_hungry=True,
)
