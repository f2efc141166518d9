"""The model that a view describes: its series, their order, and the fit."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.stress.fitting import Terms, fitted, in_words, shading
from dashboard.analyses.stress.meanings import Meaning, label_for, meaning_of
from dashboard.analyses.stress.settings import AUTO, Settings
from dashboard.analyses.stress.subject import subject_of
from dashboard.analyses.stress.transforms import scale_of
from dashboard.charts.kinds import Span
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.var.estimate import VarFit
from dashboard.compute.var.responses import Identification, impulse_responses, per_point
from dashboard.compute.var.scale import Scale
from dashboard.library.dataset import Dataset
from dashboard.library.formulas import names_in
from dashboard.library.lookup import Offer
from dashboard.library.views import View
from dashboard.reports.address import adjust, encode
from dashboard.reports.model import Changes
from dashboard.reports.wording import counted, sample, with_article
from dashboard.work.cache import digest

MAX_SERIES = 8
LEADING_YEARS = 2
"""A response's sign is that of its sum over these, since it can swing back later."""
_SIGNS = {"rise": 1, "fall": -1}
_STEPS = {"monthly": ("month", 12), "quarterly": ("quarter", 4), "annual": ("year", 1)}
_USUAL_NAMES = {
    "gap": ("gap", "output_gap"),
    "rate": ("rate", "policy_rate", "bank_rate", "interest_rate", "base_rate"),
}
_OF_THE_MODEL = {
    *("variables", "lags", "max_lags", "dummies", "shifts", "exclude", "seasonal"),
    *("transform", "adverse", "adverse_rule"),
}


