"""5,000 banks over 80 quarters, and ten times fewer. Each is timed in a process of its own."""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import pandas as pd

from tests.outside import ROOT

SIZES, QUARTERS, TRIALS, FIRST_SCREENS = (500, 5000), 80, 15, 3
TABS = {
    "capital": ("Capital", "severity"),
    "ranking": ("Ranking", "severity"),
    "bank": ("One bank", "severity"),
    "rates": ("Interest rates", "rate_shock_bp"),
    "backtest": ("Back-test", "persistence"),
}


def measure(folder):
    from dashboard.callbacks.screen import screen
    from dashboard.library.view_registry import serve_views
    from dashboard.pages.serial import to_json

    def reply_ms(view, query):
        started = perf_counter()
        while (reply := screen("banks", {"view": view} | query))["retry"]:
            pass  # Each call waits up to half a second for the returns to be read.
        to_json(reply)
        assert not reply["failed"]
        return 1000 * (perf_counter() - started)

    warm, *views = sorted(folder.glob("*/view.toml"))
    serve_views([warm, *views])
    reply_ms(warm.parent.name, {})  # so that no import is timed
    peers, firsts, found = [], [], {}
    for view in views:
        started = perf_counter()
        pd.read_csv(view.with_name("returns.csv"))
        peers.append(1000 * (perf_counter() - started))
        firsts.append(reply_ms(view.parent.name, {}))
        found.setdefault("peak_mb", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
    for tab, (_, slider) in TABS.items():
        queries = [{"tab": tab, slider: f"{1 + n / 20}"} for n in range(TRIALS)]
        times = [
            [reply_ms(x, query) for x in ("banks-system", view.parent.name)] for query in queries
        ]
        found[tab] = list(map(median, zip(*times, strict=True)))
    return found | {"peer": median(peers), "first": median(firsts)}


def measured(banks):
    from tests.simulated_banks import simulate, write_view

    with tempfile.TemporaryDirectory() as folder:
        simulated = simulate(banks, QUARTERS)
        text = simulated.returns.round(2).to_csv(index=False)
        for number in range(FIRST_SCREENS + 1):
            (own := Path(folder, f"banks-{number}")).mkdir()
            path = [2, 3, 4, 4, 4, 3, 3, 2, 2]
            write_view(own, simulated.returns.head(9), simulated.policy_rate, path=path)
            if number:  # Files that differ, since a result is kept under its content.
                (own / "returns.csv").write_text(text + "\n" * number)
        command = [sys.executable, "-m", "tests.benchmarks.bench_banks", folder]
        return json.loads(subprocess.check_output(command, cwd=ROOT))


def run() -> str:
    small, large = map(measured, SIZES)

    def row(label, one, other, figure, target, unit=""):
        verdict = "met" if figure <= target else "missed"
        return f"| {label} | {one} | {other} | {figure:.1f}{unit} | {target}{unit} | {verdict} |"

    def against(key):
        return [f"{x[key][1]:.0f} ms against {x[key][0]:.0f}" for x in (small, large)]

    for found in (small, large):
        found["reading"] = found["peer"], found["first"]
    lines = [
        row(
            "First screen, against `pandas.read_csv`",
            *against("reading"),
            large["first"] / large["peer"],
            5,
        ),
        row("First screen, 5,000 over 500", "", "", large["first"] / small["first"], 10),
        row(
            "Peak memory",
            *(f"{x['peak_mb']:.0f} MB" for x in (small, large)),
            large["peak_mb"] / 1024,
            1,
            " GB",
        ),
        *(
            row(
                f"A slider on {label}, against the demo",
                *against(tab),
                large[tab][1] / large[tab][0],
                2,
            )
            for tab, (label, _) in TABS.items()
        ),
    ]
    return "\n".join(
        [
            "## Many banks",
            "",
            f"Synthetic returns over {QUARTERS} quarters, with betas to estimate. Times are the "
            f"server's: medians of {FIRST_SCREENS} first screens, each reading its file, and "
            f"of {TRIALS} moves of a slider. The figure is for 5,000 banks. Targets are our own.",
            "",
            "| | 500 banks | 5,000 banks | Figure | Target | |",
            "|---|--:|--:|--:|--:|---|",
            *lines,
        ]
    )


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]))) if sys.argv[1:] else run())
