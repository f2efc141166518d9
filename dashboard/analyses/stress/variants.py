"""Other reasonable ways to set up the same model. Each is a change to the URL."""

import ast
import copy
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analyses.stress.episodes import eve_of_year
from dashboard.analyses.stress.study import Study
from dashboard.compute.errors import InputError
from dashboard.compute.var.screening import largest_outlier
from dashboard.library.formulas.parser import parse
from dashboard.library.lookup import quoted
from dashboard.reports.model import Changes
from dashboard.reports.wording import counted, when

STARTS, ENDS = "Start dates", "End dates"
INTERPOLATION, ADDED, SLACK = "Interpolation", "Added series", "Measures of slack"

METHODS, LOGIT, PROJECTIONS = "Methods", "Logit of the rate", "Local projections"

_DATES, _MAX_ADDED = 6, 8
_SCHEMES = {
    "interpolate_spline": "Cubic spline",
    "interpolate_quadratic": "Quadratic",
    "interpolate_seasonal": "Seasonal pattern",
}


@dataclass(frozen=True)
class Variant:
    group: str
    label: str
    changes: Changes


def variants(study: Study) -> list[Variant]:
    same_dates = {"start": str(study.periods[0]), "end": str(study.periods[-1])}
    lags = [n for n in range(1, study.settings.max_lags + 1) if n != study.fit.lags]
    return [
        *_dates(study),
        *_orderings(study),
        *(Variant("Lags", counted(n, "lag"), {"lags": n}) for n in lags),
        *_methods(study),
        *_interpolations(study),
        *_additions(study),
        *(Variant(SLACK, label, same_dates | changes) for label, changes in _slack(study)),
    ]


def slack_series(study: Study) -> int:
    gaps = [name for name in study.names[1:] if "gap" in name.lower()]
    return study.position(study.settings.slack or (gaps or study.names[1:])[0], "slack")


def other_measures(study: Study) -> dict[str, str]:
    """The formula of each measure of slack that the settings allow."""
    settings, current = study.settings, study.formulas[study.names[slack_series(study)]]
    filtered = re.fullmatch(r"(?:hp|trend)_gap\((`[^`]+`|[\w.]+)\)", current.strip())
    output = settings.output or (filtered and filtered[1])
    inputs = (output, settings.labour, settings.capital)
    measures = {
        "Official gap": settings.official_gap,
        "Hodrick–Prescott gap": output and f"hp_gap({output})",
        "Linear-trend gap": output and f"trend_gap({output})",
        "Production-function gap": all(inputs) and "production_gap({}, {}, {})".format(*inputs),
        "Unemployment": settings.unemployment,
    }
    return {
        name: x
        for name, x in measures.items()
        if isinstance(x, str) and x not in ("", *study.formulas.values())
    }


def _slack(study: Study) -> Iterator[tuple[str, dict[str, str]]]:
    name = study.names[slack_series(study)]
    for label, formula in other_measures(study).items():
        # Unemployment rises as a gap falls, so it is turned over to keep the shock's meaning.
        with suppress(InputError), np.errstate(invalid="ignore", divide="ignore"):
            opposed = study.data.evaluate(formula).corr(study.fit.data[name]) < 0
            if opposed and "nemploy" in label + study.labels[slack_series(study)]:
                label, formula = f"{label}, inverted", f"-({formula})"
        yield label, {f"series.{name}": formula}


def _dates(study: Study) -> Iterator[Variant]:
    """From as early as the data allows to a third of the way in, and likewise at the end."""
    first, last, third = study.periods[0], study.periods[-1], len(study.periods) // 3
    whole = study.whole_span
    starts = _spread(first + third, whole[0], first)
    ends = _spread(last - third, whole[-1], last)
    if outlier := largest_outlier(study.fit):
        eve = eve_of_year(outlier.when)
        ends |= {eve} if eve >= first + 2 * third else set()
    for date in sorted(starts):
        yield Variant(STARTS, f"Start in {when(date)}", {"start": str(date)})
    for date in sorted(ends):
        yield Variant(ENDS, f"End in {when(date)}", {"end": str(date)})


