"""Loan pricing against plain methods, and the whole job."""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from dashboard.compute.loans.capital import allocate
from dashboard.compute.loans.factors import Factors
from dashboard.compute.loans.rates import loan_rates
from dashboard.compute.loans.tasks import cores, in_parallel
from tests.loan_peers import mixed_book, plain_simulation, rates_by_root_finder, sector_portfolio

LOANS, BORROWERS, PLAIN_TRIALS = 300_000, 30_000, 100_000
VIEW = """
page = "loans"
[tape]
file = "tape.csv"
[settings]
curve = "demo:register.curve"
ratios = "demo:register.ratios"
transitions = "demo:register.transitions"
loading = "demo:register.loadings"
factor_correlation = "demo:register.correlations"
"""
WRITE_TAPE = """
import sys, pyarrow, pyarrow.csv
from dashboard.library.demo.register import table
style = pyarrow.csv.WriteOptions(quoting_style="none")
pyarrow.csv.write_csv(pyarrow.table(table(int(sys.argv[2]))), sys.argv[1], style)
"""
JOB = """
import json, resource, sys, time
def note():
    used = resource.getrusage(resource.RUSAGE_SELF)
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(json.dumps([time.perf_counter() - start, used.ru_utime + used.ru_stime, peak]))
start = time.perf_counter()
from dashboard.reports.analysis import analyse
analysis = analyse(sys.argv[1])
for tab in analysis.report.tabs:
    analysis.section(tab.key)
note()
analysis.table("loans")
note()
"""


def timed(work):
    """The result, and processor time, so that using several cores is no advantage."""
    start = time.process_time()
    result = work()
    return result, time.process_time() - start


def verdict(met):
    return "met" if met else "**missed**"


def rates_rows():
    book, sample = mixed_book(LOANS), range(2000)
    ours, seconds = timed(lambda: loan_rates(book))
    peer, each = timed(lambda: np.array([rates_by_root_finder(book, row) for row in sample]))
    ratio = each / len(sample) * LOANS / seconds
    both = np.column_stack([ours.net_interest, ours.expected_loss])[: len(sample)]
    yield (
        f"| Two rates for {LOANS:,} loans | {seconds:.2f} s | {ratio * seconds:.0f} s | "
        f"{ratio:.0f}× faster | 40× | {verdict(ratio >= 40)} |"
    )
    gap = np.abs(both - peer[:, :2]).max()
    yield f"| Largest difference in a rate | {gap:.0e} | | | 1e-09 | {verdict(gap < 1e-9)} |"


def capital_rows():
    portfolio, factors = sector_portfolio(BORROWERS, 13, 1.0)

    def ours(seed):
        fresh = Factors(factors.loadings, factors.correlation)  # so that its tables are timed too
        return allocate(portfolio, fresh, 0.999, np.random.default_rng(seed))

    ours(0)  # loads scipy, as the peer has done already
    runs, seconds = timed(lambda: [ours(seed) for seed in range(10)])
    seconds /= len(runs)
    quarter = partial(plain_simulation, portfolio, factors, PLAIN_TRIALS // 4, 121)
    quarters, plain_seconds = timed(lambda: in_parallel(quarter, range(4)))
    losses, defaults = map(np.concatenate, zip(*quarters, strict=True))
    losses, defaults = np.sort(losses)[::-1], defaults[np.argsort(-losses)]
    ratio = plain_seconds / seconds
    yield (
        f"| Capital for {BORROWERS:,} borrowers | {seconds:.3f} s | {plain_seconds:.0f} s | "
        f"{ratio:.0f}× faster | 100× | {verdict(ratio >= 100)} |"
    )
    levels = [run.value_at_risk for run in runs]
    yield (
        f"| Value at risk | {np.mean(levels):,.0f} | {losses[100]:,.0f} | "
        f"{np.mean(levels) / losses[100]:.3f} | | |"
    )
    # The rank of the 100th worst trial has a standard error of 10.
    noise = np.std(levels, ddof=1) / np.mean(levels), (losses[80] - losses[120]) / 4 / losses[100]
    parts, near = np.array([run.capital for run in runs]), defaults[90:110].mean(axis=0)
    mean = parts.mean(axis=0)
    scatter = (parts.std(axis=0, ddof=1), np.abs(near - portfolio.pd - mean))
    each = [np.sqrt(np.mean((x / mean) ** 2)) for x in scatter]
    for name, (own, peer) in (("the value at risk", noise), ("a borrower's capital", each)):
        yield (
            f"| Noise in {name} | {own:.2%} | {peer:.2%} | {peer / own:.0f}× less | less | "
            f"{verdict(own < peer)} |"
        )
    negative = int((parts < 0).any(axis=0).sum())
    yield (
        f"| Negative contributions | {negative} | {(near < portfolio.pd).sum():,} | | none | "
        f"{verdict(not negative)} |"
    )


def whole_job(loans):
    """Wall time, processor time and peak memory: to every tab, then with break-even rates."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "view.toml").write_text(VIEW)
        python, env = [sys.executable, "-c"], os.environ | {"SPREADSCOPE_HOME": f"{folder}/home"}
        subprocess.run([*python, WRITE_TAPE, f"{folder}/tape.csv", str(loans)], check=True)
        printed = subprocess.check_output([*python, JOB, f"{folder}/view.toml"], env=env, text=True)
    return [json.loads(line) for line in printed.splitlines()]


def job_rows():
    def row(name, figures, target="", met=None):
        wall, processor, peak = figures
        result = "" if met is None else verdict(met)
        return (
            f"| {name} | {wall:.1f} s | {processor:.1f} s | {peak:.2f} GB | {target} | {result} |"
        )

    once, further = whole_job(LOANS)
    yield row(f"{LOANS:,} loans", once, "30 s, 2 GB", once[0] <= 30 and once[2] <= 2)
    yield row("…with every loan's break-even rate", further)
    tenfold, further = whole_job(10 * LOANS)
    growth = tenfold[1] / once[1]
    name = f"{10 * LOANS:,} loans ({growth:.1f}× the processor time)"
    yield row(name, tenfold, "about 10×, 4 GB", growth <= 12 and tenfold[2] <= 4)
    yield row("…with every loan's break-even rate", further)


def run() -> str:
    return "\n".join(
        [
            "## Loan pricing",
            "",
            "Processor time, against scipy's `brentq` on each loan (timed on 2,000 of them) and "
            f"against {PLAIN_TRIALS:,} trials of every default in a granular book with 13 factors. "
            "The plain method takes contributions from the 20 trials nearest the percentile.",
            "",
            "| | Ours | Plain | Ratio | Target | |",
            "|---|---|---|---|---|---|",
            *rates_rows(),
            *capital_rows(),
            "",
            "The whole job is a new process that reads a synthetic CSV tape of 7 banks and 16 "
            "months, prices it, works out capital within its outstanding loans and builds every "
            f"tab, on {cores()} cores.",
            "",
            "| | Wall time | Processor time | Peak memory | Target | |",
            "|---|---|---|---|---|---|",
            *job_rows(),
        ]
    )


if __name__ == "__main__":
    print(run())
