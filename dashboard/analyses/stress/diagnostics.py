"""Tests of the model: Granger causality, residual autocorrelation, seasons and unit roots."""

from dataclasses import asdict
from itertools import permutations, product

import pandas as pd

from dashboard.analyses.stress.fitting import runs
from dashboard.analyses.stress.study import Study
from dashboard.compute.diagnostics import (
    Deterministic,
    UnitRootTest,
    exclusion,
    ljung_box,
    portmanteau,
    unit_root,
)
from dashboard.compute.var.screening import SEASONAL_P_VALUE, seasonality
from dashboard.reports.model import Card, Table
from dashboard.reports.wording import MISSING, counted, format_number, listed, sample
from dashboard.work.cache import memoize

_SIZE = 0.05
_TESTS: dict[UnitRootTest, str] = {"adf": "ADF", "pp": "Phillips–Perron", "kpss": "KPSS"}
_CASES: dict[Deterministic, str] = {"n": "None", "c": "Constant", "ct": "Constant and trend"}


def granger_table(study: Study) -> pd.DataFrame:
    """Whether the lags of `cause` can be left out of the equation of `effect`."""
    lags = range(1, study.fit.lags + 1)
    return pd.DataFrame(
        {"cause": cause, "effect": effect}
        | asdict(exclusion(study.fit.regression, effect, [f"{cause}.l{j}" for j in lags]))
        for cause, effect in permutations(study.names, 2)
    )


def autocorrelation_table(study: Study) -> pd.DataFrame:
    """Each equation's residuals, then the system's."""
    residuals, fitted = study.fit.residuals.to_numpy(), study.fit.lags
    lags = fitted + study.settings.test_lags
    outcomes = [
        *(ljung_box(x, lags, fitted) for x in residuals.T),
        portmanteau(residuals, lags, fitted),
    ]
    return pd.DataFrame(
        {"equation": name, "lags": lags} | asdict(outcome)
        for name, outcome in zip([*study.names, "system"], outcomes, strict=True)
    )


def seasonality_table(study: Study) -> pd.DataFrame:
    """Whether seasonal dummies belong in each equation, whether or not the model has them."""
    regression, seasons = study.fit.regression, study.fit.seasonal_terms
    terms = [f"season_{number}" for number in range(2, seasons + 2)]
    outcomes = seasonality(study.fit)
    if seasons:
        outcomes = [exclusion(regression, name, terms) for name in study.names]
    return pd.DataFrame(
        {"equation": name} | asdict(x) for name, x in zip(study.names, outcomes, strict=True)
    )


def unit_roots_table(study: Study) -> pd.DataFrame:
    return _unit_roots(_longest_stretch(study), study.settings.test_lags)


def _longest_stretch(study: Study) -> pd.DataFrame:
    """Of periods that are not left out, since these tests allow no gap."""
    stretches = runs(tuple(study.usable.dropna().index))
    first, last = max(stretches, key=lambda run: (run[1] - run[0]).n)
    return study.fit.data.loc[first:last]


@memoize()
def _unit_roots(frame: pd.DataFrame, lags: int) -> pd.DataFrame:
    forms = {"level": frame, "difference": frame.diff().iloc[1:]}
    return pd.DataFrame(
        {"series": name, "form": form, "deterministic": case, "test": test}
        | asdict(unit_root(forms[form][name], test, case, lags))
        for name, form, case, test in product(frame, forms, _CASES, _TESTS)
        if (test, case) != ("kpss", "n")
    )


def granger_card(study: Study) -> Card:
    tests, first, subject = granger_table(study), study.names[0], study.called()
    forward, back = (tests[tests[side] == first] for side in ("effect", "cause"))
    columns = {
        "Series": study.labels[1:],
        f"F, predicts {subject}": forward["statistic"].to_numpy(),
        "p_forward": forward["p_value"].to_numpy(),
        f"F, predicted by {subject}": back["statistic"].to_numpy(),
        "p_back": back["p_value"].to_numpy(),
    }
    causes, effects = (
        listed([study.called(i) for i, p in enumerate(side["p_value"], 1) if p < _SIZE])
        for side in (forward, back)
    )
    led = f"The past of {causes} helps" if causes else "No other series helps"
    feedback = f"there is feedback to {effects}" if effects else "no feedback is found"
    p_values = ("p_forward", "p_back")
    return Card(
        "granger",
        f"{led} to predict {subject}; {feedback}",
        f"Granger tests in both directions, within the whole model, at 5%; {study.described}",
        table=Table(
            pd.DataFrame(columns), dict.fromkeys(p_values, "p-value"), dict.fromkeys(p_values, 3)
        ),
    )


