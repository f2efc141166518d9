import numpy as np
import pytest

from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.panels import PanelColumns, catalogue, propose_columns, read_panel
from dashboard.library.views import load_view


@pytest.fixture
def opened(tmp_path):
    def open_panel(rows, **keys):
        (tmp_path / "p.csv").write_text("date,lender,rate,lent\n" + rows, encoding="utf-8")
        (tmp_path / "v.toml").write_text('page = "dispersion"\n[panel]\nfile = "p.csv"')
        source = Dataset(load_view(tmp_path / "v.toml")).open("p.csv")
        return source, PanelColumns.of({"file": "p.csv"} | keys)

    return open_panel


def test_names_that_differ_in_case_or_spacing_are_merged_with_a_note(opened):
    rows = (
        "2020-01,KIWI  BANK,1,\n2020-01,Kiwibank,3,\n2020-02,Kiwibank,4,\n2020-02,Kiwi Banks,9,\n"
    )
    panel = read_panel(*opened(rows), "monthly")
    assert panel.tables["rate"].fillna(0).to_dict("list") == {
        "Kiwi Banks": [0, 9],
        "Kiwibank": [2, 4],
    }
    assert panel.notes == ("Names that differ only in case or spacing are merged (1 here).",)


def test_other_names_are_merged_by_hand(opened):
    rows = "2020-01,Alder,1,\n2020-02,Birch,2,\n2020-03,Cedar,3,\n"
    panel = read_panel(*opened(rows, merge={"Woods": ["alder", "Birch"]}), "monthly")
    assert list(panel.tables["rate"]) == ["Cedar", "Woods"]
    np.testing.assert_array_equal(panel.tables["rate"]["Woods"], [1, 2, np.nan])


def test_a_rename_needs_a_like_name_that_starts_as_the_other_stops(opened):
    spans = {
        "Harbour": (1, 2),
        "Harbour Bldg Socy": (3, 4),
        "Harbour Building Society": (5, 6),
        "Mill": (1, 4),
        "Mill Finance": (4, 6),
        "Bank 1": (1, 2),
        "Bank 12": (3, 6),
        "Bank of Ayr": (1, 2),
        "Bank of Ely": (3, 6),
    }
    rows = "".join(f"2020-0{month},{name},1,\n" for name, ends in spans.items() for month in ends)
    assert catalogue(*opened(rows)).renamed == {
        "Harbour Building Society": ["Harbour", "Harbour Bldg Socy"]
    }


def test_shares_are_averaged_amounts_summed_and_columns_scaled(opened):
    rows = "2020-01,A,0.04,10\n2020-01,A,0.06,30\n"
    shares = read_panel(*opened(rows, weight="lent", scale={"rate": 100}), "monthly")
    assert [table.iat[0, 0] for table in shares.tables.values()] == pytest.approx([5, 20])
    assert "amounts" in shares.notes[0]
    amounts = read_panel(*opened(rows, weight="lent", weights="amounts"), "monthly")
    assert amounts.tables["weight"].iat[0, 0] == 40


@pytest.mark.parametrize(
    ("rows", "keys", "cause"),
    [
        ("2020-01,A,1,\n2020-01,,2,\n", {}, "row 3: the lender is not named"),
        ("2020-01,A,1,-5\n", {"weight": "lent"}, "row 2: a weight cannot be negative"),
        ("2020Q1,A,1,\n", {}, "coarser than this monthly view"),
        ("2020-01,Alder,1,\n", {"merge": {"X": "Aldr"}}, "Did you mean 'Alder'"),
        ("2020-01,Alder,1,\n", {"merge": {"X": "Alder", "Y": "Alder"}}, "under both"),
        ("2020-01,Alder,1,\n", {"where": {"lender": "Aldr"}}, "Did you mean 'Alder'"),
        ("2020-01,Alder,1,\n", {"rate": ""}, "rates or of credit spreads"),
    ],
)
def test_a_bad_panel_names_its_cause(opened, rows, keys, cause):
    with pytest.raises(InputError, match=cause):
        read_panel(*opened(rows, **keys), "monthly")


@pytest.mark.parametrize(
    ("dates", "frequency"),
    [
        (("2020-01-03", "2020-01-10"), "monthly"),
        (("2020-03-31", "2020-06-30", "2020-12-31"), "quarterly"),
        (("2020Q1",), "quarterly"),
        (("2020-12", "2021-12"), "annual"),
    ],
)
def test_a_panels_frequency_follows_its_dates(opened, dates, frequency):
    assert catalogue(*opened("".join(f"{date},A,1,\n" for date in dates))).frequency == frequency


def test_columns_are_proposed_from_their_headings():
    headings = ["Bank share", "Institution", "Reporting date", "CDS (bp)", "InterestRate", "Tenor"]
    assert propose_columns(headings) == {
        "date": "Reporting date",
        "lender": "Institution",
        "credit_spread": "CDS (bp)",
        "weight": "Bank share",
        "rate": "InterestRate",
        "term": "Tenor",
    }
