"""The Data page and its dialogs, through the routes that the browser uses."""

import io
import json
import tomllib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.app import create_app
from dashboard.editor import examples
from dashboard.library import store
from dashboard.library.intake import uploads
from dashboard.library.view_registry import find_view, serve_views
from dashboard.reports.analysis import analyse
from dashboard.work import jobs
from tests.library.holdings import files_in, monthly, values_of
from tests.library.read.test_bulletins import workbook
from tests.simulated_var import sample

QUOTES = "date,lender,rate\n" + "".join(
    f"{date},{lender},{rate}\n"
    for date, last in (("2024-03-31", "Gamma"), ("2024-06-30", "Delta"))
    for lender, rate in (("Alpha", 0.05), ("Beta", 0.06), (last, 0.07))
)


@pytest.fixture(scope="module")
def server():
    return create_app().server


class Browser:
    def __init__(self, client):
        self.client, self.state, self.address = client, None, {"page": "data", "query": {}}

    def send(self, form, field, value=None):
        body = {"field": field, "value": value, "state": self.state} | self.address
        while "wait" in (reply := self.client.post(f"/library/{form}", json=body).json):
            pass
        self.state = reply.get("dialog", {}).get("state")
        return reply

    def drop(self, name, content):
        content = content.encode() if isinstance(content, str) else content
        token = self.send("begin", name, len(content))["token"]
        assert self.client.post(f"/library/piece/{token}?offset=0", data=content).json == {}
        return f"upload/{token}"

    def add(self, name, content):
        return self.send(self.drop(name, content), "add")

    def dialog(self, form, page, **query):
        self.address, self.state = {"page": page, "query": query}, None
        return self.send(form, "open")

    def data_page(self, **query):
        return self.client.get("/screen/data", query_string=query).text


@pytest.fixture
def browser(server, home, monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 60)
    yield Browser(server.test_client())
    serve_views([])


@pytest.mark.parametrize("page", [page.name for page in examples.with_examples()])
def test_each_filled_example_leads_to_a_badged_chart_with_no_choices(browser, page):
    example = browser.client.get(f"/library/example/{page}").data
    blank = browser.client.get(f"/library/template/{page}").data.decode("utf-8-sig")
    assert set(example.decode().splitlines()[1].split(",")) <= set(blank.strip().split(","))
    assert "added" in browser.add("renamed.csv", example)["toast"]
    browser.dialog("draft", page)
    assert browser.send("draft", "submit", {})["go"] == f"{page}?view=my-{page}-1"
    analysis = analyse(f"my-{page}-1")
    assert analysis.section().cards and analysis.synthetic
    assert analysis.source.startswith("renamed.csv")


def test_a_typed_source_outlasts_a_change_of_series(browser):
    browser.add("macro.csv", browser.client.get("/library/example/stress").data)
    browser.dialog("draft", "stress")
    browser.send("draft", "source", "Our own returns")
    browser.send("draft", "submit", {"anyway": True})
    assert find_view("my-stress-1").source == "Our own returns"
    assert "Our own returns" in json.dumps(browser.dialog("draft", "stress", view="my-stress-1"))
    assert "Our own returns" in json.dumps(browser.send("draft", "row.1.remove"))


def test_a_flow_is_made_annual_by_its_own_frequency(browser):
    flows = [monthly("losses", [1, 2, 3, 4, 5, 6]), monthly("loans", [1000] * 6)]
    store.current().add_series(flows, "a.csv")
    browser.dialog("draft", "stress")
    for field, value in {"series": "losses", "shape": "flow", "other": "loans"}.items():
        browser.send("draft", f"row.0.{field}", value)
    reply = browser.send("draft", "frequency", "quarterly")
    assert "Latest 6" in json.dumps(reply)  # 15 in a quarter is 60 a year, of 1,000


def test_a_new_stress_view_of_seasonal_data_gets_seasonal_dummies(browser):
    data = sample(80, 0)
    data.loc[data.index.quarter == 4, "write_offs"] += 0.6
    browser.add("seasonal.csv", data.to_csv().encode())
    browser.dialog("draft", "stress")
    browser.send("draft", "submit", {})
    assert "seasonal dummies" in analyse("my-stress-1").card("response").subtitle


def test_a_draft_that_the_page_cannot_use_is_not_saved_unasked(browser):
    store.current().add_series([monthly("a", [1, 2, 3]), monthly("b", [2, 1, 2])], "a.csv")
    browser.dialog("draft", "stress")
    assert "Did you mean" in json.dumps(browser.send("draft", "row.0.formula", "lagg(a)"))
    browser.send("draft", "row.0.series", "a")
    browser.send("draft", "row.1.series", "b")
    assert "Save it anyway" in json.dumps(browser.send("draft", "submit", {}))
    assert store.current().documents("views") == {}
    assert "go" in browser.send("draft", "submit", {"anyway": True})


