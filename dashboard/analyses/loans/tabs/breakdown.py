"""Excess returns and weights by maturity, rating, sector, size and bank (Figures 3 and 5 to 7)."""

import numpy as np
import pandas as pd

from dashboard.analyses.loans.groups import MAX_BARS, OTHERS, on_tape
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, WEIGHTING_NOTE, Study, portion
from dashboard.analyses.loans.tabs.kinds import kinds_card
from dashboard.charts.kinds import Bars, Grid, Plot
from dashboard.compute.loans.returns import equity_return, group_means
from dashboard.reports.model import Card, Columns, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, counted

_FADED = {"exposure": "sky", "exposure_maturity": "grey"}
_NOUNS = {"maturity": "maturity band", "size": "size class"}
_LABELS = {
    "group": "Group",
    "weighting": "Weighting",
    "loans": "Loans",
    "weight": "Weight, %",
    "excess_return_bp": "Excess return, bp",
    "equity_return": "Equity return, %",
    "underpriced_share": "Underpriced, %",
}


def shown_dimensions(study: Study) -> list[str]:
    return [key for key in on_tape(study.priced.tape.headings) if key != "bank" or not study.rule]


def by_group(study: Study, dimension: str, most: int | None = None) -> dict[str, Columns]:
    """For each weighting, columns with an element for each group."""
    group, names = study.selection.groups(dimension, most)
    returns, counts, runs = study.returns, np.bincount(group), {}
    for key, weights in study.weights.items():
        excess, capital, underpriced = (
            group_means(values, weights, group, len(names))
            for values in (returns.excess_return, returns.capital, returns.excess_return < 0)
        )
        runs[key] = {
            "group": np.array(names, object),
            "weighting": np.full(len(names), key, object),
            "loans": counts,
            "weight": 100 * np.bincount(group, weights),
            "excess_return_bp": 100 * excess,
            "equity_return": 100 * equity_return(excess, capital, returns.cost_of_equity),
            "underpriced_share": 100 * underpriced,
        }
    return runs


def stacked(runs: dict[str, Columns]) -> Columns:
    """An element for each weighting and group."""
    return {name: np.concatenate([run[name] for run in runs.values()]) for name in runs["exposure"]}


def groups_table(study: Study) -> pd.DataFrame:
    frames = {key: pd.DataFrame(stacked(by_group(study, key))) for key in shown_dimensions(study)}
    return pd.concat(frames, names=["dimension"]).reset_index(level=0)


def breakdown(study: Study) -> Section:
    keys = [key for key in shown_dimensions(study) if key != "month"]
    notices = [Notice("Confidential mode leaves out the chart by bank.", "note")] * bool(study.rule)
    return Section([*kinds_card(study), *(_card(study.across(key), key) for key in keys)], notices)


def readable(runs: dict[str, Columns], labels: dict[str, str]) -> Table:
    rows = stacked(runs)
    frame = pd.DataFrame(rows | {"weighting": [WEIGHTINGS[key] for key in rows["weighting"]]})
    return Table(frame, _LABELS | labels, {name: 0 if "_bp" in name else 1 for name in rows})


def _card(study: Study, dimension: str) -> Card:
    every, picked = by_group(study, dimension), study.selection.picked.get(dimension)
    crowded = len(every["exposure"]["group"]) > MAX_BARS
    runs = by_group(study, dimension, MAX_BARS) if crowded else every
    names = list(runs["exposure"]["group"])

    def panel(column: str, title: str, decimals: int) -> Plot:
        bars = [
            Bars(
                WEIGHTINGS[key],
                names,
                run[column],
                COLOURS[key],
                colours=[COLOURS[key] if x in picked else _FADED[key] for x in names]
                if picked
                else None,
            )
            for key, run in runs.items()
        ]
        return Plot(bars, decimals=decimals, stacked=False, horizontal=True, title=title)

    panels = [
        panel("excess_return_bp", "Excess return, bp", 0),
        panel("weight", "Share of lending, %", 1),
    ]
    notes = (
        WEIGHTING_NOTE if dimension == "maturity" else "",
        "The chart joins the smallest groups, and the table has each." if crowded else "",
    )
    title, figure = _finding(every["exposure"], _NOUNS.get(dimension, dimension))
    return Card(
        dimension,
        title,
        f"By {dimension}; {study.sample}",
        Grid(panels, 2),
        readable(every, {"group": dimension.capitalize()}),
        note=" ".join(filter(None, notes)),
        advice="Click a bar to filter the page, and again to undo it.",
        figure=figure,
    )


def _finding(run: Columns, noun: str) -> tuple[str, KeyFigure]:
    named = run["group"] != OTHERS
    if len(named) == 1 or not named.any():
        mean = bp(float(run["excess_return_bp"] @ run["weight"]) / 100, signed=True)
        figure = KeyFigure(mean, "excess return, short run")
        return f"One {noun} is shown, with a short-run excess return of {mean}", figure
    names, excess, weight = (run[key][named] for key in ("group", "excess_return_bp", "weight"))
    lowest = f"{names[excess.argmin()]} ({bp(excess.min(), signed=True)})"
    shown = "" if named.all() else " shown"  # confidential mode has joined the others
    count, plural = int((below := excess.round() < 0).sum()), f"{noun}{'e' * noun.endswith('s')}s"
    figure = KeyFigure(f"{count} of {len(names):,}", f"{plural} underpriced, short run")
    if not count:
        if (shares := run["underpriced_share"][named]).max() > 0:
            return (
                f"No {noun}{shown} is underpriced on average; the largest share of "
                f"underpriced lending is {portion(shares.max())} ({names[shares.argmax()]})"
            ), figure
        return f"No {noun}{shown} is underpriced in the short run; the lowest is {lowest}", figure
    total = counted(len(names), noun, plural)
    verb, link = ("is", ":") if count == 1 else ("are", "; worst is")
    return (
        f"{count} of {total}{shown}, with {portion(weight[below].sum())} of lending, "
        f"{verb} underpriced in the short run{link} {lowest}"
    ), figure
