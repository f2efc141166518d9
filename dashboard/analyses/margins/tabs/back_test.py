"""How often the bands would have held, had they been made in the past."""

import pandas as pd

from dashboard.analyses.margins.market import Market
from dashboard.analyses.margins.settings import Settings
from dashboard.analyses.margins.stability import FEWEST_ORIGINS, Record, record
from dashboard.charts.kinds import Band, Line, Plot, Points
from dashboard.compute.pass_through.coverage import FIRST_ORIGIN_MONTHS, back_test_origins
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import counted, per_cent, when

_HEADINGS = {
    "over": "Spread over",
    "origins": "Forecasts",
    "level": "Band, %",
    "coverage": "Held, %",
    "mean_width_bp": "Mean width, bp",
    "mean_error_bp": "Outturn less forecast, bp",
    "mean_absolute_error_bp": "Mean absolute error, bp",
}


def possible(market: Market, settings: Settings) -> bool:
    return len(back_test_origins(len(market.history), settings.months)) >= FEWEST_ORIGINS


def _records(market: Market, settings: Settings) -> dict[str, Record]:
    rates = ["hibor", *(role for role in market.models if role != "lending_rate")]
    return {x: past for x in rates if (past := record(market, x, settings.months, settings.level))}


def back_test_table(market: Market, settings: Settings) -> pd.DataFrame:
    rows = [
        (over, *row)
        for over, x in _records(market, settings).items()
        for row in zip(x.origins, x.actual, x.median, x.lower, x.upper, x.held, strict=True)
    ]
    columns = ["over", "origin", "actual_bp", "median_bp", "lower_bp", "upper_bp", "held"]
    return pd.DataFrame(rows, columns=columns)


def coverage_table(market: Market, settings: Settings) -> pd.DataFrame:
    rows = [
        (
            over,
            len(x.origins),
            settings.level,
            100 * x.held.mean(),
            (x.upper - x.lower).mean(),
            (x.actual - x.median).mean(),
            abs(x.actual - x.median).mean(),
        )
        for over, x in _records(market, settings).items()
    ]
    return pd.DataFrame(rows, columns=list(_HEADINGS))


def section(market: Market, settings: Settings) -> Section:
    if not (records := _records(market, settings)):
        text = (
            f"A back-test needs {FIRST_ORIGIN_MONTHS} months to fit, then two years and the "
            "horizon. Lengthen the period or shorten the horizon."
        )
        return Section([], [Notice(text, "prompt")])
    past, names, table = records["hibor"], market.names, coverage_table(market, settings)
    months, missed = past.origins + settings.months, ~past.held
    band, ahead = f"{settings.level:g}% band", counted(settings.months, "month")
    basis = (
        f"{ahead} ahead; {counted(len(months), 'forecast')}, made each quarter from "
        f"{when(past.origins[0])} to {when(past.origins[-1])}"
    )
    chart = Card(
        "back_test",
        f"The {band} for the spread over {names.the('hibor')} {past.in_words}",
        f"{names['lending_rate']} less {names.the('hibor')}, in basis points, {basis}",
        Plot(
            [
                Band(band, months, past.lower, past.upper),
                Line("Outturn", months, past.actual),
                Points("Outside the band", months[missed], past.actual[missed], "adverse"),
            ],
            decimals=0,
        ),
        note="Each band comes from the data up to its day, with today's number of lags, and is "
        f"given the {names['libor']} and premium that followed. Forecasts overlap, so misses come "
        "in runs.",
        figure=KeyFigure(
            per_cent(100 * past.held.mean(), 0),
            f"coverage of the {band} for the spread over {names.the('hibor')}",
        ),
    )
    worst = table.loc[table["coverage"].idxmin()]
    coverage = Card(
        "coverage",
        f"The {band} held least for the spread over {names.the(worst['over'])}: "
        f"{per_cent(worst['coverage'], 0)} of the time",
        f"Spreads of {names.the('lending_rate')}, {basis}",
        table=Table(table.assign(over=table["over"].map(names)), _HEADINGS, 0),
        figure=KeyFigure(per_cent(worst["coverage"], 0), f"lowest coverage of the {band}"),
    )
    return Section([chart, *[coverage] * (len(table) > 1)])