def test_a_panel_is_rescaled_and_its_lenders_merged_later(browser):
    form = browser.drop("quotes.csv", QUOTES)
    assert "looks like a fraction" in browser.data_page()
    browser.send(form, "table.scale.rate", 100)
    browser.send(form, "add")
    browser.dialog("draft", "dispersion")
    browser.send("draft", "submit", {})
    fan = analyse("my-dispersion-1").table("fan")
    assert fan["period"].astype(str).tolist() == ["2024Q1", "2024Q2"]
    assert fan["median"].tolist() == pytest.approx([6, 6])

    item = f"item/{store.current().find('quotes')[1].id}"
    browser.send(item, "table.merge", ["Delta", "Gamma"])
    assert find_view("my-dispersion-1").panel["merge"] == {"Delta": ["Gamma"]}
    browser.send(item, "table.part", "Delta")
    browser.send(item, "name", "Mortgage quotes")
    assert "merge" not in find_view("my-dispersion-1").panel
    assert analyse("my-dispersion-1").table("fan").equals(fan)
    assert "Lender dispersion, my data" in browser.data_page(
        **browser.send("library", "search", "mortgage")["change"]
    )
    assert browser.client.get(f"/library/{item}").text == QUOTES


def test_a_search_keeps_its_words_out_of_the_url(browser):
    store.current().add_series([monthly("Alpha Bank", [1, 2]), monthly("Beta", [1, 2])], "a.csv")
    query = browser.send("library", "search", "alpha ")["change"]
    assert "alpha" not in query["q"]
    assert "1 of 2 items" in browser.data_page(**query)
    assert "Beta" in browser.data_page(q="../../catalogue.json")
    assert browser.send("library", "search", "")["change"] == {"q": None}


def test_any_series_of_a_large_library_can_be_found_though_the_lists_are_cut(browser):
    store.current().add_series([monthly(f"s{n:03}", [1, 2]) for n in range(400)], "a.csv")
    opened = json.dumps(browser.dialog("draft", "stress"))
    assert "150 of your 400" in opened and "s007" not in opened
    assert "s007" in json.dumps(browser.send("draft", "search", "S007"))
    browser.send("draft", "row.0.series", "s007")
    assert "a.csv" in json.dumps(browser.send("draft", "search", "no such words"))


def test_an_optional_series_does_not_shorten_the_sample(browser):
    rates = [monthly(name, [1, 2, 3, 4]) for name in ("a", "b", "c")]
    store.current().add_series([*rates, monthly("later", [1, 2], "2025-01-01")], "a.csv")
    browser.dialog("draft", "margins")
    roles = [row["role"] for row in browser.state["draft"]["rows"]]
    for at, name in ((0, "a"), (1, "b"), (2, "c"), (roles.index("sofr"), "later")):
        reply = json.dumps(browser.send("draft", f"row.{at}.series", name))
    assert "needed series cover" in reply and "no period in common" not in reply
    modelled = browser.send("draft", f"row.{roles.index('time_deposit_rate')}.series", "later")
    assert "no period in common" in json.dumps(modelled)


def test_a_scenario_starts_from_the_users_own_views_and_no_demo(browser):
    browser.add("macro.csv", browser.client.get("/library/example/stress").data)
    browser.dialog("draft", "stress")
    browser.send("draft", "submit", {"anyway": True})
    browser.dialog("draft", "scenario")
    assert browser.send("draft", "submit", {})["go"] == "scenario?view=my-scenario-1"
    assert find_view("my-scenario-1").views == {"stress": "my-stress-1"}


def test_a_wrong_unit_is_flagged_on_the_page_and_one_click_fixes_it(home):
    store.current().add_series([monthly("mine", [0.045, 0.05], "2020-01")], "a.csv")
    query = {"series.rate": "mine"}
    [flag] = [
        x for x in analyse("decomposition-tracker", query).section().notices if "fraction" in x.text
    ]
    fixed = analyse("decomposition-tracker", flag.remedies[0].changes)
    assert fixed.table("decomposition")["rate"].tolist() == pytest.approx([4.5, 5])
    assert not any("fraction" in x.text for x in fixed.section().notices)


