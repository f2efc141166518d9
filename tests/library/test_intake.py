import pandas as pd
import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.units import doubt_about
from dashboard.library.views import View
from tests.library.holdings import values_of

PANEL = "Quote date,Bank,APR\n" + "".join(
    f"2024-0{month}-15,{bank},{rate}\n"
    for month in (1, 2)
    for bank, rate in (("Alpha", 5), ("Beta", 6), ("ALPHA" if month == 2 else "Gamma", 7))
)
TAPE = "Loan no,issue_date,principal,term,int_rate\n1,2024-01-15,1000,12,0.05\n"


def months(heading, *values, start=1):
    rows = (f"2020-{month:02},{value}\n" for month, value in enumerate(values, start))
    return f"date,{heading}\n" + "".join(rows)


@pytest.fixture
def add(home, tmp_path):
    def run(*flags, **files):
        for stem, text in files.items():
            (tmp_path / f"{stem}.csv").write_text(text)
        paths = [str(tmp_path / f"{stem}.csv") for stem in files]
        return CliRunner().invoke(main, ["add", *paths, *flags])

    return run


def test_each_kind_of_file_is_recognised_with_its_columns(add):
    curve = "month,years,rate\n2024-01,1,2\n2024-01,5,3\n"
    long = "date,name,value\n2020-01,Loans,1\n2020-01,Deposits,2\n2020-02,Loans,3\n"
    result = add(quotes=PANEL, register=TAPE, curve=curve, long=long)
    items = store.current().catalogue().items
    kinds = {"quotes": "panel", "register": "tape", "curve": "table"}
    assert {name: x.kind for name, x in items.items()} == kinds | dict.fromkeys(
        ["Loans", "Deposits"], "series"
    )
    assert items["quotes"].columns == {"date": "Quote date", "lender": "Bank", "rate": "APR"}
    assert items["register"].columns["amount"] == "principal"
    assert "'int_rate' looks like a fraction (0.05 for 5%)" in result.stderr


def test_one_bad_file_adds_nothing(add):
    result = add(good=months("a", 1, 2), bad="date,b,c\n2020-01,1,1\n2020-02,1,oops\n2020-03,1,2\n")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "row 3" in result.stderr and "--skip-unreadable" in result.stderr
    assert store.current().catalogue().items == {}


def test_an_open_question_needs_its_flag(add):
    text = "date,x\n01/02/2020,1\n01/03/2020,2\n"
    assert "--day-first" in add(x=text).stderr
    assert add("--day-first", "--name", "Policy rate", x=text).stdout == "Policy rate: added\n"
    assert store.current().find("policy rate")[1].releases[0].last == "2020-03-01"


def test_how_a_sheet_was_read_is_told_to_whoever_uses_its_series(home, tmp_path):
    text = "date,Prêts à l’habitat\n31 Dec 75,1\n31 Dec 76,2\nTotal,3\n"
    (file := tmp_path / "old.csv").write_bytes(text.encode("cp1252"))
    assert CliRunner().invoke(main, ["add", str(file), "--name", "homes"]).exit_code == 0
    data = Dataset(View(page="stress", series={"a": "homes"}))
    data.overlap(["a"])
    for words in ("old.csv is not UTF-8", "is read as 31 December 1975", "row 4: totals"):
        assert sum(words in note for note in data.notes) == 1


def test_confidential_mode_withholds_remarks_that_could_quote_a_lender(add):
    add(rates="date,base,Zephyr Mutual\n2020-01,1,x1\n2020-02,2,x2\n")
    for confidential in (False, True):
        settings = {"confidential": confidential}
        data = Dataset(View(page="dispersion", series={"a": "base"}, settings=settings))
        data.overlap(["a"])
        [note] = data.notes
        assert ("withholds" in note, "Zephyr" in note) == (confidential, not confidential)


def test_a_wrong_column_is_refused(add):
    assert "Did you mean 'APR'" in add("--column", "rate=ARP", quotes=PANEL).stderr
    assert "no column for 'price'" in add("--column", "price=APR", quotes=PANEL).stderr
    assert "no column for 'rate'" in add("--column", "rate=a", plain=months("a", 1, 2)).stderr


@pytest.mark.parametrize(
    ("later", "said", "in_use"),
    [
        (
            months("loans", 1, 2, 3.5, 4),
            "loans: new release (values: 1 revised, 1 new)",
            [1, 2, 3.5, 4],
        ),
        (months("loans", 1, 2, 3), "loans: unchanged", [1, 2, 3]),
        (months("loans", 7, 8, 9, 10), "loans (later): added", [1, 2, 3]),
        (months("loans", 1, 2), "loans (later): added", [1, 2, 3]),
        (months("loans", 2, 3, start=2), "loans (later): added", [1, 2, 3]),
    ],
    ids=["revised", "the same", "a namesake", "an older release", "an extract"],
)
def test_only_a_newer_release_takes_a_series_place(add, later, said, in_use):
    add(first=months("loans", 1, 2, 3))
    assert add(later=later).stdout.strip() == said
    assert values_of("loans") == in_use


def test_the_badge_can_be_given_later_and_is_not_lost_by_adding_again(add):
    for flags in ((), ("--synthetic",), ()):
        add(*flags, a=months("x", 1, 2), quotes=PANEL)
    items = store.current().catalogue().items.values()
    assert [[x.synthetic for x in item.releases] for item in items] == [[False, True]] * 2


def test_a_vague_heading_gives_way_to_the_file_name(add):
    result = add(mortgages=months("value", 1, 2), cards=months("value", 3, 4))
    assert result.stdout == "mortgages: added\ncards: added\n"
    assert values_of("cards.value - mortgages") == [2, 2]


def test_a_publishers_revision_is_a_release_of_its_code(home, shared):
    files = [
        str(shared / "real/uk" / name) for name in ("ons_gdp_abmi_2021.xls", "ons_gdp_abmi.csv")
    ]
    assert CliRunner().invoke(main, ["add", files[0]]).stdout == "ABMI: added\n"
    assert "ABMI: new release" in CliRunner().invoke(main, ["add", files[1]]).stdout


def test_back_up_and_restore_from_the_command_line(add, tmp_path, monkeypatch):
    add(a=months("a", 1, 2))
    archive = str(tmp_path / "all.zip")
    assert "Backed up 1 series" in CliRunner().invoke(main, ["backup", archive]).stdout
    assert "--overwrite" in CliRunner().invoke(main, ["backup", archive]).stderr
    monkeypatch.setenv("SPREADSCOPE_HOME", str(tmp_path / "new"))
    assert CliRunner().invoke(main, ["restore", archive]).exit_code == 0
    assert values_of("a") == [1, 2]


@pytest.mark.parametrize(
    ("role", "values", "unit", "expected"),
    [
        ("rate", [0.045, 0.05], "", 100),
        ("rate", [450, 500], "", 0.01),
        ("credit_spread", [35, 120], "", 0.01),
        ("credit_spread", [4, 9], "basis points", 0.01),
        ("credit_spread", [0.1, 1.2], "", "right"),
        ("policy_rate", [5.25, 0.1, 0.1, 0.1], "", "right"),
        ("policy_rate", [0.1, 0.1], "Percent", "right"),
        ("write_offs", [0.01, 0.03], "", "right"),
        ("inflation", [98, 104], "", None),
        ("write_offs", [3, 4], "£ millions", None),
        ("exchange_rate", [110, 150], "", "right"),
    ],
)
def test_units_in_doubt(role, values, unit, expected):
    doubt = doubt_about(role, pd.Series(values, dtype=float), unit)
    assert (doubt.factor if doubt else "right") == expected
