"""Views of real US and UK loss series, with no settings."""

_US_MACRO = {
    "unemployment": "`Unemployment rate`",
    "inflation": "`CPI inflation rate`",
    "rate": "`3-month Treasury rate`",
}
_UK_MACRO = {"gap": "obr_economy.`1.14`", "inflation": "L55O", "rate": "IUQABEDR"}
_UK_FILES = ("boe_writeoffs.csv", "boe_balances.csv", "obr_economy.xlsx", "ons_cpih_l55o.csv")

US_LOSSES = {
    "US charge-offs, all loans": "all",
    "US charge-offs, business": "c_and_i",
    "US charge-offs, cards": "cards",
    "US charge-offs, first mortgages": "first_lien",
    "US charge-offs, junior liens": "junior_heloc",
    "US charge-offs, commercial property": "cre",
}
US_DELINQUENCY = {
    "US delinquency, business": "fred_DRBLACBS",
    "US delinquency, cards": "fred_DRCCLACBS",
    "US delinquency, mortgages": "fred_DRSFRMACBS",
}
UK_LOSSES = {
    "UK write-offs, corporate": "400 * boe_writeoffs.RPQTFHB / lag(RPQB69D)",
    "UK write-offs, cards": "400 * boe_writeoffs.RPQTFHE / lag(RPQB74D)",
    "UK write-offs, mortgages": "400 * boe_writeoffs.RPQTFHD / lag(RPQB73D)",
}
NAMES = [*US_LOSSES, *US_DELINQUENCY, *UK_LOSSES]


def real_view(name, real, folder, settings=""):
    """A view file of one of `NAMES`. `real` is the folder of publishers' files."""
    if name in UK_LOSSES:
        files = [real / "uk" / file for file in _UK_FILES]
        series = {"write_offs": UK_LOSSES[name]} | _UK_MACRO
    else:
        stem = US_DELINQUENCY.get(name, "net_charge_off_rates")
        files = [real / "us_banks" / f"{x}.csv" for x in (stem, "fed_2026_historic")]
        first = {"write_offs": US_LOSSES[name]} if name in US_LOSSES else {"delinquency": stem}
        series = first | _US_MACRO
    formulas = "".join(f'{role} = "{formula}"\n' for role, formula in series.items())
    head = f'page = "stress"\nfrequency = "quarterly"\nfiles = {[str(x) for x in files]}\n'
    view = folder / f"real{len(list(folder.glob('*.toml')))}.toml"
    view.write_text(f"{head}[series]\n{formulas}[settings]\n{settings}")
    return view
