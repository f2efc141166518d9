"""The stress page with no settings on real series up to today, and its bands after a pandemic."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from dashboard.analyses.stress.backtests import verdict
from dashboard.analyses.stress.fitting import Terms, fitted, in_words
from dashboard.analyses.stress.study import study_of
from dashboard.compute.var import band, bootstrap_models
from dashboard.reports.analysis import analyse
from dashboard.reports.wording import format_number
from tests.outside import SHARED
from tests.real_stress import NAMES, US_LOSSES, real_view
from tests.simulated_var import TRUTH, sample, with_pandemic
from tests.validation.check_var import HORIZONS, response

REAL, QUARTERS = SHARED / "real", 9
FED_COLUMNS = {
    "all": "loss_total_loan_rate",
    "c_and_i": "loss_comml_ind_loan_rate",
    "cards": "loss_credit_card_loan_rate",
    "first_lien": "loss_dom_first_mtg_rate",
    "junior_heloc": "loss_dom_jr_lien_heloc_rate",
    "cre": "loss_dom_cre_loan_rate",
}


def peaks_and_back_tests(folder):
    rows, shortfalls = [], []
    for name in NAMES:
        analysis = analyse(real_view(name, REAL, folder))
        study = study_of(analysis.view, analysis.settings, analysis.data)
        impact, test = analysis.table("impact"), verdict(study)
        [peak] = impact[(impact["shock"] == study.names[1]) & (impact["adverse"] == "true")].iloc
        sense = ", against sense" * study.against_sense(1)
        shortfalls += [test.shortfall] * (test.fitted_to.year == 2007)
        numbers = (peak["peak"], peak["lower"], peak["upper"], test.forecast, test.outturn)
        value, lower, upper, forecast, outturn = (format_number(x, 2) for x in numbers)
        rows.append(
            f"| {name} | {study.periods[0]} to {study.periods[-1]} | "
            f"{in_words(study.excluded) or 'None'} | {peak['direction'].capitalize()}{sense} | "
            f"{value} | {lower} to {upper} | {peak['horizon']} | {test.fitted_to} | {forecast} | "
            f"{outturn} | {format_number(-test.shortfall, 0, signed=True)}% |"
        )
    return [
        "Each model has the series, unemployment (for the UK, the OBR's output gap), inflation and "
        "a short rate, and no settings. The peak is in points, after an adverse shock of one point "
        "to unemployment or the gap. The back-test gives means over up to 20 quarters, with the "
        "economy's path known. US charge-offs are derived from Y-9C totals.",
        "",
        "| Series | Sample | Left out | Adverse | Peak | 95% band | Quarter | Back-test from | "
        "Forecast | Outturn | Miss |",
        "|---|---|---|---|--:|--:|--:|---|--:|--:|--:|",
        *rows,
        "",
        f"Of the {len(shortfalls)} back-tests from 2007, {sum(x > 0 for x in shortfalls)} fell "
        f"short of the outturn. The median shortfall is {np.median(shortfalls):.0f}%.",
    ]


def beside_the_federal_reserve(folder):
    results = pd.read_csv(REAL / "us_banks/fed_results_2013_2026.csv")
    whole = results["exercise_name"].str.contains("2026") & results["id_rssd"].isna()
    [theirs] = results[whole & (results["scenario_id"] == 3)].iloc
    scenario = f"scenario_file = '{REAL / 'us_banks/fed_2026_severely_adverse.csv'}'"
    rows = []
    for name, column in US_LOSSES.items():
        means = analyse(real_view(name, REAL, folder, scenario)).table("scenario_means")
        path = means[means["variable"] == "write_offs"][:QUARTERS]
        usual, ours, fed = *path[["baseline", "scenario"]].sum() / 4, theirs[FED_COLUMNS[column]]
        rows.append(f"| {name} | {usual:.1f} | {ours:.1f} | {fed:.1f} | {ours / fed:.2f} |")
    return [
        "Losses over the nine quarters from 2026Q1, in per cent of loans, under the Federal "
        "Reserve's 2026 severely adverse scenario. Its own figures are for 32 banks, from models "
        "of their loans; ours are for all holding companies, and see only unemployment, inflation "
        "and the bill rate. It publishes no delinquency, and its scenario is not for the UK.",
        "",
        "| Series | Baseline | Scenario | Federal Reserve | Ratio |",
        "|---|--:|--:|--:|--:|",
        *rows,
    ]


def coverage(samples, draws):
    truth, rows, terms = response(TRUTH), [], Terms((), (), (), False)
    cases = (
        (144, "The defaults", True, "bias_corrected"),
        (60, "The defaults", True, "bias_corrected"),
        (144, "2020 left in, percentile bands", False, "percentile"),
    )
    for quarters, label, auto, kind in cases:
        data = (with_pandemic(sample(144, seed))[-quarters:] for seed in range(samples))
        fits, rng = [fitted(x, "sc", 4, terms, auto) for x in data], np.random.default_rng(0)
        edges = np.array([band(response(bootstrap_models(x, draws, rng, kind)), 95) for x in fits])
        held = ((edges[:, 0] <= truth) & (truth <= edges[:, 1])).mean(axis=0)
        shares = (np.mean([bool(x.excluded) for x in fits]), *held)
        rows.append(f"| {quarters} | {label} | {' | '.join(f'{x:.0%}' for x in shares)} |")
    return [
        f"How often the 95% band holds the true response, in {samples} synthetic samples to 2025 "
        "from the known model above, in each of which the gap is 2, 14, 6 and 3 points too low "
        f"in 2020 and write-offs take no notice. Lags are chosen in each, with {draws} draws. A "
        f"share near 90% has a standard error of {100 * np.sqrt(0.09 / samples):.1f} points.",
        "",
        f"| Quarters | Settings | 2020 left out | {' | '.join(f'Horizon {h}' for h in HORIZONS)} |",
        "|--:|---|" + "--:|" * (len(HORIZONS) + 1),
        *rows,
    ]


def run(full: bool = False) -> str:
    parts = []
    if (REAL / "us_banks").is_dir():
        with tempfile.TemporaryDirectory() as folder:
            parts += [peaks_and_back_tests(Path(folder)), beside_the_federal_reserve(Path(folder))]
    parts.append(coverage(*((2000, 1000) if full else (300, 500))))
    return "\n\n".join(["## Stress responses to date", *("\n".join(part) for part in parts)])


if __name__ == "__main__":
    print(run("--full" in sys.argv))
