"""What a view of this page gives."""

from contextlib import suppress

from dashboard.analyses.stress.guards import seasonal_series
from dashboard.analyses.stress.study import changed_study
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Role
from dashboard.reports.needs import Needs


def _seasonal_if_found(view: View) -> dict[str, bool]:
    with suppress(InputError):  # The page says what is wrong.
        dated = view.model_copy(update={"frequency": Dataset(view).frequency})
        if seasonal_series(changed_study(dated, {})):
            changed_study(dated, {"seasonal": True})
            return {"seasonal": True}
    return {}


NEEDS = Needs(
    (
        Role("write_offs", "Write-off rate", "The measure of fragility comes first."),
        Role("gap", "Output gap", required=False, measures=("gap", "unemployment")),
        Role("inflation", "Inflation", required=False, measures=("prices",)),
        Role(
            "rate",
            "Policy rate",
            required=False,
            resembles="policy_rate",
            measures=("policy_rate", "short_rate"),
        ),
    ),
    free_roles=True,
    introduction="Choose two to eight series. A shock to one moves those below it at once, and "
    "those above it a period later.",
    asked_settings=("measure",),
    settings_from_data=_seasonal_if_found,
)
