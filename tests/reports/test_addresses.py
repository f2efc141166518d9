"""Any URL gives a result or a message for the user, never a fault of our own."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.compute.errors import InputError
from dashboard.library.views import View
from dashboard.reports.address import adjust, encode
from dashboard.reports.analysis import analyse_address, settings_of, view_at
from dashboard.reports.registry import PAGES

ODD = ["", " ", "0", "-1", "1e999", "nan", "true", "[", "{}", "[[]]", '[{"a":null}]', '{"a":[1]}']
ODD += ["1,2", "2010Q1", "1800", "../x.csv", "library:../x", "demo:x", "<b>", "\x00", "9" * 5000]
TEXTS = st.sampled_from(ODD) | st.text(max_size=8)


def keys(page):
    roles = [f"{kind}.{role}" for kind in ("series", "path") for role in view_at(page, {}).series]
    return [*PAGES[page].settings.model_fields, *roles, "start", "end", "view", "tab", "nothing"]


@pytest.mark.parametrize("page", PAGES)
@settings(max_examples=40)
@given(data=st.data())
def test_any_url_gives_a_report_or_a_message(page, data):
    query = data.draw(st.dictionaries(st.sampled_from(keys(page)), TEXTS, min_size=1, max_size=2))
    try:
        section = analyse_address(page, query).section(query.get("tab"))
    except InputError as error:
        assert len(str(error).split()) > 3
    else:
        assert section.cards or section.notices


@pytest.mark.parametrize("page", PAGES)
def test_a_views_settings_come_back_from_their_url(page):
    own = settings_of(view_at(page, {}))
    query = {name: encode(value) for name, value in own if value is not None}
    assert settings_of(adjust(View(page=page), type(own), query)) == own


@pytest.mark.parametrize("page", PAGES)
def test_every_number_has_bounds(page):
    controls = PAGES[page].settings.controls()
    assert controls.keys() == PAGES[page].settings.model_fields.keys()
    for name in (name for name, x in controls.items() if x.kind in ("slider", "number")):
        with pytest.raises(InputError, match="at most"):
            PAGES[page].settings.checked({name: 10**30})


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2,5", 2.5),
        ("−0,125", -0.125),
        ("1 250,5", 1250.5),
        ("1.250,5", 1250.5),
        ("1,250.5", 1250.5),
        ("1,250,000", 1_250_000),
        ("1'250", 1250),
        ("1.250", 1.25),
    ],
)
def test_a_number_is_read_as_any_country_writes_it(typed, meant):
    assert (
        analyse_address("scenario", {"profit": typed, "views.loans": ""}).settings.profit == meant
    )


@pytest.mark.parametrize(
    ("typed", "message"), [("1,250", "could mean 1250 or 1.250"), ("1,2,3", "number")]
)
def test_a_number_that_is_ambiguous_or_none_is_refused(typed, message):
    with pytest.raises(InputError, match=message):
        analyse_address("scenario", {"profit": typed})


def test_a_url_is_never_a_path():
    with pytest.raises(InputError, match="There is no view"):
        analyse_address("stress", {"view": "data/views/stress-aggregate.toml"})


def test_a_views_credit_outlasts_a_change_of_series():
    view = View(page="stress", source="ONS", series={"gap": "gdp", "rate": "bank_rate"})

    changed = adjust(view, PAGES["stress"].settings, {"series.gap": "another"})
    assert changed.source == view.source != ""
