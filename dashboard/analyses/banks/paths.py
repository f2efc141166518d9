"""The system's write-offs and the policy rate through the scenario: typed, or from a view."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from dashboard.analyses.banks.sample import Sample
from dashboard.analyses.banks.settings import MAX_MODELLED, MAX_QUARTERS, Settings
from dashboard.compute.banks import worst_run
from dashboard.compute.errors import InputError, suggestion
from dashboard.library.dataset import Dataset
from dashboard.library.economies import economy_of
from dashboard.library.scenarios.stored import library_scenarios
from dashboard.library.sources import LIBRARY, stored_table
from dashboard.library.view_registry import referred_view, steps_of, views_for
from dashboard.library.views import View
from dashboard.reports.model import Curable, Notice, Remedy
from dashboard.work.cache import digest, memoize

if TYPE_CHECKING:
    from dashboard.analyses.scenario.system_path import SystemPath

EXAMPLE = np.array([1.5, 2, 2.5, 3, 3, 3, 2.5, 2.5, 2])
"""Per cent of loans a year: round figures, about what US banks lost from late 2008."""
SOURCES = ("scenario", "stress")
PRICING = ("dispersion", "loans")
_WORST_QUARTERS = 9
_MAX_OFFERED = 4


@dataclass(frozen=True, eq=False)
class Modelled:
    """What a stress or a scenario view gives, worked out once for every move of a slider."""

    path: "SystemPath"
    title: str
    economy: str

    @cached_property
    def write_offs(self) -> np.ndarray:
        return np.maximum(self.path.write_offs, 0)

    @cached_property
    def baseline(self) -> np.ndarray:
        return np.maximum(self.path.baseline, 0)

    @cached_property
    def band(self) -> np.ndarray:
        return np.maximum(self.path.band(), 0)

    @cached_property
    def policy_rate(self) -> pd.Series | None:
        """Its history, by quarter."""
        from dashboard.analyses.stress.matching import policy_rate_of

        study = self.path.study
        if (name := policy_rate_of(study)) is None or study.per_year < 4:
            return None
        rate = study.fit.data[name]
        return rate.groupby(rate.index.asfreq("Q")).mean()

    @cached_property
    def past(self) -> pd.Series:
        """The write-offs that it was fitted to, in per cent of loans, by year."""
        study = self.path.study
        first = study.fit.data.iloc[:, 0]
        rates = pd.Series(self.path.scale * study.scale.back(first.to_numpy()), first.index)
        return rates.groupby(rates.index.year).mean()

    @property
    def unstressed(self) -> bool:
        return bool(np.allclose(self.write_offs, self.baseline))


@dataclass(frozen=True, eq=False)
class Paths:
    """Arrays by quarter. Write-offs are in per cent of loans a year."""

    choice: str
    name: str
    write_offs: np.ndarray
    rate_change: np.ndarray
    inputs: list[str]
    """As `Term.inputs` names them."""
    model: Modelled | None = None
    kinds: Mapping[str, np.ndarray] = field(default_factory=dict)
    """For each kind of loan that has a path of its own."""
    kind_models: Mapping[str, Modelled] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    @property
    def models(self) -> list[Modelled]:
        return [*filter(None, [self.model]), *self.kind_models.values()]

    def edge(self, side: int) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """The system's path and the kinds', at the lower (0) or upper (1) edge of their bands."""
        quarters = len(self.write_offs)
        kinds = {x: _held(model.band[side], quarters) for x, model in self.kind_models.items()}
        return self.model.band[side] if self.model else self.write_offs, {**self.kinds, **kinds}


def scenario_options(view: View, sample: Sample | None) -> dict[str, str]:
    options = {"typed": "The typed path"} if "write_offs" in view.path else {}
    if key := source_of(view):
        options["view"] = f"The {key} view's own"
    options |= library_scenarios()
    if sample and worst_run(sample.loss_rate, _WORST_QUARTERS) is not None:
        options["worst"] = "The worst nine quarters in the returns"
    return options | {"example": "An illustrative recession"}


def source_of(view: View) -> str | None:
    """The key under [views] that gives the system's path."""
    return next((key for key in SOURCES if key in view.views), None)


