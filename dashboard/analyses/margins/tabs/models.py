"""The models behind the scenario: how much of a rise they pass on, and the paper's Table A4."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.margins.market import Market
from dashboard.analyses.margins.names import COLOURS
from dashboard.analyses.margins.settings import Settings
from dashboard.charts.kinds import Grid, Line, Plot
from dashboard.compute.diagnostics import ljung_box
from dashboard.compute.pass_through.model import pass_through
from dashboard.compute.statistics import chi_squared_tail, two_sided_p_value
from dashboard.library.published import hkma
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, listed, per_cent, sample
from dashboard.work.cache import memoize

_RESPONSE_MONTHS = 36
_BOX_LAGS = (6, 12)
_FIT_HEADINGS = {
    "model": "Rate",
    "observations": "Months fitted",
    "lags": "Lags",
    "adjusted_r_squared": "Adjusted R²",
    "q6": "Ljung–Box Q(6)",
    "q6_p_value": "p-value of Q(6)",
    "q12": "Ljung–Box Q(12)",
    "q12_p_value": "p-value of Q(12)",
    "durbin_watson": "Durbin–Watson",
}


def section(market: Market, settings: Settings) -> Section:
    if market.published:
        origin = "from the HKMA's Table A4, Jan 1989 to Jan 2005"
    else:
        steps = "two steps" if settings.method == "two_step" else "one step"
        origin = f"estimated in {steps}, {sample(market.sample.index)}"
    chosen = settings.lags == "sc" or market.published
    return Section(
        [
            _response_card(market, origin),
            _coefficients_card(market, origin),
            _fit_card(market, chosen),
        ]
    )


def models_table(market: Market) -> pd.DataFrame:
    rows = []
    for role, model in market.models.items():
        for term, estimate in model.estimates.items():
            t = estimate / model.std_errors[term]
            p_value = two_sided_p_value(t, model.fit.degrees_of_freedom if model.fit else None)
            rows.append((role, term, estimate, model.std_errors[term], t, p_value))
    columns = ["model", "term", "estimate", "std_error", "t_statistic", "p_value"]
    return pd.DataFrame(rows, columns=columns)


@memoize()
def fit_table(market: Market) -> pd.DataFrame:
    rows = []
    for role, model in market.models.items():
        row: dict[str, Any] = {"model": role, "lags": len(model.lags)}
        if fit := model.fit:
            row |= {
                "observations": len(fit.residuals),
                "adjusted_r_squared": fit.adjusted_r_squared,
                "durbin_watson": fit.durbin_watson,
            }
            for lag in _BOX_LAGS:
                if len(fit.residuals) > lag:
                    row[f"q{lag}"] = ljung_box(fit.residuals, lag).statistic
        else:
            row |= hkma()["fit"][role]
        rows.append(
            row
            | {f"q{x}_p_value": chi_squared_tail(row.get(f"q{x}", np.nan), x) for x in _BOX_LAGS}
        )
    return pd.DataFrame(rows, columns=list(_FIT_HEADINGS))


def pass_through_table(market: Market) -> pd.DataFrame:
    """The per cent of a lasting rise that each rate has passed on, by the source of the rise."""
    rows = [
        (role, source, *100 * pass_through(model, 12, source)[[1, 12]], 100 * long_run)
        for role, model in market.models.items()
        for long_run in [model.estimates["long_run"]]
        for source in ("libor", "premium")
    ]
    return pd.DataFrame(rows, columns=["model", "source", "first_month", "first_year", "long_run"])


def _response_card(market: Market, origin: str) -> Card:
    names, table = market.names, pass_through_table(market)
    sources = {"libor": names.the("libor"), "premium": "the premium"}
    months = np.arange(_RESPONSE_MONTHS + 1)
    shares = {
        source: {x: 100 * pass_through(m, months[-1], source) for x, m in market.models.items()}
        for source in sources
    }
    drawn = np.hstack([0, 100, *(x for by_role in shares.values() for x in by_role.values())])
    panels = [
        Plot(
            [Line(names[role], months, x, COLOURS[role]) for role, x in shares[source].items()],
            "Months",
            decimals=0,
            y_range=(drawn.min(), drawn.max() + 3),
            title=f"A rise in {name}",
        )
        for source, name in sources.items()
    ]
    first = table.iloc[0]
    settles = market.models["lending_rate"].settles
    later, term = ("long_run", "the long run") if settles else ("first_year", "a year")
    headings = {
        "model": "Rate",
        "source": "A rise in",
        "first_month": "First month, %",
        "first_year": "First year, %",
        "long_run": "Long run, %",
    }
    shown = table.assign(model=table["model"].map(names), source=table["source"].map(sources))
    return Card(
        "pass_through",
        f"{names.opening('lending_rate')} passes on {per_cent(first['first_month'], 0)} of a rise "
        f"in {names.the('libor')} at once, and {per_cent(first[later], 0)} in {term}",
        f"Per cent of a lasting rise passed on, {origin}",
        Grid(panels, columns=2),
        Table(shown, headings, 0),
        figure=KeyFigure(
            per_cent(first[later], 0), f"pass-through to {names.the('lending_rate')} in {term}"
        ),
    )


def _coefficients_card(market: Market, origin: str) -> Card:
    names, table = market.names, models_table(market)
    terms = {
        "long_run": "Long-run pass-through",
        "adjustment": "Speed of adjustment",
        "libor": f"Change in {names.the('libor')}",
        "premium": "Change in the premium",
        "crisis": "Crisis dummy",
        "constant": "Constant",
    }
    columns, places = {}, {}
    for letter, (role, rows) in zip(
        "ABCD", table.set_index("term").groupby("model", sort=False), strict=False
    ):
        parts = (("estimate", names[role], 3), ("t_statistic", "t", 2), ("p_value", "p", 3))
        for column, heading, decimals in parts:
            columns[f"{letter}: {heading}"], places[f"{letter}: {heading}"] = rows[column], decimals
    most = max(len(model.lags) for model in market.models.values())
    terms |= {f"lag{j}": f"Own change, lag {j}" for j in range(1, most + 1)}
    shown = pd.DataFrame(columns).reindex(list(terms)).dropna(how="all").rename(index=terms)
    model = market.models["lending_rate"]
    long_run, error = 100 * model.estimates["long_run"], 100 * model.std_errors["long_run"]
    title = (
        f"In the long run, 100 bp more on {names.the('hibor')} moves {names.the('lending_rate')} "
        f"by {bp(long_run, signed=True)}" + f" (standard error {bp(error)})" * bool(error > 0)
    )
    label = f"long-run effect of 100 bp on {names.the('lending_rate')}"
    if not model.settles:
        title = f"{names.opening('lending_rate')} has no reliable long run in this sample"
    return Card(
        "models",
        title,
        f"Coefficients with their t-statistics and p-values, {origin}",
        table=Table(shown.rename_axis("Term").reset_index(), decimals=places),
        note="The first step's standard error is not valid, so the long run has none."
        * bool(np.isnan(error)),
        figure=KeyFigure(bp(long_run, signed=True), label) if model.settles else None,
    )


def _fit_card(market: Market, lags_chosen: bool) -> Card:
    table, names = fit_table(market), market.names
    failing = table.loc[table[["q6_p_value", "q12_p_value"]].min(axis=1) < 0.05, "model"]
    title = (
        f"The residuals are serially correlated for {listed([names.the(x) for x in failing])}"
        if len(failing)
        else "No model leaves significant serial correlation in its residuals"
    )
    return Card(
        "fit",
        title if table["q6"].notna().all() else "The sample is too short to test the residuals",
        "Tests at 5%" + ", with lags chosen by the Schwarz criterion" * lags_chosen,
        table=Table(
            table.assign(model=table["model"].map(names)).dropna(axis=1, how="all"),
            _FIT_HEADINGS,
            {"q6_p_value": 3, "q12_p_value": 3},
        ),
    )
