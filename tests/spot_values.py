"""Values checked at source in the publishers' files, as (series, period, value).

A value is compared at the number of decimals with which it is written here.
"""

from dashboard.library.read import ReadOptions, read_file

_BRAZIL = "PESSOA FÍSICA / Cartão de crédito - parcelado - Pré-fixado / {} / TaxaJurosAoAno"
_CONSUMPTION = "Base Year:2011-12 / Private Final Consumption Expenditure / {} Prices"
_ANSWERS = {"world/rbi_select_indicators.xlsx": ReadOptions(fiscal_start=4)}
"""What a file leaves open, and the reader asks."""


def _of(name, *pairs):
    return [(name, *pair.split("=")) for pair in pairs]


SPOT_VALUES = {
    "uk/boe_writeoffs.csv": _of("RPQTFHE", "2010Q2=2138")
    + _of("RPQTFHB", "2011Q2=2930")
    + _of("RPQTFHD", "2022Q4=-5"),
    "uk/boe_balances.csv": _of("RPQB73D", "2007Q4=799661")
    + _of("IUQABEDR", "2008Q4=3.3672")
    + _of("IUMBV34", "2022-10=5.99"),
    "uk/obr_economy.xlsx": _of("1.14", "1972Q1=-0.3175", "2009Q2=-3.1673", "2025Q3=-0.8046"),
    "uk/ons_cpih_l55o.csv": _of("L55O", "2025=3.9", "2008Q3=4.5", "2022-10=9.6"),
    "uk/ons_cpih_l55o_monthly.csv": _of("L55O", "2003-03=1.6", "2022-10=9.6", "2025-12=3.6"),
    "uk/boe_bank_rate_changes.csv": _of(
        "Rate", "1979-11-15=17.00", "2009-03-05=0.50", "2025-12-18=3.75"
    ),
    "uk/boe_web_2y_fixed.csv": _of("IUMBV34", "2022-10=5.99")
    + _of("IUMB482", "2008-12=6.69")
    + _of("IUM2WTL", "2025-12=4.83"),
    "uk/boe_web_5y_fixed.csv": _of("IUMBV42", "2008-12=5.28", "2022-10=5.61")
    + _of("IUMZO28", "2025-12=4.35"),
    "uk/boe_web_bank_rate_daily.csv": _of(
        "Bank Rate", "2003-02-28=3.75", "2009-03-05=0.5", "2023-08-03=5.25"
    ),
    "uk/boe_personal_loan_10k_extract.csv": _of(
        "personal_loan_10k", "2015-01=4.8", "2023-12=7.24", "2026-09=6.98"
    ),
    "uk/boe_long.csv": _of("IUMZICQ", "2017-09=1.23")
    + _of("IUMBV34", "2022-10=5.99")
    + _of("IUMZO27", "2026-07=4.49"),
    "uk/boe_web_cfqb3rt.xlsx": _of("CFQB3RT", "2021Q1=83.4", "2020Q4=83.7", "2010Q1=60.9"),
    "uk/ons_gdp_abmi_2021.xls": _of("ABMI", "1948=365418", "1955Q1=116532", "2021Q1=497145"),
    "uk/ons_gdp_abmi.csv": _of("ABMI", "2008Q1=586690", "2020Q2=522356", "2026Q2=712545"),
    "uk/ons_unemployment_mgsx.csv": _of("MGSX", "1971=4.1", "2011Q4=8.4", "2021-03=4.7"),
    "uk/mlar_summary.xlsx": _of(
        "Balances as per cent total loan balances", "2007Q1=2.059", "2009Q1=3.636", "2025Q4=1.177"
    ),
    "uk/oecd_uk_3m_interbank.csv": _of(
        "IR3TIB01GBM156N", "2002-04=4.17319", "2008-10=6.13304", "2024-12=4.64"
    ),
    "uk/nationwide_house_prices.xls": _of(
        "All Houses (UK) / Price", "1952Q4=1890.74", "2023Q4=259156.65", "2024Q4=268518.04"
    ),
    "uk/sonia_daily.csv": _of(
        "SONIA", "2016-01-04=0.4648", "2019-12-31=0.7098", "2022-03-07=0.4448"
    ),
    "hk/hkma_hkd_ir_effdates.json": _of("best_lending_rate", "1998-01-12=10.25", "2004-11-12=5")
    + _of("savings_deposit_rate", "2001-05-21=2.25"),
    "hk/hkma_deposit_avg_hibor_eop_monthly.json": _of("d3", "1998-01=9.2")
    + _of("sv", "2005-01=0.01")
    + _of("h3", "2005-01=0.81808"),
    "hk/hibor_monthly_average.csv": _of(
        "hibor_3m_avg_annual_pct", "1998-01=13.07292", "2005-01=0.71016", "2026-09=3.10578"
    ),
    "hk/hkma_hibor_endperiod_page.json": _of("ir_3m", "2026-10=3.21256")
    + _of("ir_1m", "2026-10=2.70923")
    + _of("ir_overnight", "2026-09=4.0875"),
    "hk/hibor_daily.csv": _of("3 Months", "2021-01-04=0.33054")
    + _of("1 Month", "2023-06-30=4.93405")
    + _of("Overnight", "2025-05-30=0.03143"),
    "hk/censtatd_340_45022_hibor.csv": _of("3 months", "1997Q4=9.39", "2005Q1=2.72", "2026Q1=2.36"),
    "hk/fred_usd_libor_3m_daily.csv": _of(
        "USD3MTD156N", "1997-01-02=5.5625", "2005-01-31=2.75", "2019-10-18=1.95325"
    ),
    "hk/fred_med3_monthly.csv": _of("MED3", "1997-01=5.44", "2005-01=2.6", "2016-09=0.93"),
    "hk/fred_sofr_daily.csv": _of("SOFR", "2018-04-03=1.83", "2019-09-17=5.25", "2023-06-30=5.09"),
    "hk/fred_dfedtar_us_dates.csv": _of(
        "DFEDTAR", "1997-03-25=5.5", "2005-01-31=2.25", "2005-02-02=2.5"
    ),
    "hk/fred_dfedtar_2000_2008.csv": _of(
        "DFEDTAR", "2000-07-03=6.5", "2004-06-30=1.25", "2008-12-15=1"
    ),
    "hk/fed_target_spliced_daily.csv": _of(
        "interest rate", "1997-01-02=5.25", "2008-12-16=0.25", "2023-06-30=5.25"
    ),
    "us_eu/fred_TERMCBPER24NS.csv": _of("value", "1972-02=12.5", "2026-02=11.4"),
    "us_eu/fred_TERMCBPER24NS_excel_na.csv": _of("prate", "1972-02=12.50", "2020-02=9.63"),
    "us_eu/fred_GS2.csv": _of("GS2", "1985-01=9.93", "2025-10=3.52"),
    "us_eu/fred_GS10.csv": _of("GS10", "1953-04=2.83", "2025-04=4.28"),
    "us_eu/fred_DGS3.csv": _of("DGS3", "1962-01=3.7627272727272727", "2024-10=3.9"),
    "us_eu/fred_BAA10Y.csv": _of("BAA10Y", "2008-12-04=6.16", "2026-04-29=1.69"),
    "us_eu/fred_DRCLACBS.csv": _of("DRCLACBS", "1987Q1=3.35", "2024Q2=2.74"),
    "us_eu/fred_CORCCACBS.csv": _of("cc_chargeoff_rate", "2009Q4=10.54", "2026Q2=3.82"),
    "us_eu/fred_MORTGAGE30US.csv": _of("MORTGAGE30US", "1971-04-02=7.33", "2024-02-08=6.64"),
    "us_eu/fred_MORTGAGE30US.xlsx": _of("MORTGAGE30US", "1971-04-09=7.31", "2025-07-10=6.72"),
    "us_eu/fred_FEDFUNDS.csv": _of("FEDFUNDS", "1954-07=0.80", "2024-03=5.33"),
    "us_eu/fred_DFF_excel_resaved.csv": _of("DFF", "1954-07-02=1.25", "2024-01-25=5.33"),
    "us_eu/fred_GDPC1.csv": _of("GDPC1", "1947Q1=2182.681", "2023Q4=22679.255"),
    "us_eu/fred_GDPPOT.csv": _of("GDPPOT", "1949Q1=2257.839359794424", "2034Q4=28084.96"),
    "us_eu/fred_CPIAUCSL.csv": _of("CPIAUCSL", "1947-01=21.48", "2024-02=311.054"),
    "us_eu/fred_UNRATE.csv": _of("UNRATE", "1948-01=3.4", "2024-03=3.8"),
    "us_eu/fred_graph_two_series.csv": _of("FEDFUNDS", "1954Q3=1.03", "1979Q3=10.9466666666666667"),
    "us_eu/nz_mortgage_rates_by_lender.csv": _of(
        "ANZ / Standard / Variable floating", "2024-02-25=8.64"
    )
    + _of("Kiwibank / Special / 1 year", "2025-03-05=5.19"),
    "us_eu/brazil_card_rates_by_lender.csv": _of(
        _BRAZIL.format("BCO DO BRASIL S.A."), "2023-01-02=220.27"
    )
    + _of(_BRAZIL.format("BCO CREFISA S.A."), "2023-12-14=892.06"),
    "us_eu/us_bank_ratios_fdic.csv": _of(
        "JPMorgan Chase Bank, National Association / ROE", "2019Q1=13.49"
    )
    + _of("East West Bank / ROE", "2026Q1=17.61"),
    "us_eu/fed_2024_historic_domestic.csv": _of("Unemployment rate", "1976Q1=7.7")
    + _of("Mortgage rate", "2023Q4=7.3"),
    "us_eu/fed_2024_severely_adverse_domestic.csv": _of("Real GDP growth", "2024Q1=-11.6")
    + _of("Unemployment rate", "2025Q3=10"),
    "us_eu/ecb_mir_lending_rates_web.csv": _of("MIR.M.U2.B.A2B.A.R.A.2250.EUR.N", "2000-01=8.0500")
    + _of("MIR.M.U2.B.A2C.P.R.A.2250.EUR.N", "2025-07=3.1200"),
    "us_eu/ecb_mir_house_purchase_csvdata.csv": _of(
        "MIR.M.U2.B.A2C.A.R.A.2250.EUR.N", "2000-01=6.19", "2001-12=5.58"
    ),
    "us_eu/ecb_euribor_3m_web.csv": _of(
        "FM.M.U2.EUR.RT.MM.EURIBOR3MD_.HSTA", "2021-12=-0.582", "2025-02=2.5249"
    ),
    "us_banks/fed_2026_historic.csv": _of("Unemployment rate", "1976Q1=7.7"),
    "us_banks/fed_2026_baseline.csv": _of("Real GDP growth", "2026Q1=1.9"),
    "us_banks/fed_2026_severely_adverse.csv": _of("Real GDP growth", "2026Q1=-5.4"),
    "us_banks/fred_DRBLACBS.csv": _of("DRBLACBS", "1987Q1=6.75"),
    "us_banks/fred_DRCCLACBS.csv": _of("DRCCLACBS", "1997Q1=4.70"),
    "us_banks/fred_DRSFRMACBS.csv": _of("DRSFRMACBS", "1997Q1=2.30"),
    "us_banks/net_charge_off_rates.csv": _of("c_and_i", "1991Q1=1.221"),
    "world/abs_cpi_640101.xls": _of("A2325806K", "1948Q3=3.7", "2019Q2=115.9"),
    "world/boc_valet_chartered.csv": _of("V80691335", "2021-12-01=4.79")
    + _of("V80691311", "1981-08-12=22.75"),
    "world/boe_2025_stress_paths.xlsx": _of("UK real GDP", "2000Q1=444540")
    + _of("Bank Rate", "2025Q4=8"),
    "world/mas_domestic_rates.csv": _of("SORA", "2013-01-02=0.0189", "2013-01-03=0.0194"),
    "world/rbi_gdp_components.xlsx": _of(_CONSUMPTION.format("Constant"), "FY2024=7.195")
    + _of(_CONSUMPTION.format("Current"), "FY2024=11.958"),
    "world/rbi_select_indicators.xlsx": _of(
        "1.2 Index of Industrial Production", "2025-08=4.046639"
    )
    + _of("1.1 GVA at Basic Prices", "2025Q2=7.631501"),
    "world/statcan_gdp.csv": _of("v2035827", "1990-01=55466", "1990-02=58340"),
    "world/worldbank_wdi.csv": _of(
        "Albania / FM.LBL.BMNY.CN", "1994=70774400000", "1995=107449600000"
    ),
}


def misses(folder, file):
    """The file's problems, and the spot values that do not come out of it."""
    reading = read_file(folder / file, _ANSWERS.get(file, ReadOptions()))
    found = [problem.message for problem in reading.problems]
    for name, period, written in SPOT_VALUES[file]:
        forms = (series for series in reading.series if series.name == name)
        values = [
            v for x in forms for p, v in zip(x.periods(), x.values, strict=True) if p == period
        ]
        places = len(written.partition(".")[2])
        if [round(value, places) for value in values] != [round(float(written), places)]:
            found.append(f"{name} in {period} is {values}, not {written}")
    return found
