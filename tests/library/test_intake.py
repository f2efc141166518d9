from dataclasses import replace

import pandas as pd
import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.read import read_file
from dashboard.library.units import doubt_about
from dashboard.library.views import View, load_view
from tests.library.holdings import values_of
from tests.library.read.test_bulletins import workbook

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


LOANS = (
    "Snapshot,Loan Number,Interest Rate,{},Agreement Signing Date,Last Repayment Date\n"
    + "".join(f"2024-06-30,N{n},3.{n},{n}00000,201{n}-03-15,203{n}-03-15\n" for n in range(1, 8))
)


def test_a_tape_is_known_by_the_words_of_its_headings_and_its_columns_are_told(add):
    result = add(book=LOANS.format("Original Principal Amount"))
    assert store.current().find("book")[1].columns == {
        "loan_id": "Loan Number",
        "rate": "Interest Rate",
        "amount": "Original Principal Amount",
        "origination": "Agreement Signing Date",
        "maturity": "Last Repayment Date",
    }
    assert "read as: loan tape" in result.stderr
    assert "Date of maturity: 'Last Repayment Date'" in result.stderr


def test_a_doubtful_kind_is_asked_about_once(add):
    text = LOANS.format("Betrag")
    assert "--as tape" in add(june=text).stderr
    assert "--column amount=" in add("--as", "tape", june=text).stderr
    assert add("--as", "tape", "--column", "amount=Betrag", june=text).exit_code == 0
    assert "as june.csv was" in add(july=text.replace("06-30", "07-31")).stderr
    assert store.current().find("july")[1].columns["amount"] == "Betrag"


def returns(headings, row):
    cells = (f"2020Q{q},Bank {b},{row(q, n)}\n" for q in (1, 2, 3) for n, b in enumerate("ABC"))
    return f"date,bank,{headings}\n" + "".join(cells)


def test_an_economys_rate_is_not_taken_for_each_banks_own(add):
    result = add(banks=returns("nim,mortgage_rate", lambda q, n: f"{q + n}.5,{q}.25"))
    assert result.exit_code == 1 and "'mortgage_rate' is the same for every lender" in result.stderr
    add(both=returns("policy_rate,loan_rate", lambda q, n: f"{q}.25,{q + n}.5"))
    assert store.current().find("both")[1].columns["rate"] == "loan_rate"


def test_two_likely_rates_are_asked_about(add):
    text = returns("deposit_rate,loan_rate", lambda q, n: f"{n}.25,{q + n}.5")
    assert "More than one column" in add(banks=text).stderr
    assert add("--column", "rate=loan_rate", banks=text).exit_code == 0


@pytest.mark.parametrize(
    ("flag", "in_use", "count"), [("--replace", [70, 80, 90], 1), ("--keep-both", [1, 2, 3], 2)]
)
def test_a_release_that_looks_nothing_like_the_last_is_queried(add, flag, in_use, count):
    add(rates=months("x", 1, 2, 3))
    refused = add(rates=months("x", 70, 80, 90))
    assert "is 90, where it was 3" in refused.stderr and values_of("x") == [1, 2, 3]
    assert add(flag, rates=months("x", 70, 80, 90)).exit_code == 0
    assert (values_of("x"), len(store.current().catalogue().items)) == (in_use, count)
    assert "new release" in add(rates=months("x", 70, 80, 90, 95)).stdout


def countries(*order):
    rows = {"Peru": "Peru,PER,XX.LON.RATE.ZS,2,3", "Chile": "Chile,CHL,XX.LON.RATE.ZS,8,9"}
    return "\n".join(["Country,Country Code,Series Code,2020,2021", *map(rows.get, order)])


