"""The paper's results beside this view's. They describe other loans, and are never ours."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from dashboard.analyses.loans.key_figures import excess_return
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import Study
from dashboard.analyses.loans.tabs.coverage import coverage_table
from dashboard.analyses.loans.tabs.distribution import STATISTICS, VARIABLES, statistics_table
from dashboard.analyses.loans.tabs.drivers import TERMS, regressions
from dashboard.analyses.loans.tabs.timing import HORIZONS, at_horizon
from dashboard.compute.errors import InputError
from dashboard.library.loans.paper import published
from dashboard.reports.deferred import Deferred
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, listed, per_cent

_HEADLINE = {
    "excess_return_bp": "Excess return, bp",
    "equity_return": "Equity return, %",
    "underpriced_share": "Underpriced, % of lending",
}
_COMPARED = ("mean", "std_dev", "p10", "p25", "median", "p75", "p90")
_LABELS = {"figure": "Figure", "view": "This view", "paper": "Paper"}
_READINGS = {
    "reading": "Reading",
    "fee_ratio": "Fees, %",
    "cost_ratio": "Costs, %",
    "short_run_bp": "Short run, bp",
    "long_run_bp": "Long run, bp",
    "underpriced_share": "Underpriced, %",
}


def comparison(study: Study) -> Section:
    paper = published()
    near, far = (bp(x, signed=True) for x in paper["headline"]["excess_return_bp"])
    own = listed([bp(x, signed=True) for x in study.both("excess_return_bp")])
    why = "Its figures are quoted, not recomputed; it gives the underpriced shares only roughly."
    if study.inputs.source.synthetic:
        why += (
            " The demo follows its Table 1 only. The paper's results imply higher expected losses"
            " than that table gives, or the other reading of its ratios (see Method)."
        )
    results = Card(
        "paper",
        f"These loans' excess returns are {own}, short run and long, against the paper's {near} "
        f"and {far}",
        study.sample,
        table=Table(results_table(study), _LABELS, 1),
        note=f"Paper: {paper['credit']}. {why}",
        figure=excess_return(study),
    )
    return Section(Deferred([results, partial(_readings, study), partial(_inputs, study)]))


def _inputs(study: Study) -> Card:
    paper = published()
    own_pd = study.weights["exposure"] @ study.loans["pd"].to_numpy()
    return Card(
        "paper-statistics",
        f"The mean PD of these loans is {per_cent(own_pd, 1)}, against "
        f"{per_cent(paper['statistics']['pd'][0], 1)} in the paper's Table 1",
        f"Weighted by exposure; {study.sample}",
        table=Table(statistics_beside(study), STATISTICS | {"variable": "Variable", "of": "Of"}, 1),
        note="The paper's capital is negative for most lending, which is what averaging over a few "
        "simulated trials would give.",
        figure=KeyFigure(per_cent(own_pd, 1), "mean PD"),
    )


def readings_table(study: Study) -> pd.DataFrame:
    """These loans under each reading of the paper's ratios, whatever the view's own."""
    paper = published()
    fees, costs = (paper["statistics"][name][0] for name in ("fee_ratio", "cost_ratio"))
    readings = {
        "Table 1": (fees, costs),
        "The text's fee ratio": (paper["text"]["fee_ratio"], costs),
        "Table 1's columns exchanged": (costs, fees),
    }
    rows = []
    for name, (fee, cost) in readings.items():
        settings = study.settings.model_copy(update={"fee_ratio": fee, "cost_ratio": cost})
        read = replace(study, inputs=replace(study.inputs, settings=settings))
        rows.append(
            (name, fee, cost, *read.both("excess_return_bp"), read.both("underpriced_share")[0])
        )
    return pd.DataFrame(rows, columns=list(_READINGS))


def _readings(study: Study) -> Card:
    table, paper = readings_table(study), published()["headline"]
    near = [bp(x, signed=True) for x in table["short_run_bp"]]
    table.loc[len(table)] = (
        "The paper's own loans",
        np.nan,
        np.nan,
        *paper["excess_return_bp"],
        paper["underpriced_share"][0],
    )
    return Card(
        "paper-ratios",
        f"The paper's ratios can be read two ways: these loans earn {near[0]} on its Table 1, and "
        f"{near[2]} if that is transposed",
        f"Excess return under each reading; {study.sample}",
        table=Table(
            table, _READINGS, dict.fromkeys(_READINGS, 0) | {"fee_ratio": 1, "cost_ratio": 1}
        ),
        note="Section 2.1.2 puts fees at 50.5% of net interest and cites Table 1, which has fees "
        "at 61.3% and operating costs at 50.6%. That its two columns are transposed is our "
        "inference. The page's defaults follow the table.",
        figure=KeyFigure(near[0], "excess return on the paper's Table 1 ratios, short run"),
    )


def results_table(study: Study) -> pd.DataFrame:
    paper, summary, rows = published(), study.summary, []
    for key, name in _HEADLINE.items():
        for (weighting, run), theirs in zip(
            WEIGHTINGS.items(), paper["headline"][key], strict=True
        ):
            rows.append((f"{name}, {run.lower()}", summary[weighting][key], theirs))
    cut = summary["exposure_maturity"]["break_even_cost_cut"]
    rows.append(("Cut in costs to break even, %", cut, paper["headline"]["cost_cut"]))
    for years, theirs in zip(*paper["horizons"].values(), strict=True):
        horizon = next(name for name, length in HORIZONS.items() if length == years)
        rows.append((f"Equity return over {horizon}, %", at_horizon(study, years)[1], theirs))
    slopes = {}
    with suppress(InputError):  # too few loans
        slopes = regressions(study, ["exposure"]).fits["exposure"].terms["estimate"].to_dict()
    for term, (theirs, _) in paper["regression"].items():
        slope = slopes.get(term, np.nan)
        rows.append((f"Short-run slope, bp: {TERMS[term]}", 100 * slope, 100 * theirs))
    priced = coverage_table(study).at[0, "exposure_priced"]
    rows.append(("Exposure that could be priced, %", priced, paper["coverage"]["total"][1]))
    return pd.DataFrame(rows, columns=list(_LABELS)).astype({"paper": float})


def statistics_beside(study: Study) -> pd.DataFrame:
    rows = []
    for own in statistics_table(study).to_dict("records"):
        name = own["variable"]
        paper = dict(zip(STATISTICS, published()["statistics"][name], strict=True))
        for whose, row in (("This view", own), ("Paper", paper)):
            rows.append((VARIABLES[name], whose, *(row[key] for key in _COMPARED)))
    return pd.DataFrame(rows, columns=["variable", "of", *_COMPARED])
