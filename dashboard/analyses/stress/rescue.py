"""Ways to make a model fit when it does not. Each is tried before it is offered."""

from collections.abc import Iterator
from itertools import combinations

from dashboard.analyses.stress.bands import Bootstrap, responses
from dashboard.analyses.stress.settings import AUTO, Settings
from dashboard.analyses.stress.study import by_name, changed_study
from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.views import View
from dashboard.reports.model import Remedy
from dashboard.reports.wording import listed, with_article

_MAX_OFFERED = 3
_TRIAL_DRAWS = 1000


def remedies(view: View, settings: Settings) -> list[Remedy]:
    """Those that change fewest things. `view` must state its frequency."""
    simpler, leaving_out = list(_simpler(view, settings)), list(_leaving_out(view, settings))
    for count in range(1, len(simpler) + 2):
        sets = [*combinations(simpler, count)]
        sets += [(*some, x) for some in combinations(simpler, count - 1) for x in leaving_out]
        cures: list[Remedy] = []
        for way in map(_together, sets):
            # Leaving out more series than it takes is no further remedy.
            kept = set(way.changes.get("variables", ()))
            if not any(kept and kept < set(x.changes.get("variables", ())) for x in cures):
                cures += [way] * _works(view, way)
            if len(cures) == _MAX_OFFERED:
                break
        if cures:
            return cures
    return []


def _simpler(view: View, settings: Settings) -> Iterator[Remedy]:
    if window := {key: "" for key in ("start", "end") if getattr(view, key)}:
        yield Remedy("use the whole period", window)
    if settings.lags != 1:
        yield Remedy("use 1 lag", {"lags": 1})
    if settings.seasonal:
        yield Remedy("drop the seasonal dummies", {"seasonal": False})
    if set(settings.exclude) - {AUTO}:
        yield Remedy("leave no period out", {"exclude": ""})
    if terms := {key: "" for key in ("dummies", "shifts") if getattr(settings, key)}:
        yield Remedy(f"drop the {listed(list(terms))}", terms)


def _leaving_out(view: View, settings: Settings) -> Iterator[Remedy]:
    """Each series that the headline does not need, the last first; then all of them."""
    entries, data = by_name(settings.variables or list(view.series)), Dataset(view)
    names = [*(x for x in view.series if x in entries), *entries]
    needed = {names[0], settings.shock or names[1], settings.response}
    spare = [name for name in reversed(entries) if name not in needed]
    for group in [[name] for name in spare] + [spare] * (len(spare) > 1):
        kept = [entry for name, entry in entries.items() if name not in group]
        which = listed([with_article(data.label(name)) for name in reversed(group)])
        if len(kept) > 1:
            yield Remedy(f"leave out {which}", {"variables": kept})


def _together(ways: tuple[Remedy, ...]) -> Remedy:
    label = ", ".join(way.label for way in ways)
    changes = {key: value for way in ways for key, value in way.changes.items()}
    return Remedy(label[0].upper() + label[1:], changes)


def _works(view: View, way: Remedy) -> bool:
    try:
        study = changed_study(view, way.changes)
        responses(study, Bootstrap.of(study.settings).at_most(_TRIAL_DRAWS), "points", False)
    except InputError:
        return False
    return True
