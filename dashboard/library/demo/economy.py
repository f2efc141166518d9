"""The synthetic economy behind all the demo's tables, with the parts that nobody observes."""

from functools import cache

import numpy as np
import pandas as pd

from dashboard.library.demo.drawing import autoregression, parameters

_LABOUR_SHARE = 0.7
_PANDEMIC_YEAR = 2020


@cache
def economy() -> pd.DataFrame:
    """By month: funding and pricing, and the cycle's series in each quarter's first month."""
    given, rng = parameters("system")
    policy_rate = _policy_rate()[given["start"] :]
    months = policy_rate.index
    system = pd.DataFrame(
        {
            name: _through(driver["anchors"], months)
            + autoregression(rng.normal(0, driver["noise"], len(months)), driver["persistence"])
            for name, driver in given["drivers"].items()
        },
        index=months,
    )
    quarterly = cycle().drop(columns="policy_rate").asfreq("M", how="start")
    system = system.assign(policy_rate=policy_rate, money_rate=policy_rate + system["money_spread"])
    return system.join(quarterly[given["published"]])


@cache
def cycle() -> pd.DataFrame:
    """By quarter, and from further back: the economy, borrowers' gearing and credit losses."""
    given, rng = parameters("cycle")
    monthly = _policy_rate()
    frame = monthly.groupby(monthly.index.asfreq("Q")).mean().to_frame("policy_rate")
    quarters = frame.index
    excess = frame - given["neutral_rate"]
    for name, law in given["laws"].items():
        pushes = pd.Series(rng.normal(0, law["noise"], len(quarters)), quarters)
        for when, size in law.get("events", {}).items():
            pushes[when] += size
        for timing, lag in (("now", 0), ("after", 1)):
            for cause, weight in law.get(timing, {}).items():
                pushes += weight * excess[cause].shift(lag, fill_value=0)
        excess[name] = autoregression(pushes.to_numpy(), law["persistence"])
        frame[name] = law["mean"] + excess[name]
    for name, swings in given["pandemic"].items():
        frame.loc[quarters.year == _PANDEMIC_YEAR, name] += swings
    for name, level in given["levels"].items():
        logs = rng.normal(level["growth"] / 4, level["noise"], len(quarters)).cumsum() / 100
        frame[name] = level["last"] * np.exp(logs - logs[-1])

    inputs = frame["labour"] ** _LABOUR_SHARE * frame["capital_stock"] ** (1 - _LABOUR_SHARE)
    frame["real_gdp"] = frame.pop("productivity") * inputs * np.exp(frame["output_gap"] / 100)
    frame["loans"] = frame["corporate_loans"] + frame["household_loans"]
    losses = sum(frame[f"{x}_write_offs"] * frame[f"{x}_loans"] for x in ("corporate", "household"))
    return frame.assign(write_offs=losses / frame["loans"])


def _policy_rate() -> pd.Series:
    given, _ = parameters("cycle")
    months = pd.period_range(given["start"], given["end"], freq="M", name="period")
    return pd.Series(np.round(4 * _through(given["policy_rate"], months)) / 4, months)


def _through(anchors: list[list[float]], months: pd.PeriodIndex) -> np.ndarray:
    years, levels = np.transpose(anchors)
    return np.interp(months.year + (months.month - 1) / 12, years, levels)