def _spread(inner: pd.Period, outer: pd.Period, own: pd.Period) -> set[pd.Period]:
    """Evenly spaced dates inside the sample, and half as many beyond it."""
    inside = np.linspace(0, (inner - own).n, _DATES + 1)
    beyond = np.linspace(0, (outer - own).n, _DATES // 2 + 1)
    return {own + round(step) for step in (*inside, *beyond)} - {own}


def _orderings(study: Study) -> Iterator[Variant]:
    """A Cholesky response depends only on which series come before the shocked one."""
    order, shock = list(study.order), study.shock
    entries = dict(zip(order, study.variables, strict=True))
    rest = [i for i in order if i != shock]
    orders = {
        f"{study.labels[shock]} first": [shock, *rest],
        f"{study.labels[shock]} last": [*rest, shock],
        f"{study.labels[0]} last": [*(i for i in order if i), 0],
        "Reversed": order[::-1],
    }
    # A generalised shock is the Cholesky shock of a series that is ordered first.
    generalised = study.settings.identification == "generalised"
    seen = [set() if generalised else set(order[: order.index(shock)])]
    for label, other in {"Cholesky, in order": order, **orders}.items():
        if (before := set(other[: other.index(shock)])) not in seen:
            seen.append(before)
            changes = {"variables": [entries[i] for i in other], "identification": "cholesky"}
            yield Variant("Orderings", label if before else f"{label} (generalised)", changes)


def _methods(study: Study) -> Iterator[Variant]:
    """A logit needs a rate above zero throughout. No URL gives local projections."""
    name, rates = study.names[0], study.fit.data.iloc[:, 0]
    if not study.transformed and rates.min() > 0 and rates.max() < 100:
        changes = {f"series.{name}": f"logit({study.formulas[name]})", "transform": "logit"}
        yield Variant(METHODS, LOGIT, changes)
    yield Variant(METHODS, PROJECTIONS, {})


def _additions(study: Study) -> Iterator[Variant]:
    if len(study.settings.added) > _MAX_ADDED:
        raise InputError(f"Up to {_MAX_ADDED} added series can be tried at once.", "added")
    for entry in study.settings.added:
        if entry not in (*study.variables, *study.formulas.values()):
            label = study.data.label(entry.replace("`", ""))
            yield Variant(ADDED, f"Add {label}", {"variables": [*study.variables, entry]})


def _interpolations(study: Study) -> Iterator[Variant]:
    for scheme, label in _SCHEMES.items():
        changes = {
            f"series.{name}": rewritten
            for name, formula in study.formulas.items()
            if (rewritten := _with_scheme(formula, scheme, study.settings.dummies))
        }
        if changes:
            yield Variant(INTERPOLATION, label, changes)


def _with_scheme(formula: str, scheme: str, outliers: tuple[str, ...]) -> str | None:
    """The formula with another interpolation, if it has one to change.

    The seasonal scheme takes its pattern from the series that the result is spliced to.
    """
    parsed, names = parse(formula)
    tree, changed = copy.deepcopy(parsed), False
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args]
    later = {x.args[0]: x.args[1] for x in calls if _called(x) == "splice" and len(x.args) > 1}
    for call in calls:
        if _called(call) not in _SCHEMES.keys() - {scheme}:
            continue
        arguments = call.args[:1]
        if scheme == "interpolate_seasonal":
            if call not in later:
                continue
            arguments += [later[call], *map(ast.Constant, outliers)]
        call.func, call.args, call.keywords, changed = ast.Name(scheme), arguments, [], True

    def written(found: re.Match[str]) -> str:
        return ".".join(quoted(part) for part in names[int(found[1])] if part)

    return re.sub(r"\b_(\d+)\b", written, ast.unparse(tree)) if changed else None


def _called(call: ast.Call) -> str:
    return getattr(call.func, "id", "")
