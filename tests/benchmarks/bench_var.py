"""Bootstrap bands for a VAR, beside gretl and statsmodels in the same run."""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.tsa.api import VAR

from dashboard.compute.var.bootstrap import band, bootstrap_models
from dashboard.compute.var.estimate import fit_var
from dashboard.compute.var.responses import impulse_responses
from dashboard.library.demo import us_macro
from dashboard.reports.analysis import analyse

DRAWS, HORIZON, REPEATS = 1000, 20, 5
TARGETS = {"bias_corrected": 2 / 3, "percentile": 1 / 2}
"""The most of the time of gretl's plain bootstrap that each kind of band may take."""

SCRIPT = """open data.csv --quiet
setobs 4 1959:2 --time-series
var {lags} {names} --silent
set horizon {periods}
set boot_iters {draws}
loop {repeats} --quiet
  set stopwatch
  matrix bands = irf(0, 0, 0.05)
  printf "seconds %g cells %d\\n", $stopwatch, rows(bands) * cols(bands) / 3
endloop
"""


def us_data():
    raw = us_macro.table()
    growth = 400 * np.log(raw[["realgdp", "cpi", "realcons", "realinv", "realdpi", "m1"]]).diff()
    return pd.concat([raw[["unemp", "tbilrate"]], growth], axis=1)[1:].reset_index(drop=True)


def best(work, repeats=REPEATS):
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def ours(data, lags, bands):
    fit = fit_var(data, lags)

    def work():
        models = bootstrap_models(fit, DRAWS, np.random.default_rng(0), bands)
        band(impulse_responses(models, "cholesky", HORIZON), 95)

    return best(work)


def gretl(data, lags, repeats):
    """By its own stopwatch, so that starting it and reading the data do not count."""
    if not shutil.which("gretlcli"):
        return np.nan
    script = SCRIPT.format(
        lags=lags, names=" ".join(data), periods=HORIZON + 1, draws=DRAWS, repeats=repeats
    )
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder, "data.csv"), index=False)
        Path(folder, "bands.inp").write_text(script)
        command = ["gretlcli", "-b", "bands.inp"]
        output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    runs = [line.split() for line in output.stdout.splitlines() if line.startswith("seconds")]
    assert {int(words[3]) for words in runs} == {(HORIZON + 1) * data.shape[1] ** 2}
    return min(float(words[1]) for words in runs)


def statsmodels(data, lags):
    peer = VAR(data.to_numpy()).fit(lags)
    return best(lambda: peer.irf_errband_mc(orth=True, repl=DRAWS, steps=HORIZON), 1)


def slider():
    """Seconds for the first tab with nothing kept, and for each later size of the shock."""
    seeds, sizes = iter(range(1, 99)), iter(range(2, 99))
    first = best(lambda: analyse("stress-us-macro", {"seed": str(next(seeds))}).section())
    return first, best(lambda: analyse("stress-us-macro", {"size": str(next(sizes))}).section())


def run() -> str:
    rows = []
    for size, lags, repeats in ((4, 1, REPEATS), (8, 4, 2)):
        data = us_data().iloc[:, :size]
        fastest, other = gretl(data, lags, repeats), statsmodels(data, lags)
        for bands, target in TARGETS.items():
            own = ours(data, lags, bands)
            verdict = "met" if own <= target * fastest else "missed"
            peer = f"{fastest:.3f} | {own / fastest:.2f} | {target:.2f} | {verdict}"
            rows.append(
                f"| {size} series, {lags} lag{'s' * (lags > 1)} | `{bands}` | {own:.3f} | "
                f"{'not installed | | | not run' if np.isnan(fastest) else peer} | "
                f"{other:.2f} | {other / own:.0f} |"
            )
    first, later = slider()
    return "\n".join(
        [
            "## VAR bands",
            "",
            f"Seconds for {DRAWS:,} bootstrap draws and the 95% bands of every response to horizon "
            f"{HORIZON}, on 202 US quarters. Each is the best of {REPEATS} runs, but of 2 for "
            "gretl's larger model and 1 for statsmodels, which draws normal errors where the "
            "others resample residuals. Both peers run one plain bootstrap, and the default, "
            "`bias_corrected`, runs two.",
            "",
            "| Model | Bands | Spreadscope | gretl | Ratio | At most | | statsmodels | "
            "Times as fast |",
            "|---|---|--:|--:|--:|--:|---|--:|--:|",
            *rows,
            "",
            f"The first tab's report takes {1000 * first:.0f} ms with new draws, and "
            f"{1000 * later:.0f} ms for a new size of shock, which refits nothing.",
        ]
    )


if __name__ == "__main__":
    print(run())
