"""The scenario that a view names: one in the library, or one in a file."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePath

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.scenarios.reading import Scenario, scenarios_in
from dashboard.library.sources import LIBRARY, Source, stored_table


class SeveralScenarios(InputError):
    """The file holds several, and the view names none of them."""

    def __init__(self, text: str, names: list[str]) -> None:
        super().__init__(text, "scenario_name")
        self.names = names


@lru_cache(maxsize=32)
def scenarios_of(source: Source) -> list[Scenario]:
    if source.grids is None:
        return scenarios_in([source.sheet.grid()], source.sheet.options)
    return scenarios_in(source.grids(), source.options)


def open_scenario(data: Dataset, reference: str, label: str | None = None) -> Scenario:
    """`label` picks one of a file's several. The scenario then counts among `data`'s sources."""
    try:
        source = data.open(reference)
        found = scenarios_of(source)
    except InputError as error:
        near = suggestion(reference.removeprefix(LIBRARY), library_scenarios().values())
        raise InputError(f"{error}{near * (near not in str(error))}", "scenario_file") from None
    return _chosen(found, reference.removeprefix(LIBRARY), label, source)


def stored_scenario(name: str) -> Scenario:
    source = stored_table(name)
    return _chosen(scenarios_of(source), name, None, source)


def _chosen(found: list[Scenario], reference: str, label: str | None, source: Source) -> Scenario:
    name, item = _in_library(reference, source)
    labels = {x.label.casefold(): x for x in found} | {x.name.casefold(): x for x in found}
    # In the library each scenario is an item of its own, so a label left from another is idle.
    own = (item.columns["scenario"] or label or "") if item else label
    if len(found) == 1:
        return _renamed(found[0], name)
    if own is not None and own.casefold() in labels:
        return _renamed(labels[own.casefold()], name)
    names, file = [x.label or x.name for x in found], PurePath(reference).name
    text = f"{file} holds {len(names)} scenarios: {', '.join(names)}. Choose one as scenario_name."
    if own:
        text = f"{file} has no scenario '{own}'.{suggestion(own, names)}"
    raise SeveralScenarios(text, names)


def library_scenarios() -> dict[str, str]:
    """Their references and their names, the latest added first."""
    with suppress(InputError):
        items = reversed(store.current().catalogue().items.items())
        return {LIBRARY + name: name for name, item in items if item.kind == "scenario"}
    return {}


def _in_library(reference: str, source: Source) -> tuple[str, store.Item | None]:
    with suppress(InputError):
        name, item = store.current().find(reference)
        if item.kind == "scenario" and stored_table(name).digest == source.digest:
            return name, item
    return "", None


@lru_cache(maxsize=32)
def _renamed(scenario: Scenario, name: str) -> Scenario:
    """The same object each time, so that it can key a cache."""
    return replace(scenario, name=name) if name else scenario
