"""Whether the models suit the data: lead and lag, unit roots, cointegration and one long run."""

from dataclasses import astuple

import numpy as np
import pandas as pd

from dashboard.analyses.margins.market import Market
from dashboard.charts.kinds import Bars, Plot, Rule
from dashboard.compute.errors import InputError
from dashboard.compute.pass_through import lead_lag
from dashboard.compute.pass_through.estimate import equal_long_run
from dashboard.compute.pass_through.integration import cointegration, dickey_fuller
from dashboard.compute.statistics import correlation_bound
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import listed, sample
from dashboard.work.cache import memoize

FEWEST_MONTHS = 30
_MAX_LAGS = 12
_FORMS = {"level": "Level", "level_trend": "Level, with trend", "difference": "First difference"}
_HEADINGS = {
    "series": "Rate",
    "model": "Rate",
    "form": "Tested in",
    "statistic": "Statistic",
    "critical_value": "5% critical value",
    "p_value": "p-value",
}


def section(market: Market) -> Section:
    if len(market.sample) < FEWEST_MONTHS:
        text = f"These tests need at least {FEWEST_MONTHS} months. Lengthen the period."
        return Section([], [Notice(text, "prompt")])
    cards = (_correlations, _lead_lag, _unit_roots, _cointegration, _long_run)
    return Section([card(market) for card in cards])