def choice_of(view: View, settings: Settings) -> str:
    fallback = "typed" if "write_offs" in view.path else "view" if source_of(view) else "example"
    gone = settings.scenario == "typed" or (settings.scenario == "view" and not source_of(view))
    return fallback if gone else settings.scenario or fallback


def offered_views(pages: tuple[str, ...], changes: Mapping[str, object] = {}) -> list[Remedy]:
    """Buttons for the user's own views. Their titles stay on this machine's screen."""
    own = [x for page in pages for x in views_for(page) if x.origin != "bundled"]
    cleared = dict.fromkeys((f"views.{key}" for key in SOURCES), "")
    return [
        Remedy(f"Use '{x.title or x.name}'", {**cleared, f"views.{x.page}": x.name, **changes})
        for x in own[:_MAX_OFFERED]
    ]


def paths_of(view: View, settings: Settings, sample: Sample) -> Paths:
    _check_keys(view, sample.returns.kinds)
    choice, model, notices = choice_of(view, settings), None, list[Notice]()
    stored = choice not in ("typed", "view", "worst", "example")
    scenario = _library_name(choice) if stored else None
    if choice == "typed":
        name, losses = "A typed scenario", np.array(view.path["write_offs"])
        inputs = ["path.write_offs"]
    elif choice == "example":
        name, losses, inputs = "An illustrative recession", EXAMPLE, ["scenario"]
    elif choice == "worst":
        (name, losses), inputs = _worst(sample, settings), ["panel"]
    else:
        if (key := source_of(view)) is None:
            text = f"A stress view is needed to turn '{scenario}' into write-offs. Choose one."
            raise Curable(InputError(text, "scenario"), offered_views(("stress",)))
        model = _model(_step(view, key), scenario, settings.quarters, key)
        own = model.path.name
        name = f"The scenario of '{model.title}'" if own == "The view's scenario" else own
        losses, inputs = model.write_offs, [f"views.{key}"]
    quarters = len(losses)
    rates = model.path.rate_change if model else np.zeros(quarters)
    if "rate_change" in view.path and (choice == "typed" or "write_offs" not in view.path):
        rates, inputs = _held(view.path["rate_change"], quarters), [*inputs, "path.rate_change"]

    kinds, models = {}, {}
    for kind in sample.returns.kinds if choice not in ("worst", "example") else ():
        if choice == "typed" and (typed := view.path.get(f"write_offs_{kind}")):
            kinds[kind] = _held(typed, quarters)
            inputs.append(f"path.write_offs_{kind}")
        elif kind in view.views:
            step = _in_same_scenario(view, kind) if model else _step(view, kind)
            models[kind] = _model(step, scenario, min(quarters, MAX_MODELLED), kind)
            kinds[kind] = _held(models[kind].write_offs, quarters)
            inputs.append(f"views.{kind}")
            if models[kind].unstressed and not (model and model.unstressed):
                text = (
                    f"The view for {kind} loans has no scenario, so they bear only normal losses."
                )
                notices.append(Notice(text))
    return Paths(choice, name, losses, rates, inputs, model, kinds, models, notices)


def history_model(view: View, paths: Paths) -> Modelled | None:
    """The view from which the policy rate's past can be taken, even while a typed path is used."""
    if paths.model or (key := source_of(view)) is None:
        return paths.model
    return _model(_step(view, key), None, None, key)


def _check_keys(view: View, kinds: list[str]) -> None:
    known = ["write_offs", "rate_change", *(f"write_offs_{kind}" for kind in kinds)]
    for key, levels in view.path.items():
        if key not in known:
            raise InputError(f"[path] has no '{key}' here.{suggestion(key, known)}", f"path.{key}")
        if not 0 < len(levels) <= MAX_QUARTERS or max(map(abs, levels)) > 400:
            text = f"The path of {key} needs 1 to {MAX_QUARTERS} quarters, in per cent a year."
            raise InputError(text, f"path.{key}")
    for key in view.views:
        if key not in (pages := [*SOURCES, *PRICING, *kinds]):
            raise InputError(
                f"[views] has no '{key}' here.{suggestion(key, pages)}", f"views.{key}"
            )


