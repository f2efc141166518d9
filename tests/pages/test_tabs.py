from dashboard.callbacks.screen import _tab_bar
from dashboard.reports.model import Section, Tab


def tab(key, **how):
    return Tab(key, key.title(), lambda: Section([]), **how)


TABS = [
    tab("answer"),
    tab("tests", annex=True),
    tab("funding", offered=False),
    tab("why"),
    tab("paper", annex=True),
]


def labels(chosen):
    return [button["props"]["children"] for button in _tab_bar(TABS, chosen)]


def test_the_annex_is_one_tab_until_it_is_opened():
    assert labels("answer") == ["Answer", "Why", "More"]
    assert labels("paper") == ["Answer", "Why", "Tests", "Paper"]


def test_a_tab_without_data_is_shown_only_to_a_link():
    assert labels("funding") == ["Answer", "Funding", "Why", "More"]
