"""The fitted model itself: its coefficients, lags, roots, series and residuals."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.stress.figures import estimate
from dashboard.analyses.stress.fitting import criteria
from dashboard.analyses.stress.losses import reading
from dashboard.analyses.stress.study import Study
from dashboard.analyses.stress.tabs.responses import columns_for
from dashboard.charts.kinds import Grid, Line, Plot
from dashboard.reports.arithmetic import Term
from dashboard.reports.model import Card, KeyFigure, Table
from dashboard.reports.wording import counted, format_number, listed, per_cent, sample, when

_CRITERIA = {"aic": "Akaike", "sc": "Schwarz", "hq": "Hannan–Quinn"}


def coefficients_table(study: Study) -> pd.DataFrame:
    regression = study.fit.regression
    parts = {"estimate": regression.coefficients, "std_error": regression.std_errors}
    table = pd.DataFrame({name: part.T.stack() for name, part in parts.items()})
    table["t_statistic"] = table["estimate"] / table["std_error"]
    return table.rename_axis(["equation", "term"]).reset_index()


def lags_table(study: Study) -> pd.DataFrame:
    terms = replace(study.terms, exclude=study.excluded)
    table = criteria(study.fit.data, study.settings.max_lags, terms)
    return table[list(_CRITERIA)].rename_axis("lags").reset_index()


def roots_table(study: Study) -> pd.DataFrame:
    roots = study.fit.roots
    return pd.DataFrame({"real": roots.real, "imaginary": roots.imag, "modulus": np.abs(roots)})


def residuals_table(study: Study) -> pd.DataFrame:
    return (
        _residuals(study)
        .rename_axis(index="period", columns="equation")
        .stack()
        .reset_index(name="residual")
    )


def _residuals(study: Study) -> pd.DataFrame:
    return study.fit.residuals[study.fit.kept]


def _r_squared(study: Study) -> np.ndarray:
    residuals = _residuals(study)
    return 1 - (residuals.var() / study.fit.data.loc[residuals.index].var()).to_numpy()


def key_figures(study: Study) -> list[KeyFigure]:
    fit, lags = study.fit, study.settings.lags
    how = f"by the {_CRITERIA[lags]} criterion" if isinstance(lags, str) else "as set"
    terms, rows = counted(len(fit.regression.coefficients), "term"), len(fit.regression.residuals)

    def observations() -> Term:
        parts = [
            estimate(study, "Periods in the sample", len(fit.data), "", "those of every series"),
            Term("Needed as the first lags", fit.lags, inputs=["lags"]),
            Term("Left out, or with a lag that is", float(np.sum(~fit.kept)), inputs=["exclude"]),
        ]
        return Term("Observations", rows, "", parts, "difference")

    root = "the largest modulus of the companion matrix's eigenvalues"
    explained, r_squared = 100 * _r_squared(study)[0], "1 less the residuals' share of the variance"
    return [
        KeyFigure(
            counted(fit.lags, "lag"),
            how,
            arithmetic=lambda: Term("Lags", fit.lags, inputs=["lags"], note=how),
        ),
        KeyFigure(
            format_number(rows), f"observations, for {terms} an equation", arithmetic=observations
        ),
        KeyFigure(
            format_number(fit.largest_root, 3),
            "largest root",
            fit.largest_root >= 1,
            partial(estimate, study, "Largest root", fit.largest_root, "", root),
        ),
        KeyFigure(
            per_cent(explained, 0),
            f"of {study.called()} explained (R²)",
            arithmetic=partial(estimate, study, "R²", explained, "%", r_squared),
        ),
    ]


def coefficients_card(study: Study) -> Card:
    regression, size = study.fit.regression, len(study.names)
    estimates = regression.coefficients.to_numpy()
    t = estimates / regression.std_errors.to_numpy()
    dated = [x.replace("_", " ") for x in regression.coefficients.index[: len(study.fit.lasting)]]
    terms = [x[0].upper() + x[1:] for x in dated]
    terms += [f"{x}, lag {j}" for j in range(1, study.fit.lags + 1) for x in study.labels]
    cells = [
        [f"{format_number(b, 3)} [{format_number(x, 2)}]" for b, x in zip(*pair, strict=True)]
        for pair in zip(estimates, t, strict=True)
    ]
    cells += [
        [format_number(x, 3) for x in row]
        for row in (_r_squared(study), np.diag(regression.covariance) ** 0.5)
    ]
    table = pd.DataFrame(cells, columns=study.labels)
    table.insert(0, "Regressor", [*terms, "R²", "Standard error"])
    strong = (np.abs(t[len(dated) :, 0]) > 2).reshape(-1, size).any(axis=0)
    names = listed([study.called(i) for i in range(1, size) if strong[i]])
    found = f"past values of {names} have" if names else "no other series has"
    return Card(
        "coefficients",
        f"In the equation for {study.called()}, {found} a t-statistic beyond 2",
        f"Coefficients [t-statistics], with an equation in each column; {study.described}",
        table=Table(table),
    )


def lags_card(study: Study) -> Card:
    table = lags_table(study)
    best = {name: int(table["lags"][table[key].idxmin()]) for key, name in _CRITERIA.items()}
    if len(set(best.values())) == 1:
        title = f"All three criteria choose {counted(best['Akaike'], 'lag')}"
    else:
        each = listed([f"{name} {lags}" for name, lags in best.items()])
        title = f"The criteria differ on the number of lags: {each}"
    most, followed = len(table), _CRITERIA.get(str(study.settings.lags), "Schwarz")
    cut = f"The sample is too short to compare more than {counted(most, 'lag')}."
    return Card(
        "lags",
        title,
        f"Lowest is best; all on one sample, {sample(study.periods[most:])}{study.leaving_out}",
        table=Table(table, _CRITERIA | {"lags": "Lags"}, 3, [str(n) for n in table["lags"]]),
        note=cut * (most < study.settings.max_lags),
        advice="Click a row to use that many.",
        half=True,
        figure=KeyFigure(counted(best[followed], "lag"), f"by the {followed} criterion"),
    )


def roots_card(study: Study) -> Card:
    table, root = roots_table(study), study.fit.largest_root
    title = f"The model is unstable: its largest root is {format_number(root, 3)}"
    figure = None
    if root < 1:
        half_life = counted(max(1, round(np.log(0.5) / np.log(root))), study.step)
        title = f"The model is stable: its slowest movement halves in about {half_life}"
        figure = KeyFigure(half_life, "half-life of the model's slowest movement")
    return Card(
        "roots",
        title,
        "The companion matrix's roots. A stable model has every modulus below 1",
        table=Table(table, {name: name.capitalize() for name in table}, 3),
        half=True,
        figure=figure,
    )


def series_card(study: Study) -> Card:
    frame = study.fit.data
    first = frame.iloc[:, 0]
    peak = reading(study, float(study.scale.back(first.max())))
    return Card(
        "series",
        f"{study.labels[0]} peaked at {peak} in {when(first.idxmax())}",
        f"The model's series, in their own units, {sample(frame.index)}{study.leaving_out}",
        _small_multiples(study, frame),
        figure=KeyFigure(peak, f"peak of {study.called()} in the sample, {when(first.idxmax())}"),
    )


def residuals_card(study: Study) -> Card:
    residuals = study.fit.residuals
    correlations = residuals.corr().to_numpy() - np.eye(len(study.names))
    i, j = sorted(np.unravel_index(np.abs(correlations).argmax(), correlations.shape))
    return Card(
        "residuals",
        f"The residuals of {study.called(i)} and {study.called(j)} are the most correlated, "
        f"at {format_number(correlations[i, j], 2)}",
        f"Each equation's residuals, {sample(residuals.index)}{study.leaving_out}",
        _small_multiples(study, residuals),
        note="The less the residuals are correlated, the less the order of the series matters.",
        figure=KeyFigure(
            format_number(correlations[i, j], 2),
            f"correlation of the residuals of {study.called(i)} and {study.called(j)}",
        ),
    )


def _small_multiples(study: Study, frame: pd.DataFrame) -> Grid:
    panels = [
        Plot(
            [Line("", frame.index, frame.iloc[:, i], width=1.5)],
            spans=[replace(span, label="") for span in study.spans],
            title=study.labels[i],
        )
        for i in study.order
    ]
    return Grid(panels, columns_for(len(panels)))
