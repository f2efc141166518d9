"""A panel of 500 lenders over 20 years, weekly, beside the demo's twelve."""

import tempfile
from itertools import count
from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np
import pandas as pd

from dashboard.callbacks.screen import screen
from dashboard.library.view_registry import serve_views
from dashboard.pages.serial import to_json

LENDERS, WEEKS, TRIALS, TARGET = 500, 20 * 52, 9, 3
VIEW = """page = "dispersion"
synthetic = true
files = ["demo:system"]
frequency = "monthly"
[panel]
file = "large.csv"
credit_spread = "credit_spread"
weight = "share"
[series]
reference_rate = "money_rate"
arrears = "mortgage_arrears"
"""
ACTIONS = {
    "Rate tab": {},
    "Residual tab": {"tab": "residual"},
    "Residual tab, weighted percentiles": {"tab": "residual", "weighted": "true"},
    "Who stands out": {"tab": "standing"},
    "Residual tab, confidential": {"tab": "residual", "confidential": "true"},
}
# The one slider that changes the lenders' order, so that they must be sorted again.
RESORTING = {"tab": "residual", "weighted": "true", "series.retail_rate": "money_rate"}


def write_panel(file):
    """Synthetic quotes. One lender in five enters late or leaves early."""
    rng = np.random.default_rng(0)
    weeks, size = pd.date_range("2005-01-07", periods=WEEKS, freq="7D"), (WEEKS, LENDERS)
    own = rng.normal(0, 0.4, LENDERS) + rng.normal(0, 0.01, size).cumsum(axis=0)
    edge, side = (
        rng.integers(WEEKS, size=LENDERS),
        rng.choice([-1, 0, 1], LENDERS, p=[0.1, 0.8, 0.1]),
    )
    present = side * (np.arange(WEEKS)[:, None] - edge) >= 0
    columns = {
        "date": weeks.strftime("%Y-%m-%d").repeat(LENDERS),
        "lender": np.tile([f"Lender {number}" for number in range(LENDERS)], WEEKS),
        "rate": (5 + own).round(2).ravel(),
        "credit_spread": rng.uniform(0.5, 1.5, size).round(2).ravel(),
        "share": np.tile(rng.lognormal(size=LENDERS).round(3), WEEKS),
    }
    pd.DataFrame(columns)[present.ravel()].to_csv(file, index=False)
    return int(present.sum())


def reply_ms(view, query):
    started = perf_counter()
    while (reply := screen("dispersion", {"view": view} | query))["retry"]:
        pass  # Each call waits up to half a second for the panel to be read.
    to_json(reply)
    assert not reply["failed"]
    return 1000 * (perf_counter() - started)


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:
        file, view = Path(folder, "large.csv"), Path(folder, "large.toml")
        rows = write_panel(file)
        view.write_text(VIEW)
        serve_views([view])
        reply_ms("dispersion-tracker", {})
        started = perf_counter()
        pd.read_csv(file, parse_dates=["date"])
        peer_ms, first_ms = 1000 * (perf_counter() - started), reply_ms("large", {})
        moves = [(action, query, "recovery") for action, query in ACTIONS.items()]
        moves.append(("Weighted percentiles, moving the retail share", RESORTING, "retail_share"))
        lines, values = [], count(10)
        for action, query, slider in moves:
            trials = [query | {slider: str(next(values))} for _ in range(TRIALS)]
            times = [
                [reply_ms(name, x) for name in ("dispersion-tracker", "large")] for x in trials
            ]
            demo, large = map(median, zip(*times, strict=True))
            verdict = "met" if large <= TARGET * demo else "missed"
            cells = f"{demo:.0f} ms | {large:.0f} ms | {large / demo:.1f} | {TARGET} | {verdict}"
            lines.append(f"| {action} | {cells} |")
        serve_views([])
    return "\n".join(
        [
            "## A large lender panel",
            "",
            f"The server's time to answer a slider (median of {TRIALS}; the recovery unless "
            f"named), for the demo's 12 lenders and for {LENDERS} synthetic lenders quoting weekly "
            f"for 20 years ({rows:,} rows), both shown by month. The target is our own.",
            "",
            "| Screen | Demo | 500 lenders | Ratio | Target | |",
            "|---|--:|--:|--:|--:|---|",
            *lines,
            "",
            f"The first screen, which reads the file, took {first_ms / 1000:.1f} s: "
            f"{first_ms / peer_ms:.1f} times as long as `pandas.read_csv` alone.",
        ]
    )


if __name__ == "__main__":
    print(run())