@dataclass(frozen=True)
class Study:
    """Series are held with the measure of fragility first, whatever their Cholesky order."""

    view: View
    settings: Settings
    data: Dataset
    formulas: dict[str, str]
    order: tuple[int, ...]
    """Positions in `names`, in Cholesky order."""
    fit: VarFit

    def but(self, changes: Changes) -> "Study":
        """The study that these changes to the URL would give."""
        return changed_study(self.view, changes)

    def over(self, horizon: int) -> "Study":
        """The same fit with another horizon."""
        view = self.view.model_copy(update={"settings": self.view.settings | {"horizon": horizon}})
        other = replace(
            self, view=view, settings=self.settings.model_copy(update={"horizon": horizon})
        )
        vars(other)["model_key"] = self.model_key
        return other

    @cached_property
    def model_key(self) -> str:
        """Stands for the fit and for all that says how it came about."""
        model = self.settings.model_dump_json(include=_OF_THE_MODEL)
        about = (self.formulas, self.labels, self.identification, self.view.start, self.view.end)
        return digest(self.fit.data.to_numpy(), self.periods[0], model, repr(about))

    @property
    def fingerprint(self) -> str:
        return f"{self.model_key} {self.settings.horizon}"

    @property
    def names(self) -> list[str]:
        return list(self.formulas)

    @property
    def variables(self) -> list[str]:
        """The setting of that name, as it is in force."""
        return list(by_name(self.settings.variables or self.names).values())

    @cached_property
    def labels(self) -> list[str]:
        labels = [
            self.view.labels.get(name) or label_for(self.data.label(name), meaning)
            for name, meaning in zip(self.names, self.meanings, strict=True)
        ]
        pairs = zip(labels, self.names, strict=True)
        return [f"{label} ({name})" if labels.count(label) > 1 else label for label, name in pairs]

    def called(self, series: int = 0) -> str:
        """A series' label inside a sentence."""
        return with_article(self.labels[series])

    @cached_property
    def subject(self) -> str:
        """The first series in a title, with its economy."""
        return subject_of(self.view, self.labels[0], self.formulas[self.names[0]])

    def usual(self, thing: str) -> str | None:
        """The series whose name says that it is the output `gap`, or the policy `rate`."""
        return next((x for x in self.names[1:] if x.lower() in _USUAL_NAMES[thing]), None)

    @property
    def identification(self) -> Identification:
        return "generalised" if self.settings.identification == "generalised" else self.order

    @property
    def step(self) -> str:
        """quarter, month or year."""
        return _STEPS[self.data.frequency][0]

    @property
    def per_year(self) -> int:
        return _STEPS[self.data.frequency][1]

    @property
    def periods(self) -> pd.PeriodIndex:
        return self.fit.data.index

    @cached_property
    def whole_span(self) -> pd.PeriodIndex:
        """The sample, with the periods on either side for which every series goes on unbroken."""
        first, last = self.periods[0], self.periods[-1]
        with suppress(InputError):  # a formula may fail outside the sample
            known = self.data.window(None, None).frame(self.names).dropna().index
            while first - 1 in known:
                first -= 1
            while last + 1 in known:
                last += 1
        return pd.period_range(first, last)

    @property
    def described(self) -> str:
        seasons = " and seasonal dummies" * bool(self.fit.seasonal_terms)
        return f"{counted(self.fit.lags, 'lag')}{seasons}, {sample(self.periods)}{self.leaving_out}"

    @cached_property
    def terms(self) -> Terms:
        """As the view lists them, and so without what `auto` leaves out."""
        return Terms.of(self.data, self.settings)

    @property
    def excluded(self) -> tuple[pd.Period, ...]:
        """The sample's periods that the fit leaves out."""
        return self.fit.excluded

    @property
    def starts_from_excluded(self) -> bool:
        """Whether a forecast's lags hold a period that the fit leaves out."""
        return bool(self.excluded) and self.excluded[-1] > self.periods[-1] - self.fit.lags

    @cached_property
    def leaving_out(self) -> str:
        """The end of a subtitle, if any period is left out."""
        return f"; {in_words(self.excluded)} left out of the fit" if self.excluded else ""

    @cached_property
    def spans(self) -> list[Span]:
        """To shade on a chart over time."""
        return shading(self.excluded)

    @cached_property
    def usable(self) -> pd.DataFrame:
        """The sample, with NaN in the periods that are left out."""
        frame = self.fit.data.copy()
        frame.loc[list(self.excluded)] = np.nan
        return frame

    @cached_property
    def scale(self) -> Scale:
        """How the first series is turned back into a rate, if it is in logs or logits."""
        return scale_of(self.formulas[self.names[0]], self.settings.transform)

    @property
    def transformed(self) -> bool:
        return self.scale.transform != "none"

    @cached_property
    def average_rate(self) -> float:
        return float(np.nanmean(self.scale.back(self.usable.iloc[:, 0])))

    def in_points(self, changes: np.ndarray) -> np.ndarray:
        """Changes in the first series as it is modelled, as points of the rate at its average."""
        return self.scale.change(self.average_rate, changes) if self.transformed else changes

    def readable(self, levels: np.ndarray) -> np.ndarray:
        """Levels [..., series], with the first series turned back."""
        return np.concatenate([self.scale.back(levels[..., :1]), levels[..., 1:]], axis=-1)

    def position(self, name: str, field: str) -> int:
        if name not in self.formulas:
            near = suggestion(name, self.formulas)
            raise InputError(f"The model has no series '{name}'.{near}", field)
        return self.names.index(name)

    @property
    def shock(self) -> int:
        return self.position(self.settings.shock or self.names[1], "shock")

    @property
    def response(self) -> int:
        return self.position(self.settings.response or self.names[0], "response")

    @cached_property
    def effects(self) -> np.ndarray:
        """[horizon, shock]: the first series' response to a rise of one point in each."""
        responses = impulse_responses(self.fit.model, self.identification, self.settings.horizon)
        return per_point(responses)[:, 0]

    @cached_property
    def early_effects(self) -> np.ndarray:
        """By shock, those effects summed over the first two years, whatever the horizon."""
        periods = LEADING_YEARS * self.per_year
        effects = self.effects[:periods]
        if len(effects) < periods:
            responses = impulse_responses(self.fit.model, self.identification, periods - 1)
            effects = per_point(responses)[:, 0]
        return effects.sum(axis=0)

    @cached_property
    def meanings(self) -> list[Meaning | None]:
        """What each series measures, where its names show it."""
        meanings = []
        for name, formula in self.formulas.items():
            title = next((self.data.find(x).label for x in names_in(formula)), "")
            meanings.append(meaning_of(name, self.view.labels.get(name, ""), formula, title))
        return meanings

    @cached_property
    def stated_signs(self) -> dict[str, int]:
        return _stated_directions(self.settings.adverse, [*(self.formulas | self.view.series)])

    def expected_sign(self, shock: int) -> int | None:
        """The way in which a series should move to raise the first, if that is known beforehand."""
        if stated := self.stated_signs.get(self.names[shock]):
            return stated
        first, meaning = self.meanings[0], self.meanings[shock]
        if not shock or meaning is None or (first and first.kind != "unemployment"):
            return None  # bad times need not raise a first series such as growth
        return meaning.adverse

    def adverse_sign(self, shock: int) -> int:
        if self.settings.adverse_rule == "meaning" or self.names[shock] in self.stated_signs:
            return self.expected_sign(shock) or (1 if self.early_effects[shock] >= 0 else -1)
        return 1 if self.effects[:, shock].max() >= -self.effects[:, shock].min() else -1

    def against_sense(self, shock: int) -> bool:
        """Whether bad times in this series lower the first over the first two years."""
        return bool((self.expected_sign(shock) or 0) * self.early_effects[shock] < 0)

    def sign(self, shock: int) -> int:
        return _SIGNS.get(self.settings.direction) or self.adverse_sign(shock)

    def move(self, shock: int) -> str:
        """fall in the output gap."""
        return f"{'rise' if self.sign(shock) > 0 else 'fall'} in {self.called(shock)}"


