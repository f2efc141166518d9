"""The first tab: from net interest to excess return, and the costs that would break even."""

import numpy as np
import pandas as pd

from dashboard.analyses.loans.notices import capital_basis, placeholders
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, WEIGHTING_NOTE, Study, portion
from dashboard.charts.kinds import Layer, Line, Plot, Points, Step, Waterfall
from dashboard.reports.model import Card, KeyFigure, Section
from dashboard.reports.wording import bp, per_cent

_STEPS = {
    "net_interest": ("Net interest", 1, "favourable"),
    "fees": ("Fees", 1, "fees"),
    "operating_costs": ("Operating costs", -1, "operating_costs"),
    "expected_loss": ("Expected loss", -1, "expected_loss"),
    "capital_cost": ("Capital charge", -1, "capital"),
}


def key_figures(study: Study) -> list[KeyFigure]:
    figures = []
    for key, run in WEIGHTINGS.items():
        row = study.summary[key]
        short = round(row["excess_return_bp"]) < 0
        excess = bp(row["excess_return_bp"], signed=True)
        figures.append(KeyFigure(excess, f"excess return, {run.lower()}", short))
        equity = per_cent(row["equity_return"], 1)
        figures.append(KeyFigure(equity, f"equity return, {run.lower()}", short))
    share = study.summary["exposure"]["underpriced_share"]
    return [*figures, KeyFigure(portion(share), "of lending underpriced")]


def headline(study: Study) -> Section:
    return Section([_waterfall(study), _cost_cut(study)])


def summary_table(study: Study) -> pd.DataFrame:
    return pd.DataFrame([{"weighting": key, **row} for key, row in study.summary.items()])


def waterfall(parts_bp: dict[str, float]) -> Waterfall:
    steps = [
        Step(name, sign * parts_bp[key], colour) for key, (name, sign, colour) in _STEPS.items()
    ]
    total = Step("Excess return", sum(step.value for step in steps), total=True)
    return Waterfall([*steps, total])


def against_costs(excess_bp: float) -> str:
    """How much more or less than its costs something earns, to follow "earns"."""
    if not round(excess_bp):
        return "just its costs"
    return f"{bp(abs(excess_bp))} {'more' if excess_bp > 0 else 'less'} than its costs"


def _waterfall(study: Study) -> Card:
    near, far = study.both("excess_return_bp")
    later = against_costs(far).removesuffix(" than its costs" * bool(round(near)))
    subject = "On placeholder inputs, lending" if placeholders(study) else "New lending"
    weighting = study.settings.weighting
    row = study.summary[weighting]
    return Card(
        "waterfall",
        f"{subject} earns {against_costs(near)} in the short run, and {later} in the long run",
        f"Basis points a year, {WEIGHTINGS[weighting].lower()}; {study.sample}",
        waterfall({key: row[f"{key}_bp"] for key in _STEPS}),
        note=f"{WEIGHTING_NOTE} {capital_basis(study)}",
    )


def _cost_cut(study: Study) -> Card:
    cuts = np.array(study.both("break_even_cost_cut"))
    even = -cuts[np.abs(cuts) <= 100]
    low, high = 10 * (np.array([min([0, *even]), max([0, *even])]) // 10)
    changes = np.arange(max(low - 10, -100), high + 21, 5)
    layers: list[Layer] = [
        Line(
            WEIGHTINGS[key],
            changes,
            row["excess_return_bp"] - changes / 100 * row["operating_costs_bp"],
            COLOURS[key],
        )
        for key, row in study.summary.items()
    ]
    if len(even):
        layers.append(Points("Break-even", even, 0 * even, "highlight"))
    near, far = cuts
    return Card(
        "cost-cut",
        _cut_finding(far, "long run"),
        f"Excess return, basis points a year; {study.sample}",
        Plot(layers, "Change in operating costs, per cent", decimals=0),
        note=_cut_finding(near, "short run") + ".",
    )


def _cut_finding(cut: float, run: str) -> str:
    if np.isnan(cut):
        return f"In the {run}, these loans bear no operating costs that could be cut"
    if cut > 100:
        return f"Even with no operating costs, this lending would not break even in the {run}"
    if cut > 0:
        return f"Operating costs must fall by {per_cent(cut, 1)} to break even in the {run}"
    return f"Operating costs could rise by {per_cent(-cut, 1)} and still be covered in the {run}"
