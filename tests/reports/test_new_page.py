"""A page with a panel and a confidential mode needs only its own declarations."""

import subprocess
import sys

import pytest

from dashboard import analyse
from dashboard.analyses.panel_reading import lenders_in_panel
from dashboard.callbacks.screen import screen
from dashboard.compute.disclosure import Rules
from dashboard.editor import examples
from dashboard.library.view_registry import serve_views
from dashboard.reports.arrangement import Arrangement
from dashboard.reports.disclosure import Disclosure
from dashboard.reports.model import Card, Report, Section, Tab
from dashboard.reports.needs import Needs, TableNeed
from dashboard.reports.redaction import is_confidential, lenders_of
from dashboard.reports.registry import PAGES, Page
from dashboard.reports.settings import BaseSettings, switch
from dashboard.reports.wiring import Wiring
from tests.outside import ROOT


class Settings(BaseSettings):
    confidential: bool = switch("Confidential mode")


def build(view, settings, data):
    card = Card("count", f"There are {len(lenders_in_panel(view))} lenders")
    return Report(
        [],
        [Tab("count", "Count", lambda: Section([card]))],
        {},
        disclosure=Disclosure({"lenders": Rules()}, list),
    )


@pytest.fixture
def census(monkeypatch, tmp_path):
    needs = Needs(table=TableNeed("panel", ("date", "lender")), lender_names=lenders_in_panel)
    wiring = Wiring(Settings, Arrangement(["confidential"]), needs, build)
    monkeypatch.setitem(PAGES, "census", Page("census", "Census", "Who?", "own", lambda: wiring))
    (tmp_path / "rates.csv").write_text("date,lender,rate\n2024-01,North,4\n2024-01,South,5\n")
    (tmp_path / "own.toml").write_text(
        'page = "census"\n[settings]\nconfidential = true\n'
        '[panel]\nfile = "rates.csv"\ndate = "date"\nlender = "lender"\nrate = "rate"\n'
    )
    yield serve_views([tmp_path / "own.toml"])[0]
    serve_views([])


def test_a_new_page_is_analysed_drawn_and_kept_confidential(census):
    assert analyse(census).section().cards[0].title == "There are 2 lenders"
    assert not screen("census", {})["failed"]
    assert is_confidential(census)
    assert [lenders_of(census).in_full(x) for x in ("North", "South", "East")] == [
        True,
        True,
        False,
    ]
    assert examples.required(PAGES["census"]) == {"date", "lender"}


def test_the_front_door_loads_no_page_and_no_pandas():
    script = "import sys, dashboard.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "dashboard.menu" in loaded
    assert [x for x in loaded if x.startswith(("pandas", "dashboard.analyses"))] == []
