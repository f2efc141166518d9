"""What a new view starts with, as far as the library shows it. Nothing mixes two economies."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.economies import economy_of
from dashboard.library.lookup import quoted, stored_name
from dashboard.library.scenarios import Projection, Scenario
from dashboard.library.scenarios.stored import library_scenarios, stored_scenario
from dashboard.library.views import View
from dashboard.reports.model import Role


def of_one_economy(candidates: Mapping[str, Sequence[View]]) -> dict[str, View]:
    """By step, the latest view whose economy is that of the first step that has any.

    A view whose economy cannot be told goes only with others of which that is so.
    """
    leading = next((views[0] for views in candidates.values() if views), None)
    if leading is None:
        return {}
    economy = economy_of(leading)
    alike = {
        page: [x for x in views if economy_of(x) == economy] for page, views in candidates.items()
    }
    return {page: views[0] for page, views in alike.items() if views}


def scenario_for(economy: str) -> str | None:
    """The reference of the latest stress scenario in the library that is not another economy's."""
    for reference, scenario in _stresses().items():
        if not economy or Projection(scenario, "quarterly", economy).whose in ("", economy):
            return reference
    return None


def scenario_history(roles: Sequence[Role]) -> dict[str, tuple[str, str]]:
    """By role, the label and formula of a series that a scenario in the library continues."""
    catalogue = store.current().catalogue()
    for scenario in _stresses().values():
        held: dict[str, tuple[str, str]] = {}
        for heading, variable in scenario.variables.items():
            with suppress(InputError):
                if variable.form != "level" and (name := stored_name(catalogue, heading)):
                    held.setdefault(variable.subject, (heading, quoted(name)))
        found = {
            role.name: next(filter(None, map(held.get, role.measures)), None) for role in roles
        }
        if proposed := {name: x for name, x in found.items() if x}:
            return proposed
    return {}


def _stresses() -> dict[str, Scenario]:
    """Baselines come last."""
    found = {}
    for reference, name in sorted(
        library_scenarios().items(), key=lambda x: "base" in x[1].lower()
    ):
        with suppress(InputError):
            found[reference] = stored_scenario(name)
    return found
