"""Samples from a known VAR that is shaped like a stress model, with persistent series."""

import numpy as np
import pandas as pd

from dashboard.compute.var.estimate import Model

NAMES = ["write_offs", "gap", "inflation", "rate"]
_SLOPES = [[0.5, -0.15, 0, 0.02], [0, 0.9, 0, -0.05], [0, 0.08, 0.8, 0], [0, 0.1, 0.05, 0.88]]
_FACTOR = np.array([[0.15, 0, 0, 0], [-0.05, 0.5, 0, 0], [0, 0.05, 0.4, 0], [0, 0.1, 0.05, 0.35]])
TRUTH = Model(np.array([0.5, 0.2, 0.4, 0.3]), np.array(_SLOPES), _FACTOR @ _FACTOR.T)


def sample(quarters, seed):
    rng, burn_in = np.random.default_rng(seed), 100
    y = TRUTH.constant + rng.normal(size=(quarters + burn_in, len(NAMES))) @ _FACTOR.T
    for t in range(1, len(y)):
        y[t] += TRUTH.slopes @ y[t - 1]
    index = pd.period_range("1990Q1", periods=quarters, freq="Q", name="period")
    return pd.DataFrame(y[burn_in:], index, NAMES)


def view_of(data, folder, settings=""):
    """A view file of a one-lag model of `data`. Each call writes files of its own."""
    stem = f"sample{len(list(folder.glob('*.toml')))}"
    data.to_csv(folder / f"{stem}.csv")
    series = "".join(f'{name} = "{name}"\n' for name in data)
    text = f'page = "stress"\nfiles = ["{stem}.csv"]\n[series]\n{series}[settings]\nlags = 1\n'
    (view := folder / f"{stem}.toml").write_text(text + settings)
    return view


def with_pandemic(data):
    """In 2020 output collapses and springs back, and write-offs take no notice."""
    data = data.copy()
    data.loc["2020Q1":"2020Q4", "gap"] -= [2, 14, 6, 3]
    return data
