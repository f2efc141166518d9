"""Recipes: which series to fetch, and the view to make of them."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.fetch.gather import Progress, Wanted, by_hand, gather, keep, service_named
from dashboard.library.lookup import quoted, stored_name, stored_series
from dashboard.library.read import read_file
from dashboard.library.series import Series
from dashboard.library.views import View, parse_view
from dashboard.resources import DATA


@dataclass(frozen=True)
class Original:
    """A series that no service offers. The view uses a substitute until its file is given."""

    role: str
    name: str
    """In the library."""
    file: str
    """Which file, in words."""
    answers_to: list[str]
    """What the series may be called in a file that holds several."""
    between: list[float]
    """Where its values lie if they are in per cent."""
    cost: str
    """What is lost by the substitute. It stands as a note beside the view's results."""
    formula: str
    """With {file} for the series, {substitute}, and {after} for the first month that it lacks."""
    label: str
    note: str = ""


@dataclass(frozen=True)
class Recipe:
    name: str
    summary: str
    wanted: Wanted
    view: View
    original: Original | None

    def lacking(self, catalogue: store.Catalogue) -> Wanted:
        """Its codes that are not in the library."""

        def is_stored(source: str, code: str) -> bool:
            if table_name := service_named(source).table_name:
                return table_name(self.wanted[source]).casefold() in catalogue.names
            return bool(stored_name(catalogue, code))

        absent = {
            source: [code for code in codes if not is_stored(source, code)]
            for source, codes in self.wanted.items()
        }
        return {source: codes for source, codes in absent.items() if codes}

    def uses_substitute(self) -> bool:
        """Whether the view, as it is saved or would be built, goes without the original."""
        if self.original is None:
            return False
        library, role = store.current(), self.original.role
        if (saved := library.document("views", self.name)) is None:
            return not stored_name(library.catalogue(), self.original.name)
        return parse_view(saved, self.name).series.get(role) == self.view.series[role]


@cache
def recipes() -> dict[str, Recipe]:
    found = {}
    for file in sorted((DATA / "recipes").glob("*.toml")):
        keys = tomllib.loads(file.read_text(encoding="utf-8"))
        view = View.model_validate(keys["view"])
        original = Original(**keys["original"]) if "original" in keys else None
        if original:
            view = view.model_copy(update={"notes": (original.cost, *view.notes)})
        found[file.stem] = Recipe(file.stem, keys["summary"], keys["fetch"], view, original)
    return found


def recipe_named(name: str) -> Recipe:
    if name not in recipes():
        raise InputError(f"There is no recipe '{name[:40]}'.{suggestion(name, recipes())}")
    return recipes()[name]


def build(
    recipe: Recipe,
    *,
    offline: bool = False,
    original: Series | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """Fetch the series and save the view, in one change, and say what was done.

    `offline` fetches nothing, and needs the series in the library already. A view that is
    already saved keeps the user's changes; an `original` replaces only its substitute.
    """
    library = store.current()
    if offline and (lacking := recipe.lacking(library.catalogue())):
        codes = ", ".join(code for codes in lacking.values() for code in codes)
        raise InputError(f"The library lacks {codes}. {by_hand(lacking)}")
    fetched = {} if offline else gather(recipe.wanted, progress)
    with library.editing() as edit:
        lines = keep(edit, fetched)
        saved = library.document("views", recipe.name)
        view = recipe.view if saved is None else parse_view(saved, recipe.name)
        if view.page != recipe.view.page:
            raise InputError(f"Another page has a view called '{recipe.name}'. Rename it first.")
        if original:
            lines += map(str, edit.add_series([original], original.source))
        elif saved is None:
            original = _stored_original(recipe, library)
        if original:
            view = _with_original(recipe, view, original)
        if saved is None or original:
            edit.save_document("views", recipe.name, view.to_toml())
    return [*lines, f"The view '{recipe.name}' is ready."]


def take_file(recipe: Recipe, original: Series) -> list[str]:
    """Use the original in the view now, or keep it until the view's other series are there."""
    library = store.current()
    if not recipe.lacking(library.catalogue()):
        return build(recipe, offline=True, original=original)
    added = library.add_series([original], original.source)
    return [*map(str, added), "The view will use it once it is built."]


def read_original(recipe: Recipe, file: Path, name: str) -> Series:
    """The series in a file that replaces the recipe's substitute."""
    wanted = recipe.original
    if wanted is None:
        raise InputError(f"The recipe '{recipe.name}' has no substitute, so it takes no file.")
    reading = read_file(file, name=name)
    names = {x.casefold() for x in wanted.answers_to}
    forms = [x for x in reading.series if names & {y.casefold() for y in (x.name, *x.aliases)}]
    forms = forms or list(reading.series)
    if len({x.name for x in forms}) != 1:
        raise InputError(
            f"It is not clear which series in {name} is meant. Give {wanted.file}, "
            f"or head its column '{wanted.answers_to[0]}'."
        )
    finest = max(forms, key=lambda x: len(x.values))
    (low, high), values = wanted.between, finest.values
    if not low <= values.min() <= values.max() <= high or values.abs().max() < high / 100:
        raise InputError(
            f"{finest.name} in {name} runs from {values.min():.4g} to {values.max():.4g}, "
            f"so it is not {wanted.name} in per cent."
        )
    return replace(reading.with_warnings(finest), name=wanted.name, aliases=(), source=name)


def _stored_original(recipe: Recipe, library: store.Library) -> Series | None:
    catalogue = library.catalogue()
    name = recipe.original and stored_name(catalogue, recipe.original.name)
    return stored_series(library, name, catalogue.items[name]).forms[0] if name else None


def _with_original(recipe: Recipe, view: View, series: Series) -> View:
    original = recipe.original
    assert original
    last = series.values.index[-1]
    whole = series.frequency == "monthly" or (last + pd.Timedelta(days=4)).month != last.month
    formula = original.formula.format(
        file=quoted(original.name),
        substitute=recipe.view.series[original.role],
        after=last.to_period("M") + int(whole),
    )
    notes = [note for note in view.notes if note not in (original.cost, original.note)]
    return view.model_copy(
        update={
            "series": view.series | {original.role: formula},
            "labels": view.labels | {original.role: original.label},
            "notes": tuple(filter(None, (original.note, *notes))),
        }
    )
