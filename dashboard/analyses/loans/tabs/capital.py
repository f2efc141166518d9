"""The capital behind the loans: economic against the Basel formula, and each portfolio's."""

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import MAX_BARS, OTHERS
from dashboard.analyses.loans.notices import capital_basis
from dashboard.analyses.loans.study import Study
from dashboard.analyses.loans.tabs.headline import led_by
from dashboard.charts.kinds import Bars, Plot
from dashboard.compute.disclosure import Records
from dashboard.compute.loans.returns import group_means
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import counted, per_cent

_NAMES = {"economic": "Economic capital", "tape": "The tape's capital", "irb": "Basel IRB formula"}
_LABELS = {
    "bank": "Bank",
    "month": "Month",
    "portfolio": "Portfolio",
    "exposure": "Exposure",
    "expected_loss": "Expected loss",
    "var": "Value at risk",
    "capital": "Capital",
    "std_error": "Simulation error",
}
_AMOUNTS = [
    "exposure",
    "expected_loss",
    "var",
    "capital",
    "std_error",
    "new_exposure",
    "new_capital",
]


def capital(study: Study) -> Section:
    cards = [_beside_basel(study, "rating")]
    if "sector" in study.priced.tape.headings:
        cards.append(_beside_basel(study, "sector"))
    if study.priced.portfolios is not None:
        cards.append(_portfolios(study))
    if "loading" in study.borrowed_for_capital and "assumptions" not in study.borrowed:
        cards = [led_by("On an illustrative factor loading", x) for x in cards]
    return Section(cards)


def banks_table(study: Study) -> pd.DataFrame:
    """Whole portfolios, whatever the filters. Confidential mode adds up each month's banks."""
    rows = study.priced.portfolios
    assert rows is not None
    if allowed := study.publishable:
        months = rows.assign(std_error=rows["std_error"] ** 2).groupby("month")
        totals = months[_AMOUNTS].sum()
        published = (allowed.unfiltered or allowed).groups["month"]
        shown = np.array(study.priced.groups["month"])[published]
        sizes = [rows[x].abs().to_numpy() for x in _AMOUNTS if x != "std_error"]
        banks = Records([pd.factorize(rows["bank"])[0]], sizes)
        fair = allowed.rules.met(banks, months.ngroup().to_numpy(), len(totals))
        fair &= not study.priced.dominant  # its loans are in these totals, and in no other
        totals = totals[fair & totals.index.astype(str).isin(shown)].reset_index()
        totals.insert(0, "bank", "All banks")
        return totals.assign(std_error=np.sqrt(totals["std_error"]))
    basis = np.where(rows["from_stock"], "stock", "tape")
    return rows[["bank", "month", *_AMOUNTS]].assign(portfolio=basis)


def _beside_basel(study: Study, dimension: str) -> Card:
    loans, weights = study.selection.numbers, study.weights["exposure"]
    method = study.priced.terms.capital_method
    group, names = study.selection.groups(dimension, MAX_BARS)
    columns = {method: loans["capital"], "irb": loans["irb_capital"]}
    means = {key: group_means(x, weights, group, len(names)) for key, x in columns.items()}
    bars = [
        Bars(_NAMES[key], names, x, "capital" if key == method else "grey")
        for key, x in means.items()
    ]
    own, basel = (per_cent(weights @ columns[key], 1) for key in (method, "irb"))
    held = "capital by the Basel IRB formula" if method == "irb" else _NAMES[method].lower()
    figure = KeyFigure(own, f"{held}, as a share of lending")
    if dimension == "sector":
        most = int(means[method].argmax())
        share = per_cent(means[method][most], 1)
        kind = "economic capital" if method == "economic" else "capital"
        among = "Of the sectors shown" if OTHERS in names else "By sector"
        title = f"{among}, {names[most]} takes the most {kind}: {share} of the amount lent"
        figure = KeyFigure(share, f"{held}, in the sector that takes the most")
    elif method == "irb":
        title = f"The Basel IRB formula asks for capital of {basel} of the amount lent"
    else:
        title = f"{_NAMES[method]} is {own} of lending, against {basel} by the Basel IRB formula"
    return Card(
        f"capital-{dimension}",
        title,
        f"Per cent of the amount lent, by {dimension}; {study.sample}",
        Plot(bars, decimals=1, stacked=False, horizontal=dimension == "sector"),
        note=capital_basis(study) if dimension == "rating" else "",
        figure=figure,
    )


def _portfolios(study: Study) -> Card:
    rows, every, loans = banks_table(study), study.priced.portfolios, study.loans
    assert every is not None
    error = 100 * (every["std_error"] / every["capital"].where(every["capital"] > 0)).median()
    each = study.weights["exposure"] @ loans["capital_error"].to_numpy()
    if picked := study.selection.picked.get("bank"):
        rows = rows[rows["bank"].isin(picked)]
    title = f"Simulation error is typically {per_cent(error)} of a bank's capital"
    figure = KeyFigure(per_cent(error), "typical simulation error in capital")
    lumpy = int((every["largest_loss"] > every["var"] / 10).sum())
    caveat = (
        f" In {counted(lumpy, 'portfolio')} one borrower could lose over a tenth of the value at "
        "risk. There, a loan's share is less certain than that, and expected shortfall is steadier."
    ) * bool(lumpy and study.settings.allocation == "var")
    return Card(
        "portfolios",
        title if np.isfinite(error) else "No portfolio needs any capital",
        f"In the tape's own units; {counted(len(every), 'portfolio')}, each of a bank and month; "
        f"one year at {study.settings.confidence:g}%",
        table=Table(rows[[x for x in _LABELS if x in rows]], _LABELS, 0),
        note="Capital is value at risk less expected loss, and the loans' contributions sum to it. "
        f"A loan's own capital has a standard error of {each:.2g} percentage points on average."
        + caveat,
        figure=figure if np.isfinite(error) else None,
    )
