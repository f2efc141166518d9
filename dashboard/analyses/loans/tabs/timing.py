"""Returns by month of origination (Figure 2), and by how long lending goes on (Figure 4)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.analyses.loans.disclosure import Publishable
from dashboard.analyses.loans.groups import OTHERS
from dashboard.analyses.loans.settings import WEIGHTINGS
from dashboard.analyses.loans.study import COLOURS, Study, percentiles
from dashboard.analyses.loans.tabs.breakdown import by_group, readable, stacked
from dashboard.charts.kinds import Bars, Boxes, Grid, Line, Plot, Points, Rule
from dashboard.compute.loans.returns import equity_return, horizon_weights
from dashboard.reports.model import Card, Columns, KeyFigure, Notice, Section
from dashboard.reports.wording import bp, counted, per_cent, when

HORIZONS = {
    "At once": 0,
    "1 month": 1 / 12,
    "3 months": 0.25,
    "6 months": 0.5,
    "1 year": 1,
    "2 years": 2,
    "5 years": 5,
    "10 years": 10,
    "Long run": np.inf,
}
_QUARTILES = {"p25_bp": "25th, bp", "median_bp": "Median, bp", "p75_bp": "75th, bp"}
_EVERY_LOAN = "All months"


def timing(study: Study) -> Section:
    runs = _by_month(across := study.across("month"))
    named = runs["exposure"]["group"] != OTHERS
    shown = {key: {name: x[named] for name, x in run.items()} for key, run in runs.items()}
    text = "Confidential mode leaves out months that a few banks or borrowers make up."
    cards = _months(across, shown) if named.any() else []
    return Section(
        [*cards[:1], _horizons(study), *cards[1:]], [] if named.all() else [Notice(text, "note")]
    )


def months_table(study: Study) -> pd.DataFrame:
    return pd.DataFrame(stacked(_by_month(study))).rename(columns={"group": "month"})


def horizons_table(study: Study) -> pd.DataFrame:
    rows = [
        (name, horizon, years, *at_horizon(study, years, chosen))
        for name, chosen in _samples(study).items()
        for horizon, years in _shown_horizons(study).items()
    ]
    return pd.DataFrame(
        rows, columns=["sample", "horizon", "years", "excess_return_bp", "equity_return"]
    )


def withheld(study: Study) -> Iterator[str]:
    if count := len(HORIZONS) - len(_shown_horizons(study)):
        yield counted(count, "horizon")


def _shown_horizons(study: Study) -> dict[str, float]:
    shown = study.publishable.horizons(HORIZONS.values()) if study.publishable else None
    return {name: years for name, years in HORIZONS.items() if shown is None or years in shown}


def at_horizon(study: Study, years: float, chosen: np.ndarray | None = None) -> tuple[float, float]:
    """The excess return in basis points, and the equity return in per cent. NaN if withheld."""
    if study.rule and years not in _shown_horizons(study).values():
        return np.nan, np.nan
    returns = study.returns
    amount = returns.amount if chosen is None else returns.amount * chosen
    weights = horizon_weights(amount, returns.average_maturity, years)
    excess, capital = weights @ returns.excess_return, weights @ returns.capital
    return 100 * excess, 100 * float(equity_return(excess, capital, returns.cost_of_equity))


def _samples(study: Study) -> dict[str, np.ndarray | None]:
    """All the loans and, if they span more than one, their last calendar year."""
    loans, (first, last) = study.loans, study.selection.months
    samples: dict[str, np.ndarray | None] = {_EVERY_LOAN: None}
    if first.year < last.year:
        months = np.array(study.priced.groups["month"]) >= str(last.year)
        if not study.publishable or _may_stand_apart(study.publishable, last.year):
            samples[f"{last.year} only"] = months[loans["month"].array.codes]
    return samples


@lru_cache(maxsize=1)
def _may_stand_apart(allowed: Publishable, year: int) -> bool:
    """Whether a year is made of whole published months, and loses no horizon by standing alone."""
    codes, inside = allowed.codes("month"), allowed.strata >= 0
    latest = (np.array(allowed.priced.groups["month"]) >= str(year))[codes]
    if len(np.unique(latest[inside & ~allowed.groups["month"][codes]])) > 1:
        return False
    split = replace(allowed, strata=np.where(inside, 2 * allowed.strata + latest, allowed.strata))
    return split.horizons(HORIZONS.values()) == allowed.horizons(HORIZONS.values())


def _by_month(study: Study) -> dict[str, Columns]:
    """As `by_group`, with quartiles."""
    runs, excess = by_group(study, "month"), 100 * study.returns.excess_return
    order = np.argsort(study.selection.groups("month")[0], kind="stable")
    members = np.split(order, runs["exposure"]["loans"].cumsum()[:-1])
    for key, weights in study.weights.items():
        marks = [
            percentiles(study.selection, excess, weights, [0.25, 0.5, 0.75], rows)
            for rows in members
        ]
        runs[key].update(zip(_QUARTILES, np.transpose(marks), strict=True))
    return runs


def _months(study: Study, runs: dict[str, Columns]) -> list[Card]:
    near = runs["exposure"]
    months = pd.PeriodIndex.from_ordinals(
        near["group"].astype("datetime64[M]").astype(int), freq="M"
    )
    drawn = np.append(
        [run[x] for run in runs.values() for x in ("excess_return_bp", *_QUARTILES)], 0
    )
    drawn = drawn[~np.isnan(drawn)]
    room = 0.05 * np.ptp(drawn) + 1
    scale = (drawn.min() - room, drawn.max() + room)
    short_run, long_run = (
        int((run["excess_return_bp"].round() < 0).sum()) for run in runs.values()
    )
    weights = [Bars(WEIGHTINGS[key], months, x["weight"], COLOURS[key]) for key, x in runs.items()]
    busiest = per_cent(near["weight"].max(), 0)
    return [
        Card(
            "month",
            _month_finding(short_run, long_run, len(months)),
            f"Excess return by month of origination, basis points; {study.sample}",
            Grid([_month_panel(months, run, key, scale) for key, run in runs.items()], 1),
            readable(runs, {"group": "Month", **_QUARTILES}),
            advice="Click a month to filter the page, and again to undo it.",
            figure=KeyFigure(f"{short_run} of {len(months):,}", "months underpriced, short run"),
        ),
        Card(
            "month-weight",
            f"By amount lent (the short run), the busiest month was "
            f"{when(months[near['weight'].argmax()])}, with {busiest} of lending",
            f"Per cent of lending; {study.sample}",
            Plot(weights, decimals=1, stacked=False),
            figure=KeyFigure(busiest, "busiest month's share of lending"),
        ),
    ]


def _month_finding(near: int, far: int, months: int) -> str:
    if not near and not far:
        return "New loans covered their costs on average in every month, short run and long"
    return (
        f"New loans were underpriced in {near or 'none'} of {counted(months, 'month')} in the "
        f"short run, and in {far or 'none'} in the long run"
    )


def _month_panel(
    months: pd.PeriodIndex, run: Columns, weighting: str, scale: tuple[float, float]
) -> Plot:
    first, third = run["p25_bp"], run["p75_bp"]
    boxes = Boxes("25th to 75th", months, first, first, run["median_bp"], third, third)
    means = Points("Mean", months, run["excess_return_bp"], "highlight")
    return Plot([boxes, means], decimals=0, y_range=scale, title=WEIGHTINGS[weighting])


def _horizons(study: Study) -> Card:
    horizons = _shown_horizons(study)
    cost, ticks = study.settings.cost_of_equity, [_brief(horizon) for horizon in horizons]
    excess, equity = [], []
    for (name, chosen), colour in zip(_samples(study).items(), ("navy", "teal"), strict=False):
        found = np.array([at_horizon(study, years, chosen) for years in horizons.values()])
        excess.append(Line(name, ticks, found[:, 0], colour, markers=True))
        equity.append(Line(name, ticks, found[:, 1], colour, markers=True))
    hurdle = Rule(y=cost, label="Cost of equity")
    panels = [
        Plot(excess, decimals=0, include_zero=True, title="Excess return, bp"),
        Plot(equity, decimals=1, include_zero=True, rules=[hurdle], title="Equity return, %"),
    ]
    title, figure = _horizon_finding(excess[0].y, cost, list(horizons))
    return Card(
        "horizons",
        title,
        f"If lending went on like this for each length of time; {study.sample}",
        Grid(panels, 2),
        note="A loan weighs its amount times the lesser of the horizon and its average life.",
        figure=figure,
    )


def _horizon_finding(
    excess_bp: np.ndarray, cost: float, horizons: list[str]
) -> tuple[str, KeyFigure | None]:
    short = excess_bp < 0
    side = "less than" if short[-1] else "at least"
    hurdle = f"{side} the {per_cent(cost, 1)} cost of equity"
    if short.all() or not short.any():
        return f"Shareholders earn {hurdle} at every horizon", None
    turns = np.array(horizons)[1:][np.diff(short)]
    if len(turns) > 1:
        ends = [bp(x, signed=True) for x in (excess_bp.min(), excess_bp.max())]
        between = f"between {ends[0]} and {ends[1]}"
        return f"The excess return lies {between}, depending on the horizon", None
    if turns[0] == "Long run":
        return f"Shareholders earn {hurdle} in the long run", None
    figure = KeyFigure(str(turns[0]), f"horizon from which equity earns {side} its cost")
    return f"Shareholders earn {hurdle} from a horizon of {turns[0]}", figure


def _brief(horizon: str) -> str:
    """3m for 3 months, so that nine labels fit under half a chart."""
    number, unit = horizon.split()
    return number + unit[0] if number.isdigit() else {"At": "0", "Long": "Long"}[number]
