"""Returns as they are really filed give the same amounts as clean ones, or a message."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.returns import ReturnColumns, propose_columns, read_returns
from dashboard.library.sources import open_source
from dashboard.library.views import load_view
from tests.cases import run
from tests.simulated_banks import simulate, write_view

CLEAN = simulate(banks=8, quarters=24).returns
MEASURES = list(CLEAN.columns[2:])
FLOWS = ["write_offs", "pre_provision_profit", "interest_income", "interest_expense"]


def read(folder, returns, panel="", flows_per=None):
    view = load_view(write_view(folder, returns, panel=panel))
    columns = ReturnColumns.of(view.panel)
    return read_returns(tuple(open_source(view, x) for x in columns.files), columns, flows_per)


def assert_clean(returns, measures=MEASURES):
    assert sorted(returns.names) == sorted(CLEAN["bank"].unique())
    for measure in measures:
        expected = CLEAN.pivot(index="date", columns="bank", values=measure)[returns.names]
        assert returns.values[measure] == approx(expected.to_numpy()), measure


def to_date(frame, columns, first_quarter=1):
    years = (pd.PeriodIndex(frame["date"], freq="Q") - (first_quarter - 1)).year
    return frame.assign(**frame.groupby([frame["bank"], years])[columns].cumsum())


def long(frame):
    return frame.melt(["date", "bank"], var_name="Indicator", value_name="Value")


def with_total(frame, name):
    total = frame.groupby("date", as_index=False)[MEASURES].sum().assign(bank=name)
    return pd.concat([frame, total])


FILED = {
    "long": long(CLEAN),
    "dates across": long(CLEAN)
    .pivot(index=["bank", "Indicator"], columns="date", values="Value")
    .reset_index(),
    "other headings": CLEAN.set_axis(
        [
            *("Reporting date", "Institution", "Gross loans and advances", "Net charge-offs"),
            *("Operating profit before provisions", "CET1 capital", "Risk-weighted assets"),
            *("TotalAssets", "Interest income", "Interest expenses"),
        ],
        axis=1,
    ),
    "joined": {
        "balance.csv": CLEAN.drop(columns=FLOWS),
        "income.csv": long(
            CLEAN[["date", "bank", *FLOWS]].assign(bank=CLEAN["bank"].str.upper() + " Ltd")
        ),
    },
    "a file a year": {f"{year}.csv": x for year, x in CLEAN.groupby(CLEAN["date"].str[:4])},
    "year to date": to_date(CLEAN, FLOWS),
    "other units": CLEAN.assign(
        capital=CLEAN["capital"] / 1e3, write_offs=CLEAN["write_offs"] * 1e3
    ),
    "a change of unit": CLEAN.assign(
        **CLEAN[MEASURES].mul(np.where(CLEAN["date"] < "2021", 1e3, 1), axis=0)
    ),
    "ratios": CLEAN.assign(
        capital=CLEAN["capital"] / CLEAN["rwa"],
        write_offs=100 * CLEAN["write_offs"] / CLEAN["loans"],
        **CLEAN[FLOWS[1:]].div(CLEAN["assets"], axis=0),
    ),
    "a capital ratio in place of RWA": CLEAN.assign(
        rwa=100 * CLEAN["capital"] / CLEAN["rwa"]
    ).rename(columns={"rwa": "Tier 1 ratio (%)"}),
    "negative costs": CLEAN.assign(**-CLEAN[["write_offs", "interest_expense"]]),
    "a named total": with_total(CLEAN, "All banks"),
    "an unnamed total": with_total(CLEAN, "Ruritania"),
    "a change of name": CLEAN.assign(
        cert=CLEAN["bank"].str[7:],
        bank=CLEAN["bank"].where(CLEAN["date"] > "2021", "Old name " + CLEAN["bank"].str[7:]),
    ),
    "a code for each row": CLEAN.assign(id=range(len(CLEAN))),
    "year and quarter": CLEAN.assign(
        year=CLEAN["date"].str[:4], quarter=CLEAN["date"].str[4:]
    ).drop(columns="date"),
}


@pytest.mark.parametrize("form", FILED)
def test_returns_as_filed_give_the_clean_amounts(tmp_path, form):
    assert_clean(read(tmp_path, FILED[form]))


@pytest.mark.parametrize("seed", range(6))
def test_clean_returns_are_left_as_they_are(tmp_path, seed):
    """In billions, lumpy write-offs at a few banks are as small as ratios."""
    frame = simulate(banks=3 + seed, quarters=2 + 3 * seed, noise=0.5, seed=seed).returns
    assert read(tmp_path, frame.assign(**frame[MEASURES] / 1e3)).treatments == ()


def test_a_fiscal_year_to_date_is_found_and_can_be_overruled(tmp_path):
    filed = to_date(CLEAN, ["write_offs"], first_quarter=2)
    own = CLEAN["write_offs"].to_numpy().reshape(24, 8)
    returns = read(tmp_path, filed)
    columns = [int(name[7:]) - 1 for name in returns.names]
    assert returns.values["write_offs"][1:] == approx(own[1:, columns])
    assert "accumulates through the year from Q2" in returns.treatments[0].text
    told = read(tmp_path, filed, "year_to_date = { write_offs = false }")
    assert told.values["write_offs"].sum() == approx(filed["write_offs"].sum())


def test_a_ratio_that_may_be_a_quarters_or_a_years_is_asked_about(tmp_path):
    filed = CLEAN.assign(write_offs=100 * CLEAN["write_offs"] / CLEAN["loans"])
    assert read(tmp_path, filed).unsettled == {"write_offs": "year"}
    assert_clean(read(tmp_path, filed, flows_per="quarter"))
    assert_clean(read(tmp_path, filed, 'form = { write_offs = "per cent a quarter" }'))


def test_yearly_returns_give_a_quarters_flows(tmp_path):
    yearly = to_date(CLEAN, FLOWS).loc[lambda x: x["date"].str.endswith("4")]
    returns = read(tmp_path, yearly.assign(date=yearly["date"].str[:4]))
    assert str(returns.quarters[-1]) == "2024Q4"
    assert np.nansum(returns.values["write_offs"]) == approx(CLEAN["write_offs"].sum() / 4)


@pytest.mark.parametrize(
    ("returns", "panel", "message"),
    [
        (pd.concat([CLEAN, CLEAN.head(1).assign(loans=1)]), "", "rows 2 and 194: Lender 1 has two"),
        (CLEAN.assign(capital=["about 5", *CLEAN["capital"][1:]]), "", "row 2, column 'capital'"),
        (CLEAN.assign(bank=["", *CLEAN["bank"][1:]]), "", "row 2: no bank is named"),
        (CLEAN.drop(columns="loans"), "", "no column of loans"),
        (CLEAN, 'capital = "capitol"', "Did you mean 'capital'"),
        (CLEAN, 'lons = "loans"', "Did you mean 'loans'"),
    ],
)
def test_a_fault_is_named(tmp_path, returns, panel, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, returns, panel)


def test_headings_that_only_sound_right_are_passed_over():
    headings = ["bank", "noncurrent_loans", "loan growth", "Net interest income", "Tier 2 capital"]
    assert propose_columns([*headings, "net_loans"]) == {"bank": "bank", "loans": "net_loans"}


def test_returns_are_known_when_added_and_stored_as_an_earlier_release_can_read(home, tmp_path):
    FILED["long"].to_csv(file := tmp_path / "filed.csv", index=False)
    assert run("add", file).exit_code == 0
    assert store.current().find("filed")[1].kind == "returns"
    assert b'"kind":"table"' in store.current().catalogue().encode()
    CLEAN.assign(margin=3.5).to_csv(file := tmp_path / "margins.csv", index=False)
    assert run("add", file, "--column", "rate=margin").exit_code == 0
    assert store.current().find("margins")[1].kind == "panel"


def test_the_real_panels(shared, tmp_path):
    def latest(file, bank, measure, back=1):
        frame = pd.read_csv(shared / "real" / file, dtype=str)
        returns = read(tmp_path, frame)
        return returns.values[measure][-back, list(returns.names).index(bank)]

    holdings, jpmorgan = "us_banks/y9c_32_bhc_2002_2020.csv", "JPMORGAN CHASE & CO"
    worked = pd.read_csv(shared / "cases/banks-us-2019/returns.csv").set_index(["bank", "date"])
    for measure in ("write_offs", "pre_provision_profit"):
        expected = 1e6 * worked.loc[(jpmorgan, "2019Q4"), measure]
        assert latest(holdings, jpmorgan, measure, 4) == approx(expected, rel=1e-5)
    large, ratios = "us_banks/fdic_13_banks_2005_2024.csv", "us_eu/us_bank_ratios_fdic.csv"
    assert latest(large, "JPMorgan Chase Bank NA", "capital") == 275_737e6
    # The other file has the same bank's net income: 52,502 for the year and 40,057 to September.
    assert latest(large, "JPMorgan Chase Bank NA", "net_income") == approx(12_445e6, rel=0.03)
    assert latest(ratios, "JPMorgan Chase Bank, National Association", "write_offs", 2) == 2_507_000


@pytest.mark.parametrize("firsts", [(1, 1, 2, 3), (None, None, None, 1), (1, 1, 1, None)])
def test_each_bank_may_have_its_own_financial_year(tmp_path, firsts):
    recent = CLEAN[CLEAN["date"] > "2020"]
    banks = [x for _, x in recent.groupby("bank")]
    filed = [to_date(x, FLOWS, q) if q else x for x, q in zip(banks, firsts * 2, strict=True)]
    returns = read(tmp_path, pd.concat(filed))
    for flow in FLOWS:
        expected = recent.pivot(index="date", columns="bank", values=flow)[returns.names]
        assert returns.values[flow][1:] == approx(expected.to_numpy()[1:]), flow


def test_half_yearly_returns_may_accumulate_too(tmp_path):
    filed = to_date(CLEAN, FLOWS).loc[lambda x: x["date"].str[-1].isin(["2", "4"])]
    year = CLEAN.loc[CLEAN["date"] > "2024", "pre_provision_profit"].sum()
    assert read(tmp_path, filed).values["pre_provision_profit"][-1].sum() == approx(year / 4)


@pytest.mark.parametrize("dates", [["2024Q3", "2024Q4"], ["2024Q3"]])
def test_returns_too_short_to_show_that_they_accumulate_are_asked_about(tmp_path, dates):
    filed = to_date(CLEAN, FLOWS).loc[lambda x: x["date"].isin(dates)]
    assert read(tmp_path, filed).unsettled.keys() == set(FLOWS)
    so_far = CLEAN.loc[CLEAN["date"].between("2024Q1", "2024Q3"), "write_offs"].sum()
    told = read(tmp_path, filed, flows_per="year so far")
    assert told.values["write_offs"][0].sum() == approx(so_far / 3)
