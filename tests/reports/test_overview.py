import pandas as pd
import pytest

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.view_registry import find_view, serve_views
from dashboard.library.view_saving import save_view
from dashboard.library.views import parse_view
from dashboard.reports.overview import brief, tiles_at
from dashboard.reports.registry import PAGES
from dashboard.reports.thresholds import Thresholds, keep, thresholds

# Funding is 3 + 1, there is no loss and no capital charge, and the rate is 3.75: 25 bp short.
VIEW = """page = "decomposition"
files = ["rates.csv"]
[series]
rate = "rate"
reference_rate = "3"
credit_spread = "1"
arrears = "0"
[settings]
cost_of_capital = 0
"""


@pytest.fixture
def own_view(tmp_path, home):
    (tmp_path / "rates.csv").write_text("date,rate\n2020-01,4.5\n2020-02,4.5\n2020-03,3.75\n")
    (tmp_path / "mine.toml").write_text(VIEW)
    serve_views([tmp_path / "mine.toml"])
    yield
    serve_views([])


@pytest.mark.parametrize(
    ("limits", "today", "flags"),
    [
        ({}, "2020-09-30", ["The residual is −25 bp, on inputs that are still in doubt"]),
        ({"residual_below_bp": -30}, "2020-09-30", []),
        ({"residual_below_bp": -30}, "2020-10-01", ["The data ends 7 months ago"]),
        ({"residual_below_bp": -30, "stale_after_months": 12}, "2020-10-01", []),
    ],
)
def test_a_card_follows_the_users_view_and_thresholds(own_view, limits, today, flags):
    card = brief("decomposition", Thresholds(**limits), pd.Timestamp(today))
    assert card.analysis.view.name == "mine"
    assert card.flags == flags


def test_a_view_that_stops_early_is_not_blamed_on_its_data(own_view, tmp_path):
    (tmp_path / "mine.toml").write_text('end = "2020-02"\n' + VIEW)
    flags = brief("decomposition", Thresholds(), pd.Timestamp("2020-09-30")).flags
    assert flags == ["The chosen period ends 7 months ago"]


def test_a_margin_below_zero_is_flagged_and_a_papers_age_is_not(home):
    [flag] = brief("margins", Thresholds(), pd.Timestamp("2030-01-01")).flags
    assert flag.startswith("A net margin ends at −")


def test_thresholds_are_kept_and_a_url_overrides_them(home):
    keep(Thresholds(margin_below_bp=20, stale_after_months=3))
    limits = thresholds({"stale_after_months": "9", "other": "x"})
    assert (limits.margin_below_bp, limits.stale_after_months) == (20, 9)
    store.current().save_document("preferences", "overview", "format = 2")
    with pytest.raises(InputError, match="newer"):
        thresholds({})


def test_one_economy_is_shown_with_all_its_views_and_none_of_the_demos(home):
    def save(title, economy=""):
        text = VIEW.replace('files = ["rates.csv"]', f'economy = "{economy}"')
        return save_view(parse_view(text), title)

    def shown(economy=""):
        chosen, tiles = tiles_at({"economy": economy})
        return chosen, [tile.view for tile in tiles]

    defaults = [page.default_view for page in PAGES.values()]
    assert shown() == ("the demo", defaults)
    unknown, cards, loans = save("Loans"), save("Cards", "USA"), save("US personal loans")
    fixed, tracker = save("Fixed", "UK"), save("Tracker", "United Kingdom")
    copy = save_view(find_view(defaults[0]).model_copy(update={"economy": "UK"}), "A copy")
    assert shown() == ("United Kingdom", [tracker, fixed])
    assert shown("united states") == ("United States", [loans, cards])
    assert shown("no economy stated")[1] == [unknown]
    assert shown("the demo")[1] == [copy, *defaults[1:]]
