"""1,000 draws of a four-variable VAR, all 16 responses, beside statsmodels in the same run."""

import timeit

import numpy as np
from statsmodels.tsa.api import VAR

from dashboard.compute.var.bootstrap import band, bootstrap_responses
from dashboard.compute.var.estimate import fit_var
from dashboard.reports.analysis import analyse

DRAWS, HORIZON, TARGET = 1000, 20, 30

if __name__ == "__main__":
    analysis = analyse("stress-us-macro")
    data = analysis.data.complete(list(analysis.view.series))
    fit, peer = fit_var(data, 1), VAR(data.to_numpy()).fit(1)

    def ours():
        band(bootstrap_responses(fit, "cholesky", HORIZON, DRAWS, np.random.default_rng(0)), 95)

    def theirs():
        peer.irf_errband_mc(orth=True, repl=DRAWS, steps=HORIZON)

    own, other = (min(timeit.repeat(work, number=1, repeat=3)) for work in (ours, theirs))
    verdict = "met" if other / own >= TARGET else "MISSED"
    print(f"Spreadscope {own:.3f} s, statsmodels {other:.3f} s: {other / own:.0f} times faster")
    print(f"Target of {TARGET} times: {verdict}")