def test_choosing_and_renaming_series_before_they_are_added(browser):
    form = browser.drop("wide.csv", "date,a,b,c\n2020-01,1,2,3\n2020-02,4,5,6\n")
    browser.send(form, "chosen.1", False)
    browser.send(form, "name.2", "a")
    assert "two series called 'a'" in browser.send(form, "add")["error"]
    browser.send(form, "name.2", "Third one")
    browser.send(form, "add")
    assert list(store.current().catalogue().items) == ["a", "Third one"]
    assert uploads.waiting() == []

    item = store.current().find("third one")[1]
    browser.add("again.csv", browser.client.get(f"/library/item/{item.id}").data)
    assert store.current().find("third one")[1] == item
    browser.add("wide.csv", "date,Third one\n2020-01,3\n2020-02,6.5\n")
    assert "+0.5" in browser.data_page(item=item.id)


def test_an_unlike_release_waits_for_an_answer(browser):
    browser.add("rates.csv", "date,x\n2020-01,1\n2020-02,2\n")
    form = browser.drop("rates.csv", "date,x\n2020-01,70\n2020-02,80\n")
    assert "looks nothing like" in browser.send(form, "add")["error"]
    assert "Keep both" in browser.data_page()
    browser.send(form, "replace", False)
    browser.send(form, "add")
    assert (values_of("x"), values_of("`x (rates)`")) == ([1, 2], [70, 80])


def test_a_refused_sheet_is_mended_by_pointing_and_its_question_is_answered_once(browser):
    def book(count):
        rows = " | ".join(f"2023-24 Q{n},{n}.5,7" for n in range(1, count + 1))
        return workbook({"Cover": "Bulletin", "Data": f"Period,Homes,Cards | {rows} | 2023 Q9,0,0"})

    form = browser.drop("june.xlsx", book(2))
    browser.send(form, "read.fiscal_start", 4)
    assert "by pointing at the sheet below" in browser.data_page()
    browser.send(form, "showing", "Data")
    browser.send(form, "point.values", {"sheet": "Data", "place": "C3:B2"})
    assert "not a block" in browser.send(form, "point.values", {"sheet": "Data"})["error"]
    assert browser.send(form, "add")["toast"] == "2 items added."
    assert browser.add("sept.xlsx", book(3))["toast"] == "2 items given a new release."
    assert store.current().find("Homes")[1].releases[-1].last == "2023-10-01"

    form = browser.drop("dec.xlsx", book(4))
    browser.send(form, "afresh")
    assert "part of a fiscal year" in browser.send(form, "add")["error"]


def test_a_view_is_saved_renamed_downloaded_deleted_and_uploaded(browser):
    browser.dialog("save", "decomposition", view="decomposition-tracker", ltv="90", end="2020")
    browser.send("save", "title", "Alpha Bank's book")
    assert browser.send("save", "new")["go"] == "decomposition?view=my-decomposition-1"
    browser.send("view/my-decomposition-1", "title", "High LTV")
    text = browser.client.get("/library/view.toml?view=my-decomposition-1").text
    keys = tomllib.loads(text)
    assert (keys["title"], keys["end"], keys["settings"]["ltv"]) == ("High LTV", "2020", 90)
    undo = browser.send("view/my-decomposition-1", "delete")["undo"]
    assert browser.add("mine.toml", text)["go"] == "decomposition?view=my-decomposition-2"
    browser.send(*undo)
    assert len(set(store.current().documents("views").values())) == 1
    browser.add("mine.toml", text)
    assert find_view("my-decomposition-3").title == "High LTV (2)"
    assert "Only a saved view" in browser.send("view/stress-aggregate", "title", "Mine")["error"]


def test_a_served_view_is_saved_with_its_files(browser, tmp_path):
    (tmp_path / "own.csv").write_text("date,x\n2020-01,4\n2020-02,5\n")
    roles = 'rate="own.x"\nreference_rate=1\ncredit_spread=1\narrears=1'
    text = f'page="decomposition"\nfiles=["own.csv"]\n[series]\n{roles}'
    (tmp_path / "served.toml").write_text(text)
    serve_views([tmp_path / "served.toml"])
    browser.dialog("save", "decomposition", view="served")
    browser.send("save", "new")
    (tmp_path / "own.csv").unlink()
    assert analyse("my-decomposition-1").table("decomposition")["rate"].tolist() == [4, 5]