def _library_name(choice: str) -> str:
    names = {x.casefold(): x for x in library_scenarios().values()}
    if (wanted := choice.removeprefix(LIBRARY).casefold()) not in names:
        near = suggestion(wanted, [*names.values(), "typed", "view", "worst", "example"])
        raise InputError(f"There is no scenario '{choice}'.{near}", "scenario")
    return names[wanted]


def _worst(sample: Sample, settings: Settings) -> tuple[str, np.ndarray]:
    first, quarters = worst_run(sample.loss_rate, _WORST_QUARTERS), sample.quarters
    if first is None or quarters is None:
        raise InputError("The returns have no nine quarters of write-offs on end.", "scenario")
    run = slice(first, first + _WORST_QUARTERS)
    if settings.rules and not settings.rules.met_by_rows(sample.history("loans")[run]).all():
        raise InputError("Too few banks stand behind those quarters' losses.", "scenario")
    return f"The losses of {quarters[run][0]} to {quarters[run][-1]} again", sample.loss_rate[run]


def _held(levels: "np.ndarray | list[float]", quarters: int) -> np.ndarray:
    """Cut to the scenario's length, or held at its last level."""
    return np.asarray(levels, float)[np.minimum(np.arange(quarters), len(levels) - 1)]


def _step(view: View, key: str) -> View:
    try:
        return referred_view(view, view.views[key])
    except InputError as error:
        raise InputError(str(error), f"views.{key}") from None


def _in_same_scenario(view: View, kind: str) -> View:
    """A kind's stress view under the system's scenario, unless it has one of its own."""
    own, system = _step(view, kind), _step(view, source_of(view) or "")
    if own.page != "stress" or own.path or own.settings.get("scenario_file"):
        return own
    if system.page == "scenario":
        reference = view.views[kind]
        written = system.written | ({reference} if system.folder == view.folder else set())
        return system.model_copy(update={"views": {"stress": reference}, "written": written})
    # Two stress views name their series alike only by habit, and the first is each one's own.
    shared = {role: x for role, x in system.path.items() if role in list(own.series)[1:]}
    chosen = {
        x: system.settings[x] for x in ("scenario_file", "scenario_name") if x in system.settings
    }
    written = own.written | (system.written if system.folder == own.folder else set())
    update = {"path": shared, "settings": own.settings | chosen, "written": written}
    return own.model_copy(update=update)


@dataclass(frozen=True)
class KeyedView:
    """A view with a hash of all that its results depend on, to key a cache."""

    view: View
    fingerprint: str

    @classmethod
    def of(cls, view: View) -> "KeyedView":
        texts = [x.model_dump_json() for x in (view, *steps_of(view))]
        return cls(view, digest(texts, view.name, Dataset(view).fingerprint))


def _model(step: View, scenario: str | None, quarters: int | None, key: str) -> Modelled:
    try:
        stored = scenario and stored_table(scenario).digest
        return _modelled(KeyedView.of(step), scenario, stored, quarters)
    except InputError as error:
        raise InputError(
            f"The view for {key} gives no write-offs. {error}", f"views.{key}"
        ) from None


@memoize(16)
def _modelled(
    step: KeyedView, scenario: str | None, _digest: str | None, quarters: int | None
) -> Modelled:
    # A typed path should not wait for the other pages' models to be imported.
    from dashboard.analyses.scenario.system_path import system_path

    view = step.view
    economy = next(filter(None, map(economy_of, (view, *steps_of(view)))), "")
    path = system_path(view, scenario, quarters)
    if view.page == "stress" and view.path and not (scenario or quarters):
        # A shock may be typed for a few quarters only, and losses follow long after it.
        horizon = -(-4 * path.study.settings.horizon // path.study.per_year)
        path = system_path(view, None, max(path.quarters, min(horizon, MAX_MODELLED)))
    return Modelled(path, view.title or view.name, economy)