def autocorrelation_card(study: Study) -> Card:
    table = autocorrelation_table(study)
    *own, system = table["p_value"]
    found = [study.called(i) for i, p in enumerate(own) if p < _SIZE]
    title = "The residuals show no autocorrelation at 5%"
    if found or system < _SIZE:
        where = f"the equation{'s' * (len(found) > 1)} for {listed(found)}"
        where = where if len(found) <= 3 else counted(len(found), "equation")
        title = f"The residuals are autocorrelated in {where if found else 'the system as a whole'}"
    elif pd.isna(system):
        title = "The sample is too short to test the residuals at so many lags"
    return Card(
        "autocorrelation",
        title,
        f"Ljung–Box tests of the first {table['lags'][0]} autocorrelations{study.leaving_out}",
        table=Table(
            table.assign(equation=[*study.labels, "All together"]).drop(columns="lags"),
            {"equation": "Equation", "statistic": "Q", "p_value": "p-value"},
            {"statistic": 1, "p_value": 3},
        ),
        note="More lags may remove it. The bands take the residuals to be independent over time."
        * bool(found or system < _SIZE),
    )


def seasonality_card(study: Study) -> Card:
    table = seasonality_table(study)
    found = [study.called(i) for i, p in enumerate(table["p_value"]) if p < SEASONAL_P_VALUE]
    title = "No equation shows a seasonal pattern"
    if found:
        title = f"There is a seasonal pattern in {listed(found)}"
        title += ", which the model allows for" if study.fit.seasonal_terms else ""
    elif table["p_value"].isna().all():
        title = "The sample is too short to test for seasons"
    return Card(
        "seasonality",
        title,
        f"F tests of seasonal dummies, at {SEASONAL_P_VALUE:.1%}; {study.described}",
        table=Table(
            table.assign(equation=study.labels),
            {"equation": "Equation", "statistic": "F", "p_value": "p-value"},
            {"statistic": 1, "p_value": 4},
        ),
    )


def unit_roots_card(study: Study) -> Card:
    tests = unit_roots_table(study)
    tests = tests[(tests["form"] == "level") | (tests["deterministic"] == "c")]
    rows, doubtful, tested = [], [], 0
    for (name, form, case), group in tests.groupby(["series", "form", "deterministic"], sort=False):
        found, series = group.set_index("test").reindex(list(_TESTS)), study.names.index(name)
        cells = [
            MISSING if pd.isna(x) else f"{format_number(x, 2)} [{format_number(p, 3)}]"
            for x, p in found[["statistic", "p_value"]].to_numpy()
        ]
        label = study.labels[series] + ", change" * (form == "difference")
        rows.append((label, _CASES[case], *cells))
        if (form, case) == ("level", "c"):
            adf, pp, kpss = found["p_value"]
            tested += pd.notna(adf)
            doubtful += [study.called(series)] * bool(adf >= _SIZE and pp >= _SIZE and kpss < _SIZE)
    title = "For no series do all three tests point to a unit root"
    if doubtful:
        title = f"All three tests point to a unit root in {listed(doubtful)}"
    return Card(
        "unit_roots",
        title if tested else "The sample is too short for unit-root tests",
        f"Statistics [p-values], with {counted(study.settings.test_lags, 'lag')}. The finding is "
        f"for levels with a constant, at 5%; {sample(_longest_stretch(study).index)}",
        table=Table(pd.DataFrame(rows, columns=["Series", "Terms", *_TESTS.values()])),
        note="A small p-value rejects a unit root for ADF and Phillips–Perron, and stationarity "
        "for KPSS. All have little power in short samples; the paper keeps its series in levels.",
    )
