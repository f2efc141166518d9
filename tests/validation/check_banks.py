"""Banks' losses and capital beside what happened, and beside the Federal Reserve's results."""

import tempfile
from pathlib import Path

import pandas as pd

from dashboard.compute.banks import rank_correlation
from dashboard.reports.analysis import analyse
from tests.outside import SHARED

FOLDER = SHARED / "real/us_banks"
PANEL, RESULTS = FOLDER / "y9c_32_bhc_2002_2020.csv", FOLDER / "fed_results_2013_2026.csv"
RATE = SHARED / "real/us_eu/fred_FEDFUNDS.csv"
LEAST_CORRELATION, MOST_ERROR = 0.8, 0.55


def of_the_panel(query):
    with tempfile.TemporaryDirectory() as folder:
        view = Path(folder, "view.toml")
        view.write_text(
            f"page = 'banks'\nfiles = ['{RATE}']\n[series]\npolicy_rate = 'FEDFUNDS'\n"
            f"[panel]\nfile = '{PANEL}'"
        )
        analysis = analyse(view, query)
        return {name: analysis.table(name) for name in ("backtest", "betas")}


def back_test():
    yield "| Fitted to | Banks | Rank correlation | Mean error, % of loans | All alike | Ratio | |"
    yield "|---|--:|--:|--:|--:|--:|---|"
    for date in ("2007Q4", "2011Q4", "2016Q4"):
        rows = of_the_panel({"fit_to": date})["backtest"]
        correlation = rank_correlation(rows["predicted"], rows["actual"])
        error, alike = ((rows[x] - rows["actual"]).abs().mean() for x in ("predicted", "alike"))
        met = correlation >= LEAST_CORRELATION and error <= MOST_ERROR * alike
        verdict = ("met" if met else "missed") if date == "2007Q4" else "no target"
        cells = f"{correlation:.2f} | {error:.2f} | {alike:.2f} | {error / alike:.2f} | {verdict}"
        yield f"| {date} | {len(rows)} | {cells} |"


def against_the_fed():
    analysis = analyse(SHARED / "cases/banks-us-2019/view.toml")
    ours = analysis.table("standing").set_index("bank")
    ours["loss"] = ours["relative_risk"] * analysis.table("system")["write_off_rate"].sum() / 4
    panel = pd.read_csv(PANEL).query("date == 20191231")
    codes = panel.set_index(panel["Name"].str.strip())["ID_RSSD"][ours.index]
    fed = pd.read_csv(RESULTS).query("exercise_name == 'DFAST 2020' and scenario_id == 3")
    fed = fed.dropna(subset="id_rssd").set_index("id_rssd").loc[codes].set_axis(ours.index)
    today, low = ours["start_ratio"], fed["common_equity_tier1_min_rat"]
    pairs = {
        "Loan losses, % of loans": (ours["loss"], fed["loss_total_loan_rate"]),
        "Lowest capital ratio, %": (ours["min_ratio"], low),
        "Fall in the ratio, points": (today - ours["min_ratio"], today - low),
    }
    yield "| | Our mean | Its mean | Mean gap | Rank correlation |\n|---|--:|--:|--:|--:|"
    for name, (one, other) in pairs.items():
        cells = f"{one.mean():.1f} | {other.mean():.1f} | {(one - other).abs().mean():.1f}"
        yield f"| {name} | {cells} | {rank_correlation(one, other):.2f} |"
    below = {"It": low < 7, "We": ours["min_ratio"] < 7}
    yield (
        f"\nIt takes {below['It'].sum()} banks below 7% and we take {below['We'].sum()}, and "
        f"{(below['It'] & below['We']).sum()} of them in both. By bank, the largest miss first:\n"
    )
    yield "| Bank | Our losses | Its losses | Our lowest ratio | Its lowest ratio | Miss |"
    yield "|---|--:|--:|--:|--:|--:|"
    misses = ours["min_ratio"] - low
    for bank in misses.abs().sort_values(ascending=False).index:
        cells = [x[bank] for pair in list(pairs.values())[:2] for x in pair]
        yield f"| {bank} | {' | '.join(f'{x:.1f}' for x in cells)} | {misses[bank]:+.1f} |"


def betas():
    rows = of_the_panel({"end": "2015Q3"})["betas"].query("basis == 'Estimated'").set_index("bank")
    panel = pd.read_csv(PANEL).dropna(subset="Name")
    panel["bank"] = panel.groupby("ID_RSSD")["Name"].transform("last").str.strip()
    costs = 400 * panel.pivot(index="bank", columns="date", values="total_interest_expense")
    actual = (costs[20190630] - costs[20150930])[rows.index]
    rate = pd.read_csv(RATE, index_col=0, parse_dates=True).squeeze().resample("QE").mean()
    rise = rate["2019-06-30"] - rate["2015-09-30"]
    shrunk, own = (rise * rows[x] for x in ("expense_beta", "expense_estimate"))
    return (
        f"Expense betas of {len(rows)} banks fitted to 2015Q3 predict a mean rise in interest "
        f"expense of {100 * shrunk.mean():.0f} bp of assets by 2019Q2, against an actual "
        f"{100 * actual.mean():.0f}. Their rank correlation with the actual rises is "
        f"{rank_correlation(shrunk, actual):.2f}. The mean error is "
        f"{100 * (shrunk - actual).abs().mean():.0f} bp as they are shrunk, and "
        f"{100 * (own - actual).abs().mean():.0f} bp unshrunk."
    )


def run() -> str:
    if not PANEL.exists():
        return "## Banks\n\nNot run: the publishers' files are absent."
    parts = [
        "## Banks",
        "The returns are the FR Y-9C reports of 32 US holding companies, from the replication data "
        "of Guerrieri and Harkrader (FEDS 2021-009). They hold survivors only. Each back-test is "
        "given what these banks together lost in the next nine quarters. From 2007 our targets are "
        f"a rank correlation of {LEAST_CORRELATION} and at most {MOST_ERROR} of the error of "
        "treating all alike. The default persistence of 50 was chosen with that test and the "
        "comparison below in view, so neither is out of sample for it.",
        "\n".join(back_test()),
        "The same banks at the end of 2019, beside the Federal Reserve's severely adverse test of "
        "2020. Our path of write-offs and our 50% cut in profit are illustrative. Its capital also "
        "bears trading and securities losses, which we leave out.",
        "\n".join(against_the_fed()),
        betas(),
    ]
    return "\n\n".join(parts)


if __name__ == "__main__":
    print(run())
