"""Files as their publishers export them."""

import numpy as np
import pandas as pd
import pytest

from dashboard.library.read import read_file, read_sheet
from tests.cases import check_case
from tests.spot_values import SPOT_VALUES, misses

TAPE = "us_eu/lending_club_loans_10000.csv"


def named(shared, file):
    return {series.name: series for series in read_file(shared / "real" / file).series}


@pytest.mark.parametrize("file", SPOT_VALUES)
def test_spot_values(shared, file):
    assert misses(shared / "real", file) == []


def test_a_stress_test_from_the_publishers_own_files(shared, tmp_path):
    check_case(shared / "cases/uk-corporate-stress-raw", tmp_path)


def test_a_loan_tape(shared):
    sheet = read_sheet(shared / "real" / TAPE)
    rates = sheet.numbers(sheet.column("interest_rate"))
    months = sheet.periods(sheet.column("issue_month"))["date"].dt.strftime("%Y-%m")
    assert sheet.text.shape == (10_000, 55)
    assert [rates[2], months[2], rates[10_001], months[10_001]] == [
        5.32,
        "2018-01",
        30.94,
        "2018-03",
    ]


@pytest.mark.parametrize(
    ("file", "date", "rate"),
    [
        ("nz_mortgage_rates_by_lender.csv", "date", "rate"),
        ("brazil_card_rates_by_lender.csv", "InicioPeriodo", "TaxaJurosAoAno"),
        ("us_bank_ratios_fdic.csv", "REPDTE", "ROE"),
    ],
)
def test_panels_agree_with_pandas_on_every_row(shared, file, date, rate):
    path = shared / "real/us_eu" / file
    sheet, peer = (
        read_sheet(path),
        pd.read_csv(path, dtype={date: str}),
    )
    np.testing.assert_allclose(sheet.numbers(sheet.column(rate)), peer[rate], rtol=1e-15)
    np.testing.assert_array_equal(
        sheet.periods(sheet.column(date))["date"], pd.to_datetime(peer[date])
    )


def test_tables_of_banks(shared):
    def table(file):
        return read_sheet(shared / "real" / file)

    returns = table("us_banks/y9c_32_bhc_2002_2020.csv")
    dates = returns.periods(returns.column("date"))["date"]
    assert (len(returns.text), returns.column("ID_RSSD").nunique()) == (2400, 32)
    assert [f"{x:%Y-%m-%d}" for x in (dates.min(), dates.max())] == ["2002-03-31", "2020-09-30"]
    assert returns.numbers(returns.column("Assets"))[2] == 31_295_975

    fdic = table("us_banks/fdic_13_banks_2005_2024.csv")
    assert fdic.column("bank_id").nunique() == 13
    assert fdic.numbers(fdic.column("total_assets"))[2] == 53_376_768_000

    results = table("us_banks/fed_results_2013_2026.csv")
    latest = results.column("exercise_name").str.contains("2026")
    total = latest & (results.column("id_rssd") == "")
    ratios = (results.column(f"common_equity_tier1_{x}_rat")[total] for x in ("actual", "min"))
    assert [results.numbers(x).tolist() for x in ratios] == [[12.8], [11.2]]

    ccar = table("world/fed_ccar_results.csv")
    firms = (ccar.periods(ccar.column("dt_exercise_quarter"))["date"] == "2018-12-31") & (
        ccar.column("id_rssd") != ""
    )
    lowest = ccar.numbers(ccar.column("tier1_capital_min_orig_rat"))[firms]
    by_scenario = lowest.groupby(ccar.column("scenario_name"))
    assert by_scenario.size().tolist() == [18, 18]
    assert by_scenario.median().tolist() == pytest.approx([11.2, 9.3], abs=0.051)


def test_changes_average_to_the_publishers_own_means(shared):
    changes = named(shared, "uk/boe_bank_rate_changes.csv")["Rate"].at("quarterly")
    published = named(shared, "uk/boe_balances.csv")["IUQABEDR"].at("quarterly")
    # The Bank averages over business days, which matters only in a quarter of large cuts.
    assert (changes - published).dropna().abs().median() < 0.001

    by_date = named(shared, "hk/hkma_hkd_ir_effdates.json")
    savings = by_date["savings_deposit_rate"].at("monthly", pd.Period("2005-01"))
    monthly = named(shared, "hk/hkma_deposit_avg_hibor_eop_monthly.json")["sv"].at("monthly")
    assert (savings - monthly)["1997-01":"2001-06"].abs().max() <= 0.0051
    assert str(savings.index[-1]) == "2001-07"  # abolished on 3 July, and not carried further
    assert by_date["best_lending_rate"].at("monthly")["2005-01"] == 5
