"""Synthetic returns, drawn from known multiples and betas."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

PATH = [2, 3, 4, 4, 3, 2]


@dataclass
class Simulated:
    returns: pd.DataFrame
    policy_rate: pd.Series
    truth: pd.DataFrame
    """By bank: `multiple`, against the system's rate, and `income_beta` and `expense_beta`."""


def simulate(banks=12, quarters=40, noise=0.1, seed=0):
    rng = np.random.default_rng(seed)
    dates = pd.period_range(end="2024Q4", periods=quarters + 3, freq="Q")
    rate = pd.Series(5 + rng.normal(0, 0.4, len(dates)).cumsum(), dates)
    passed = np.convolve(rate, [0.4, 0.3, 0.2, 0.1], "valid")
    size, shape = 1e4 * rng.lognormal(0, 1, banks), (quarters, banks)
    risk = rng.lognormal(0, 0.5, banks)
    truth = pd.DataFrame(
        {
            "multiple": risk / np.average(risk, weights=size),
            "income_beta": rng.uniform(0.4, 0.8, banks),
            "expense_beta": rng.uniform(0.2, 0.6, banks),
        },
        [f"Lender {number}" for number in range(1, banks + 1)],
    )
    loans = np.outer(1.01 ** np.arange(quarters), size)
    system = 0.5 + 2 * np.exp(-(((np.arange(quarters) - 0.6 * quarters) / 3) ** 2))

    def interest(level, side):
        own = level + np.outer(passed, truth[f"{side}_beta"]) + rng.normal(0, noise / 5, shape)
        return own / 400 * 1.5 * loans

    columns = {
        "loans": loans,
        "write_offs": np.outer(system / 400, truth["multiple"])
        * loans
        * rng.normal(1, noise, shape),
        "pre_provision_profit": loans
        * rng.uniform(0.002, 0.008, banks)
        * rng.normal(1, noise, shape),
        "capital": loans * rng.uniform(0.08, 0.13, banks),
        "rwa": loans * 0.9,
        "assets": loans * 1.5,
        "interest_income": interest(2, "income"),
        "interest_expense": interest(0.5, "expense"),
    }
    keys = {"date": dates[3:].astype(str).repeat(banks), "bank": np.tile(truth.index, quarters)}
    frame = pd.DataFrame(keys | {name: x.ravel() for name, x in columns.items()})
    return Simulated(frame, rate, truth)


def write_view(folder, returns, policy_rate=None, extra="", panel="", path=PATH, **settings):
    """`returns` is a frame, or several by file name, the first of which is the view's own."""
    files = returns if isinstance(returns, dict) else {"returns.csv": returns}
    for name, frame in files.items():
        frame.to_csv(folder / name, index=False)
    first, *joined = files
    lines = ['page = "banks"', "synthetic = true"]
    if policy_rate is not None:
        policy_rate.rename("rate").rename_axis("date").to_csv(folder / "rate.csv")
        lines += ['files = ["rate.csv"]', '[series]\npolicy_rate = "rate"']
    lines += [f'[panel]\nfile = "{first}"\njoin = {joined}', panel]
    lines += [f"[path]\nwrite_offs = {path}" if path else "", extra, "[settings]"]
    lines += [
        f"{key} = {str(x).lower() if isinstance(x, bool) else repr(x)}"
        for key, x in settings.items()
    ]
    (folder / "view.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "view.toml"
