"""The first tab: from net interest to excess return, and the costs that would break even."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import MAX_BARS, OTHERS
from dashboard.analyses.loans.key_figures import excess_return, part_inputs, price_charged
from dashboard.analyses.loans.notices import capital_basis
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, COMPOUNDING_NOTE, WEIGHTING_NOTE, Study
from dashboard.charts.kinds import Bars, Layer, Line, Plot, Points, Step, Waterfall
from dashboard.compute.loans.returns import group_means
from dashboard.reports.model import Card, KeyFigure, Section
from dashboard.reports.wording import bp, counted, more_or_less, per_cent

_STEPS = {
    "net_interest": ("Net interest", 1, "favourable"),
    "fees": ("Fees", 1, "fees"),
    "operating_costs": ("Operating costs", -1, "operating_costs"),
    "expected_loss": ("Expected loss", -1, "expected_loss"),
    "capital_cost": ("Capital charge", -1, "capital"),
}
_BEFORE_COSTS = ("net_interest", "expected_loss", "capital_cost")
_CREDIBLE_EQUITY_RETURN = 100
_LARGE_EXCESS_BP = 200


def headline(study: Study) -> Section:
    """On placeholders, it leads with what does not rest on them."""
    cards = [_waterfall(study), qualified(study, _cost_cut(study))]
    if {"assumptions", "curve"} & set(study.borrowed):
        cards[:0] = filter(None, [_known(study)])
    return Section(cards)


def qualified(study: Study, card: Card) -> Card:
    """A card whose finding rests on the excess return, led by whatever makes that doubtful."""
    if not (study.borrowed or doubt(study)):
        return card
    basis = "placeholder" if study.borrowed else "doubtful"
    if study.borrowed and (figure := card.figure):  # It is quoted without the title.
        card = replace(card, figure=KeyFigure(figure.value, f"{figure.label}, on {basis} inputs"))
    return led_by(f"On {basis} inputs", card)


def led_by(basis: str, card: Card) -> Card:
    """A kind of loan may open its title with a name from the tape, which keeps its capital."""
    title = card.title if card.key == "kinds" else card.title[0].lower() + card.title[1:]
    return replace(card, title=f"{basis}, {title}")


def doubt(study: Study) -> str:
    """The likely cause of an equity return that no lender earns, if there is one."""
    row = study.summary["exposure"]
    if not row["equity_return"] > _CREDIBLE_EQUITY_RETURN:
        return ""
    if row["excess_return_bp"] < _LARGE_EXCESS_BP:
        return f"capital of {per_cent(row['capital'], 1)} looks too low"
    if row["expected_loss_bp"] < row["net_interest_bp"] / 3:
        return f"losses of {bp(row['expected_loss_bp'])} look too low for such rates"
    return "fees look too high, or costs or capital too low"


def summary_table(study: Study) -> pd.DataFrame:
    return pd.DataFrame([{"weighting": key, **row} for key, row in study.summary.items()])


def waterfall(parts_bp: dict[str, float], total: str = "Excess return") -> Waterfall:
    steps = [
        Step(name, sign * parts_bp[key], colour)
        for key, (name, sign, colour) in _STEPS.items()
        if key in parts_bp
    ]
    return Waterfall([*steps, Step(total, sum(step.value for step in steps), total=True)])


def against_costs(excess_bp: float) -> str:
    """How much more or less than its costs something earns, to follow "earns"."""
    if not round(excess_bp):
        return "just its costs"
    return f"{bp(abs(excess_bp))} {'more' if excess_bp > 0 else 'less'} than its costs"


def _subject(study: Study) -> str:
    return ", ".join(filter(None, (study.inputs.subject, study.span)))


def _known(study: Study) -> Card | None:
    """The price of the loans, over the cost of funds if that is known, by rating or else term."""
    numbers = study.selection.numbers
    if "curve" not in study.borrowed:
        values, weights = numbers["net_interest"], numbers["amount"]
        finding, unit = "new lending earns {} over its cost of funds", "Net interest"
        measured = "margin over the cost of funds"
    elif charged := price_charged(study):
        values, weights = numbers["rate"], charged[1]
        kind = (
            "floating" if charged[0] == "spread" else "fixed-rate" if not weights.all() else "new"
        )
        finding = f"{kind} loans charge {'a spread of ' * (kind == 'floating')}{{}} on average"
        unit, measured = f"Average {charged[0]}", f"average {charged[0]} charged"
    else:
        return None
    by = "rating" if "rating" in study.priced.tape.headings else "maturity"
    group, names = study.selection.groups(by, MAX_BARS)
    means = group_means(values, weights, group, len(names))
    average = np.average(values, weights=weights)
    title = f"{_subject(study)}: {finding.format(per_cent(average, 1))}"
    named = sorted(
        (x, name) for x, name in zip(means, names, strict=True) if name != OTHERS and np.isfinite(x)
    )
    # Groups that are joined as others can put the average outside the range of the rest.
    if len(named) > 1 and named[0][0] - 1e-9 <= average <= named[-1][0] + 1e-9:
        (low, cheapest), (high, dearest) = named[0], named[-1]
        label = "rating " * (by == "rating")
        title += (
            f", from {per_cent(low, 1)} for {label}{cheapest} to {per_cent(high, 1)} for {dearest}"
        )
    return Card(
        "known",
        title,
        f"{unit} by {by}, per cent a year, before losses, costs and capital; "
        f"{counted(len(study.loans), 'loan')}"
        + f"; only {study.selection.in_words}"
        * bool(study.selection.words),
        Plot([Bars(unit, names, means, "rate", labelled=True)], decimals=1),
        note="" if "curve" in study.borrowed else COMPOUNDING_NOTE,
        inputs=["tape"] if "curve" in study.borrowed else part_inputs(study, "net_interest"),
        figure=KeyFigure(per_cent(average, 1), measured),
    )


def _waterfall(study: Study) -> Card:
    weighting, subject = study.settings.weighting, _subject(study)
    row, (near, far) = study.summary[weighting], study.both("excess_return_bp")
    chart = waterfall({key: row[f"{key}_bp"] for key in _STEPS})
    figure = None
    if {"assumptions", "curve"} & set(study.borrowed):
        title = (
            "An illustration on placeholder inputs, not a finding: from interest to excess return"
        )
    elif study.borrowed:
        chart = waterfall({key: row[f"{key}_bp"] for key in _BEFORE_COSTS}, "Before fees and costs")
        title = (
            f"{subject}: new lending earns {more_or_less(chart.steps[-1].value)} its funding, "
            f"losses and capital, before fees and operating costs{_on_capital(study)}"
        )
        if round(left := chart.steps[-1].value):
            label = f"return before fees and operating costs, {WEIGHTINGS[weighting].lower()}"
            figure = KeyFigure(bp(left, signed=True), label)
    elif cause := doubt(study):
        equity = per_cent(study.summary["exposure"]["equity_return"], 0)
        title = f"{subject}: a return on equity of {equity} is too high to believe; {cause}"
    else:
        later = against_costs(far).removesuffix(" than its costs" * bool(round(near)))
        title = (
            f"{subject}: new lending earns {against_costs(near)} in the short run, and {later} in "
            f"the long run{_on_capital(study)}"
        )
        figure = excess_return(study) if round(near) else None
    return Card(
        "waterfall",
        title,
        f"Basis points a year, {WEIGHTINGS[weighting].lower()}; {study.sample}",
        chart,
        note=f"{WEIGHTING_NOTE} {capital_basis(study)}",
        figure=figure,
    )


def _on_capital(study: Study) -> str:
    """The end of a title whose capital charge is borrowed."""
    if "loading" in study.borrowed_for_capital:
        return " (capital is illustrative)"
    return f", if equity costs {study.settings.cost_of_equity:g}%" * bool(
        study.borrowed_for_capital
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
    label = "change in operating costs to break even, long run"
    return Card(
        "cost-cut",
        _cut_finding(far, "long run"),
        f"Excess return, basis points a year; {study.sample}",
        Plot(layers, "Change in operating costs, per cent", decimals=0),
        note=_cut_finding(near, "short run") + ".",
        figure=KeyFigure(per_cent(-far, 1, signed=True), label) if far <= 100 else None,
    )


def _cut_finding(cut: float, run: str) -> str:
    if np.isnan(cut):
        return f"In the {run}, these loans bear no operating costs that could be cut"
    if cut > 100:
        return f"Even with no operating costs, this lending would not break even in the {run}"
    if cut > 0:
        return f"Operating costs must fall by {per_cent(cut, 1)} to break even in the {run}"
    return f"Operating costs could rise by {per_cent(-cut, 1)} and still be covered in the {run}"
