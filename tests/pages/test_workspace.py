import pandas as pd

from dashboard.callbacks.screen import screen
from dashboard.pages.controls import control
from dashboard.pages.grid import grid
from dashboard.pages.workspace import warnings
from dashboard.reports.model import Hint, Notice, Table
from dashboard.reports.settings import Control


def test_a_long_list_of_warnings_is_folded_and_loses_none():
    items = [Notice(f"Warning {n}") for n in range(6)]
    assert len(warnings(items[:3])) == 3
    *shown, folded = warnings([*items, Notice("A note", "note")])
    summary, *rest = folded.children
    assert summary.children == "4 more warnings"
    assert [x.children[0].children for x in (*shown, *rest)] == [x.text for x in items]


def test_a_prompt_is_never_folded_away():
    items = [*(Notice(f"Warning {n}") for n in range(6)), Notice("Give the totals", "prompt")]
    assert warnings(items)[-1].children[0].children == "Give the totals"


def test_a_table_that_scrolls_says_how_many_rows_it_has():
    assert len(grid("card", Table(pd.DataFrame({"x": range(16)})))) == 1
    _, count = grid("card", Table(pd.DataFrame({"x": range(25)})))
    assert [x.children for x in count.children] == ["25 rows in all"]


def test_a_bank_that_a_view_file_names_is_held_by_its_id():
    hint = Hint(options={"b1": "North", "b2": "South"})
    box = control("bank", Control("choices", "Bank"), ["north"], hint, False).children[0]
    assert box.value == ["b1"]
    assert [option["value"] for option in box.data] == ["b1", "b2"]


def test_a_list_that_is_being_searched_still_shows_its_choice():
    hint = Hint(options={"2024-01": "Jan 2024"})
    for value, shown in (("2024-01", "Jan 2024"), (None, "None")):
        row = control("date", Control("choice", "Date"), value, hint, False)
        assert row.children[0].placeholder == shown


def test_a_papers_own_figures_are_not_called_synthetic():
    assert screen("stress", {})["origin"]["badges"] == ("Synthetic data",)
    paper = screen("stress", {"tab": "paper"})
    assert not paper["origin"]["badges"]
    assert not paper["regions"]["badges"]
