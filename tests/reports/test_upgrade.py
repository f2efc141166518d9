import pytest

from dashboard import analyse
from dashboard.library.view_registry import find_view
from dashboard.library.views import parse_view
from dashboard.reports.address import encode
from dashboard.reports.registry import PAGES


@pytest.fixture
def saved_earlier(monkeypatch):
    """A view from a release in which the loan-to-value ratio was 90 unless it was set."""
    monkeypatch.setattr(PAGES["decomposition"].settings, "earlier_defaults", {1: {"ltv": 90}})
    view = find_view("decomposition-tracker")
    return parse_view(view.model_copy(update={"format": 1, "settings": {}}).to_toml())


def offers(analysis):
    notices = analysis.section().notices
    return [x.changes for n in notices for x in n.remedies if x.label == "Use today's defaults"]


def test_a_saved_view_keeps_its_defaults_and_is_offered_the_new_ones(saved_earlier):
    kept = analyse(saved_earlier)
    assert kept.settings.ltv == 90
    assert analyse(parse_view(kept.view.to_toml())).settings.ltv == 90

    (offer,) = offers(kept)
    adopted = analyse(saved_earlier, {key: encode(x) for key, x in offer.items()})
    assert adopted.settings.ltv == 75
    assert offers(adopted) == []


def test_a_view_that_names_no_format_takes_todays_defaults(saved_earlier):
    today = analyse(parse_view(saved_earlier.to_toml().replace("format = 1", "")))
    assert today.settings.ltv == 75
    assert offers(today) == []