@dataclass(frozen=True)
class AtAnyHorizon:
    """A study as the key of a cache whose result does not depend on the horizon."""

    study: Study

    @property
    def fingerprint(self) -> str:
        return self.study.model_key


def study_of(view: View, settings: Settings, data: Dataset) -> Study:
    study = _open_study(view.model_copy(update={"frequency": data.frequency}), settings)
    # The study may add series to the view's, so it has a dataset of its own. This credits them.
    for formula in study.formulas.values():
        data.evaluate(formula)
    data.as_of = study.periods[-1]
    return study


def _open_study(view: View, settings: Settings) -> Study:
    """`view` must state its frequency, so that no change of series alters it."""
    chosen = by_name(settings.variables or list(view.series))
    formulas = {name: formula for name, formula in view.series.items() if name in chosen}
    formulas |= {name: entry for name, entry in chosen.items() if name not in formulas}
    if not 2 <= len(formulas) <= MAX_SERIES:
        text = f"A VAR takes two to eight series, and this view has {len(formulas)}."
        raise InputError(text, "variables")
    if (first := next(iter(view.series), None)) and first not in formulas:
        raise InputError(
            f"'{first}' is the measure of fragility, which the model needs. To study another, "
            "change its formula under Series.",
            "variables",
        )
    data = Dataset(view.model_copy(update={"series": formulas}))
    try:
        frame = data.complete(list(formulas))
    except InputError as error:
        added = {f"series.{name}" for name in formulas if name not in view.series}
        raise InputError(str(error), "variables" if error.field in added else error.field) from None
    terms, auto = Terms.of(data, settings), AUTO in settings.exclude
    fit = fitted(frame, settings.lags, settings.max_lags, terms, auto)
    return Study(view, settings, data, formulas, tuple(map(list(formulas).index, chosen)), fit)


def changed_study(view: View, changes: Changes) -> Study:
    view = adjust(view, Settings, {key: encode(x) for key, x in changes.items()})
    return _open_study(view, Settings.of(view))


def by_name(variables: Sequence[str]) -> dict[str, str]:
    """A variable that is not one of the view's own is a formula for a series, named after it."""
    return {entry.replace("`", ""): entry for entry in variables}


def series_on_offer(data: Dataset, offers: Sequence[Offer]) -> dict[str, str]:
    """Formulas and their labels, for a picker. A name that has no label is put into words."""
    return {
        x.value: data.label(x.value) if x.label == x.value else x.label
        for x in offers
        if x.kind == "series"
    }


def _stated_directions(entries: Sequence[str], known: Sequence[str]) -> dict[str, int]:
    signs: dict[str, int] = {}
    for entry in entries:
        name, _, direction = (part.strip() for part in entry.rpartition("="))
        if direction not in _SIGNS:
            text = f"'{entry}' is not a direction. Write it as {known[1]}=rise or {known[1]}=fall."
            raise InputError(text, "adverse")
        if name not in known:
            text = f"The model has no series '{name}'.{suggestion(name, known)}"
            raise InputError(text, "adverse")
        if signs.setdefault(name, _SIGNS[direction]) != _SIGNS[direction]:
            raise InputError(f"'{name}' is given both directions. Remove one.", "adverse")
    return signs