def _lags(market: Market) -> int:
    """Twelve, as in the paper, if the sample can bear them."""
    return min(_MAX_LAGS, len(market.sample) // 6)


def _changes(market: Market) -> pd.DataFrame:
    return market.sample[["libor", "lending_rate"]].diff().iloc[1:]


@memoize()
def lead_lag_table(market: Market) -> pd.DataFrame:
    changes, lags = _changes(market), _lags(market)
    tests = {"cross_correlations": lead_lag.joint_correlation, "granger": lead_lag.granger}
    rows = [
        (name, leader, follower, lags, *astuple(test(changes[leader], changes[follower], lags)))
        for name, test in tests.items()
        for leader, follower in (changes.columns, changes.columns[::-1])
    ]
    return pd.DataFrame(
        rows, columns=["test", "leader", "follower", "lags", "statistic", "p_value"]
    )


@memoize()
def unit_roots_table(market: Market) -> pd.DataFrame:
    lags = _lags(market)
    rows = [
        (role, form, *astuple(test))
        for role, x in market.sample.items()
        for form, test in (
            ("level", dickey_fuller(x, "c", lags)),
            ("level_trend", dickey_fuller(x, "ct", lags)),
            ("difference", dickey_fuller(x.diff().iloc[1:], "c", lags)),
        )
    ]
    return pd.DataFrame(rows, columns=["series", "form", "statistic", "critical_value", "p_value"])


@memoize()
def cointegration_table(market: Market) -> pd.DataFrame:
    frame = market.sample
    rows = [
        (role, *astuple(cointegration(frame[role], frame["hibor"], _lags(market))))
        for role in market.models
    ]
    return pd.DataFrame(rows, columns=["model", "statistic", "critical_value", "p_value"])


@memoize()
def long_run_table(market: Market) -> pd.DataFrame:
    rows = [
        (role, *astuple(equal_long_run(*market.arguments(role, market.sample))))
        for role in market.models
    ]
    return pd.DataFrame(rows, columns=["model", "libor", "premium", "statistic", "p_value"])


def _worded(market: Market, table: pd.DataFrame, **headings: str) -> Table:
    named = table.assign(
        **{x: table[x].map(market.names) for x in ("series", "model") if x in table}
    )
    return Table(named, _HEADINGS | headings, {"p_value": 3})


def _those(market: Market, roles: pd.Series) -> str:
    return listed([market.names.the(role) for role in roles])


def _correlations(market: Market) -> Card:
    changes, lags, names = _changes(market), _lags(market), market.names
    libor, lending = changes["libor"], changes["lending_rate"]
    ahead = lead_lag.cross_correlations(libor, lending, lags)
    behind = lead_lag.cross_correlations(lending, libor, lags)
    p_values = lead_lag_table(market).query("test == 'granger'")["p_value"]
    anchor, local = names.the("libor"), names.the("lending_rate")
    title = {
        (True, False): f"Changes in {anchor} help to predict {local}, and not the reverse",
        (False, True): f"Changes in {local} help to predict {anchor}, and not the reverse",
        (True, True): f"Changes in {anchor} and in {local} each help to predict the other",
        (False, False): f"Neither {anchor} nor {local} significantly leads the other",
    }[p_values.iloc[0] < 0.05, p_values.iloc[1] < 0.05]
    bound = correlation_bound(len(changes))
    return Card(
        "correlations",
        title if p_values.notna().all() else "The rates moved too seldom to test which one leads",
        f"Correlation of their monthly changes, {sample(market.sample.index)}. The dashed lines "
        "are two standard errors",
        Plot(
            [Bars("Correlation", np.arange(-lags, lags + 1), np.r_[behind[:0:-1], ahead])],
            f"Months by which {anchor} leads",
            rules=[Rule(y=bound), Rule(y=-bound)],
        ),
    )


def _lead_lag(market: Market) -> Card:
    table, names = lead_lag_table(market), market.names
    shown = pd.DataFrame(
        {
            "Test": table["test"].map({"cross_correlations": "Joint Q", "granger": "Granger F"}),
            "Null hypothesis": [
                f"{names.opening(leader)} does not predict {names.the(follower)}"
                for leader, follower in zip(table["leader"], table["follower"], strict=True)
            ],
        }
    ).join(table[["statistic", "p_value"]])
    found = f"{(table['p_value'] < 0.05).sum()} of {len(table)}"
    return Card(
        "lead_lag",
        f"{found} tests find a lead between {names.the('libor')} and {names.the('lending_rate')}",
        f"Tests at 5% on monthly changes, with {_lags(market)} lags",
        table=_worded(market, shown),
        note="Q rejects too often when the changes are themselves persistent, so the Granger "
        "tests carry more weight.",
        figure=KeyFigure(found, "tests that find a lead"),
    )


def _unit_roots(market: Market) -> Card:
    table = unit_roots_table(market)
    p = table.pivot(index="series", columns="form", values="p_value")
    unusual = p.index[~((p["level"] >= 0.05) & (p["difference"] < 0.05))]
    return Card(
        "unit_roots",
        f"Rates that do not look integrated of order one: {_those(market, unusual)}"
        if len(unusual)
        else "Every rate has a unit root in its level and none in its change, as the models assume",
        f"Augmented Dickey–Fuller tests, with up to {_lags(market)} lags by the Schwarz criterion",
        table=_worded(market, table.assign(form=table["form"].map(_FORMS))),
    )


def _cointegration(market: Market) -> Card:
    table, hibor = cointegration_table(market), market.names.the("hibor")
    apart = table.loc[~(table["p_value"] < 0.05), "model"]
    return Card(
        "cointegration",
        f"The tests do not confirm a long-run tie to {hibor} for {_those(market, apart)}"
        if len(apart)
        else f"Every modelled rate is tied to {hibor} in the long run",
        "Engle–Granger tests at 5%, with critical values for two series",
        table=_worded(market, table),
    )


def _long_run(market: Market) -> Card:
    libor = market.names.the("libor")
    try:
        table = long_run_table(market)
    except InputError as error:
        return Card("long_run", "The test of equal long-run coefficients cannot be run", str(error))
    unequal = table.loc[table["p_value"] < 0.05, "model"]
    return Card(
        "long_run",
        f"{market.names.opening('libor')} and the premium have different long-run effects on "
        f"{_those(market, unequal)}"
        if len(unequal)
        else f"The long-run effects of {libor} and of the premium do not differ significantly",
        "Long-run pass-through when each has its own coefficient; the models make the two equal",
        table=_worded(
            market, table, libor=f"Of {libor}", premium="Of the premium", statistic="t-statistic"
        ),
    )