def test_names_by_place_keep_working_and_keep_their_country(add, tmp_path):
    (file := tmp_path / "old.csv").write_text(countries("Peru", "Chile"))
    with store.current().editing() as edit:
        old = [replace(x, name=x.earlier_names[0]) for x in read_file(file).series]
        edit.add_series(old, "old.csv")
    assert add(new=countries("Chile", "Peru")).exit_code == 0
    assert set(store.current().catalogue().items) == {
        "Peru / XX.LON.RATE.ZS",
        "Chile / XX.LON.RATE.ZS",
    }
    assert set(values_of("`XX.LON.RATE.ZS (row 2)`")) == {2, 3}

    (tmp_path / "view.toml").write_text(
        'page = "stress"\nfiles = ["old.csv"]\n[series]\na = "`XX.LON.RATE.ZS (row 3)`"'
    )
    data = Dataset(load_view(tmp_path / "view.toml"))
    assert set(data.overlap(["a"])["a"]) == {8, 9}
    assert "Today that is 'Chile / XX.LON.RATE.ZS'" in " ".join(data.notes)


def bulletin(count, titles="Bulletin\n"):
    rows = "".join(f"2020-{n:02},{n},{n + 0.5},99\n" for n in range(1, count + 1))
    return f"{titles},Homes,Cards,Check\n{rows}\n2019-01,7,7,7\n2019-02,8,8,8\n"


def test_a_layout_is_remembered_though_its_table_grows_and_moves(add):
    assert add("--values", "B3:C5", march=bulletin(3)).exit_code == 0
    result = add(april=bulletin(4, "Bulletin\nRevised\n\n"))
    assert "as march.csv was" in result.stderr
    assert set(store.current().catalogue().items) == {"Homes", "Cards"}
    assert values_of("Cards") == [1.5, 2.5, 3.5, 4.5]
    assert "Check: added" in add("--afresh", may=bulletin(5)).stdout


def test_an_answer_is_not_lent_to_another_file_with_common_headings(add):
    text = "date,rate\n01/02/2020,1\n01/03/2020,2\n"
    assert add("--day-first", uk_2020=text).exit_code == 0
    assert add(uk_2021=text + "01/04/2020,3\n").exit_code == 0
    assert "--day-first" in add(us=text).stderr


def test_a_renamed_series_gets_the_next_release(add):
    add("--name", "Mortgages", june=months("Hypothek", 1, 2))
    assert add(july=months("Hypothek", 1, 2, 3)).stdout.startswith("Mortgages: new release")


def test_a_view_gives_options_for_one_of_its_files(tmp_path):
    (tmp_path / "a.csv").write_text(bulletin(2))
    (tmp_path / "b.csv").write_text(months("Base", 4, 5))
    (tmp_path / "view.toml").write_text(
        'page = "stress"\nfiles = ["a.csv", "b.csv"]\n[read."a.csv"]\nvalues = "B3:C4"\n'
        '[series]\nx = "Homes + Base"'
    )
    assert Dataset(load_view(tmp_path / "view.toml")).overlap(["x"])["x"].tolist() == [5, 7]


def test_a_view_still_finds_a_series_on_a_hidden_sheet(tmp_path):
    sheets = {"Shown": "date,a | 2019,1 | 2020,2", "Old": "date,b | 2019,3 | 2020,4"}
    (tmp_path / "book.xlsx").write_bytes(workbook(sheets, hidden=["Old"]))
    (file := tmp_path / "view.toml").write_text(
        'page = "stress"\nfiles = ["book.xlsx"]\nfrequency = "annual"\n[series]\nx = "a + b"'
    )
    assert Dataset(load_view(file)).overlap(["x"])["x"].tolist() == [4, 6]


def test_the_same_values_again_bring_their_scale(add):
    add(a="date,series,unit,value\n2020,v1,Euro,1\n2021,v1,Euro,2\n")
    again = add(
        a="date,series,unit,scale,value\n2020,v1,Euro,millions,1\n2021,v1,Euro,millions,2\n"
    )
    assert again.stdout == "v1: unchanged\n"
    assert store.current().find("v1")[1].unit == "Euro, millions"


def test_a_block_with_time_across_takes_in_the_next_period(add):
    def table(count):
        rows = {"Item": "2020-{:02}", "Homes": "{}.5", "Check": "9{}"}
        cells = ([name, *map(x.format, range(1, count + 1)), ""] for name, x in rows.items())
        return "\n".join(",".join(row) + end for row, end in zip(cells, "N77", strict=True))

    assert add("--values", "B2:D2", loans_03=table(3)).exit_code == 0
    assert add(loans_04=table(4)).stdout == "Homes: new release (values: 1 new)\n"
