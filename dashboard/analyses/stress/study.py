"""The model that a view describes: its series, their order, and the fit."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analyses.stress.settings import Settings
from dashboard.compute.errors import InputError, suggestion
from dashboard.compute.var.estimate import VarFit, fit_var, lag_criteria
from dashboard.compute.var.responses import Identification, impulse_responses, per_point
from dashboard.library.dataset import Dataset
from dashboard.library.lookup import Offer
from dashboard.library.views import View
from dashboard.reports.address import adjust, encode
from dashboard.reports.model import Changes
from dashboard.reports.wording import counted, sample, with_article
from dashboard.work.cache import digest, memoize

MAX_SERIES = 8
_STEPS = {"monthly": ("month", 12), "quarterly": ("quarter", 4), "annual": ("year", 1)}
_USUAL_NAMES = {
    "gap": ("gap", "output_gap"),
    "rate": ("rate", "policy_rate", "bank_rate", "interest_rate", "base_rate"),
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

    @cached_property
    def fingerprint(self) -> str:
        """Stands for the fit and for all that says how it came about."""
        model = self.settings.model_dump(
            include={"variables", "lags", "max_lags", "dummies", "shifts", "horizon"}
        )
        window = (self.view.start, self.view.end)
        values = (self.fit.data.to_numpy(), self.periods[0])
        return digest(values, self.formulas, self.labels, self.identification, model, window)

    @property
    def names(self) -> list[str]:
        return list(self.formulas)

    @property
    def variables(self) -> list[str]:
        """The setting of that name, as it is in force."""
        return list(by_name(self.settings.variables or self.names).values())

    @cached_property
    def labels(self) -> list[str]:
        labels = [self.data.label(name) for name in self.names]
        pairs = zip(labels, self.names, strict=True)
        return [f"{label} ({name})" if labels.count(label) > 1 else label for label, name in pairs]

    def called(self, series: int = 0) -> str:
        """A series' label inside a sentence."""
        return with_article(self.labels[series])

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
        return f"{counted(self.fit.lags, 'lag')}, {sample(self.periods)}"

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

    def adverse_sign(self, shock: int) -> int:
        return 1 if self.effects[:, shock].max() >= -self.effects[:, shock].min() else -1

    def sign(self, shock: int) -> int:
        return {"rise": 1, "fall": -1}.get(self.settings.direction) or self.adverse_sign(shock)

    def move(self, shock: int) -> str:
        """fall in the output gap."""
        return f"{'rise' if self.sign(shock) > 0 else 'fall'} in {self.called(shock)}"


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
    fit = _fitted(frame, settings.lags, settings.max_lags, *dated_terms(data, settings))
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


def dated_terms(data: Dataset, settings: Settings) -> tuple[list[pd.Period], list[pd.Period]]:
    """The periods of the dummies, and those of the shifts."""
    return (
        sorted({data.single_period(text, "dummies") for text in settings.dummies}),
        sorted({data.single_period(text, "shifts") for text in settings.shifts}),
    )


@memoize()
def criteria(
    frame: pd.DataFrame, most: int, dummies: Sequence[pd.Period], shifts: Sequence[pd.Period]
) -> pd.DataFrame:
    """The lag criteria, for as many lags up to `most` as leave each equation room to be wrong."""
    size, dated = frame.shape[1], sum(when in frame.index for when in (*dummies, *shifts))
    room = (len(frame) - 1 - dated - 2 * size) // (size + 1)
    return lag_criteria(frame, max(1, min(most, room)), dummies, shifts)


@memoize(64)
def _fitted(
    frame: pd.DataFrame,
    lags: int | str,
    most: int,
    dummies: Sequence[pd.Period],
    shifts: Sequence[pd.Period],
) -> VarFit:
    if isinstance(lags, str):
        lags = int(criteria(frame, most, dummies, shifts)[lags].idxmin())
    return fit_var(frame, lags, dummies, shifts)