def test_an_uploaded_view_finds_its_files_in_the_library_and_nowhere_else(browser, tmp_path):
    (outside := tmp_path / "outside.csv").write_text("date,x\n2020-01,987\n2020-02,654\n")
    roles = '[series]\nrate="x"\nreference_rate=1\ncredit_spread=1\narrears=1'
    for path in (outside.as_posix(), "../outside.csv"):
        for keys in (
            f'page="decomposition"\nfiles=["{path}"]\n{roles}',
            f'page="dispersion"\n[panel]\nfile="{path}"',
            f'page="loans"\n[tape]\nfile="{path}"',
            f'page="loans"\n[settings]\ncurve="{path}"',
        ):
            assert "needs the file outside.csv" in browser.add("v.toml", keys)["error"]
    browser.add("outside.csv", "date,x\n2020-01,4\n2020-02,5\n")
    browser.add("v.toml", f'page="decomposition"\nfiles=["{outside.as_posix()}"]\n{roles}')
    assert analyse("my-decomposition-1").table("decomposition")["rate"].tolist() == [4, 5]


def test_no_file_name_or_token_leads_outside_the_library(browser, home):
    for name in ("../../up.csv", "..\\..\\up.csv", str(home.parent / "up.csv")):
        browser.add(name, "date,x\n2020-01,1\n")
    assert store.current().find("x")[1].releases[0].origin == "up.csv"
    assert "no longer waiting" in browser.send("upload/..%2F..", "discard")["error"]
    assert browser.client.get("/library/item/catalogue.json").status_code == 400
    assert list(home.parent.iterdir()) == [home]
    assert values_of("x") == [1]


def test_uploads_are_bounded_and_private(browser):
    assert "over the limit" in browser.send("begin", "vast.csv", 2**40)["error"]
    assert "is empty" in browser.send("begin", "none.csv", 0)["error"]
    piece = f"/library/piece/{browser.send('begin', 'a.csv', 3)['token']}?offset="
    assert "went missing" in browser.client.post(piece + "1", data=b"ab").json["error"]
    token = store.actor.set("someone else")
    assert uploads.waiting() == []
    store.actor.reset(token)
    assert "grew" in browser.client.post(piece + "0", data=b"abcd").json["error"]
    assert uploads.waiting() == []


def test_a_full_disk_in_mid_upload_leaves_nothing(browser, home):
    class Full(io.BytesIO):
        def read(self, size):
            raise OSError(28, "No space left on device")

    upload = uploads.begin("a.csv", 10)
    with pytest.raises(ValueError, match=r"The disk is full\. The upload was not kept"):
        upload.append(Full(), 0)
    assert files_in(home) == {}


def test_a_ruined_library_is_restored_from_a_dropped_back_up(browser):
    library = store.current()
    library.add_series([monthly("a", [1, 2])], "a.csv")
    archive = browser.client.post("/library/backup").data
    for copy in library.disk.copies("catalogue.json"):
        copy.write_text("{")
    assert "catalogue are damaged" in browser.data_page()
    assert browser.client.get("/screen/margins").json["failed"] is False
    assert browser.send(browser.drop("all.zip", archive), "restore") == {
        "toast": "Restored 1 series."
    }
    assert values_of("a") == [1, 2]


@pytest.fixture
def stocked(browser):
    store.current().add_series([monthly("a", [1, 2, 3])], "a.csv")
    browser.add("quotes.csv", QUOTES)
    items = [f"item/{item.id}" for item in store.current().catalogue().items.values()]
    return [*items, browser.drop("b.csv", "date,b\n2020-01,1\n"), browser.drop("c.csv", QUOTES)]


FIELDS = [
    "name",
    "name.0",
    "chosen.7",
    "kind",
    "read.sheet",
    "read.header_row",
    "read.x",
    "revert",
    "table.rate",
    "table.file",
    "table.merge",
    "table.part",
    "table.scale.rate",
    "table.where.lender",
    "row.0.formula",
    "row.0.series",
    "row.x",
    "row.0.shape",
    "row.1.other",
    "frequency",
    "start",
    "views.x",
    "settings.product",
    "submit",
    "title",
]
VALUES = [None, "", "a", "`", "lender", "tape", "flow", -1, 1e300, True, [], ["Alpha", 1], {"a": 1}]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 6), st.sampled_from(FIELDS), st.sampled_from(VALUES))
def test_any_value_in_any_field_gives_a_result_or_a_message(browser, stocked, form, field, value):
    page = ["stress", "dispersion", "decomposition"][form - 4] if form > 3 else "data"
    browser.address, browser.state = {"page": page, "query": {}}, None
    reply = browser.send([*stocked, *["draft"] * 3][form], field, value)
    assert "fault of its own" not in json.dumps(reply) + (browser.data_page() if form < 4 else "")


def test_a_confidential_view_offers_no_pickers(browser):
    browser.add("Alpha Bank.csv", QUOTES)
    reply = browser.dialog("draft", "dispersion", view="dispersion-tracker", confidential="true")
    assert "Alpha" not in json.dumps(reply)
    assert "confidential" in json.dumps(reply)
