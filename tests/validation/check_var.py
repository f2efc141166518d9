"""The VAR beside gretl and R and beside the paper, and how often its bands hold the truth."""

import json
import sys

import numpy as np
import pandas as pd

from dashboard.analyses.stress.tabs.published import paper, unit_responses
from dashboard.compute.diagnostics import unit_root
from dashboard.compute.var.bootstrap import band, bootstrap_models
from dashboard.compute.var.decompose import history, variance_shares
from dashboard.compute.var.estimate import fit_var, lag_criteria
from dashboard.compute.var.responses import echoes, impact_matrix, impulse_responses
from dashboard.reports.analysis import analyse
from tests.outside import SHARED
from tests.simulated_var import TRUTH, sample

HORIZONS = [1, 4, 8, 12, 20]


def against_peers():
    data = pd.read_csv(SHARED / "reference/var/open.csv", index_col=0)
    data.index, dummies = pd.PeriodIndex(data.index, freq="Q"), [pd.Period("2008Q4")]
    theirs = json.loads((SHARED / "reference/var/open.json").read_text())
    fit, parts = fit_var(data, 1, dummies), theirs["historical_decomposition"]
    criteria = lag_criteria(data, 4, dummies)
    cases = [
        (x, case, test) for x in data for case in ("c", "ct") for test in ("adf", "pp", "kpss")
    ]
    pairs = {
        "Coefficients": (fit.regression.coefficients, pd.DataFrame(theirs["var"]["coefficients"])),
        "Lag criteria": (criteria.T, [theirs["lag_selection"][name] for name in criteria]),
        **{
            f"Responses, {kind}": (impulse_responses(fit.model, kind, 12), theirs[f"irf_{kind}"])
            for kind in ("cholesky", "generalised")
        },
        "Variance decomposition": (variance_shares(fit, 13), theirs["fevd"]),
        "Historical decomposition": (history(fit).iloc[:, 2:], np.array(parts["shocks"])[:, 0]),
        "Unit-root statistics": (
            [unit_root(data[x], test, case).statistic for x, case, test in cases],
            [theirs["unit_roots"]["statistics"][x]["level"][case][test] for x, case, test in cases],
        ),
    }
    models = bootstrap_models(fit, 20_000, np.random.default_rng(0))
    edges = np.array([theirs["bands"]["lower"], theirs["bands"]["upper"]])
    width = edges[1] - edges[0]
    gaps = np.abs(band(impulse_responses(models, "cholesky", 12), 95) - edges)[:, width > 0]
    return [
        "A four-series model of US data, 1959 to 2009, with a dummy, beside gretl 2022c and R "
        "(Phillips–Perron beside arch, which we call ourselves).",
        "",
        "| Result | Largest difference |",
        "|---|--:|",
        *(
            f"| {x} | {np.abs(np.array(a) - np.array(b)).max():.0e} |"
            for x, (a, b) in pairs.items()
        ),
        f"| Edges of 95% bands, 20,000 draws each | {(gaps / width[width > 0]).max():.1%} of the "
        "band's width |",
    ]


def against_the_paper():
    printed = paper()["impacts"]
    rows = [
        ("All loans: ours is from Table A's unit shocks", 0, -4 * unit_responses()[:, 0, 1].min())
    ]
    if (case := SHARED / "cases/uk-corporate-stress/view.toml").is_file():
        peaks = analyse(case).table("impact").set_index(["shock", "direction"])["peak"]
        rows += [
            ("Corporate, fall in output", 6, peaks["gap", "fall"]),
            ("Corporate, rise in interest rates", 8, peaks["rate", "rise"]),
        ]
    return [
        "Maximum impacts on annual write-offs, in per cent of loans, beside Hoggarth, Sorensen and "
        "Zicchino (2005). Table A gives no covariance, so it cannot give Table B. Our corporate "
        "model uses today's public data for 1993Q2 to 2004Q2, with another output gap and price "
        "index, and without gearing.",
        "",
        "| Impact | Published | Ours |",
        "|---|--:|--:|",
        *(f"| {name} | {printed[row]['loans']:.2f} | {ours:.2f} |" for name, row, ours in rows),
    ]


def response(model):
    """Write-offs after a one-point shock to the gap."""
    impact = impact_matrix(model.covariance, "cholesky")[..., 1:2]
    return echoes(model.slopes, impact / impact[..., 1:2, :], 20)[..., HORIZONS, 0, 0]


def coverage(samples, draws):
    truth, rows = response(TRUTH), []
    for quarters in (45, 130):
        fits = [fit_var(sample(quarters, seed), 1) for seed in range(samples)]
        for kind in ("percentile", "bias_corrected"):
            rng = np.random.default_rng(0)
            edges = np.array(
                [band(response(bootstrap_models(x, draws, rng, kind)), 95) for x in fits]
            )
            held = ((edges[:, 0] <= truth) & (truth <= edges[:, 1])).mean(axis=0)
            cells = " | ".join(f"{share:.0%}" for share in held)
            width = np.median(edges[:, 1, 1] - edges[:, 0, 1])
            rows.append(f"| {quarters} | `{kind}` | {cells} | {width:.2f} |")
    root = np.abs(np.linalg.eigvals(TRUTH.slopes)).max()
    return [
        f"How often the 95% band holds the true response of write-offs to the gap, in {samples} "
        f"samples from a known model (four series, one lag, largest root {root:.2f}, normal "
        f"errors) with {draws} draws each. A share near 90% has a standard error of "
        f"{100 * np.sqrt(0.09 / samples):.1f} points.",
        "",
        f"| Quarters | Bands | {' | '.join(f'Horizon {h}' for h in HORIZONS)} | Width at 4 |",
        "|--:|---|" + "--:|" * (len(HORIZONS) + 1),
        *rows,
    ]


def run(full: bool = False) -> str:
    parts = [against_peers()] if (SHARED / "reference/var").is_dir() else []
    parts += [against_the_paper(), coverage(*((2000, 1000) if full else (500, 500)))]
    return "\n\n".join(["## Stress responses", *("\n".join(part) for part in parts)])


if __name__ == "__main__":
    print(run("--full" in sys.argv))
