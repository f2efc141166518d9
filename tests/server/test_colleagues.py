"""Two people at one library: each exports and saves what is on her own screen."""

import json
import logging
import tomllib
from urllib.parse import urlencode

import pytest

from dashboard.app import create_app
from dashboard.library import store
from dashboard.library.store import snapshots
from dashboard.library.view_registry import find_view, serve_views, views_for
from dashboard.library.view_saving import delete_view, save_view
from dashboard.library.views import View
from dashboard.server.deployment import Deployment
from dashboard.work import jobs
from tests import windows
from tests.cases import run
from tests.export.reading import sheets_of
from tests.library.holdings import files_in, monthly, values_of

PAGE, NAME = "decomposition", "my-decomposition-1"
SERIES = {"rate": "rate", "reference_rate": "3", "credit_spread": "0.5", "arrears": "1"}
VIEW = View(page=PAGE, series=SERIES, settings={"ltv": 75})


class Colleague:
    """A browser, which hands back what each screen was drawn from."""

    def __init__(self, server, name):
        self.client, self.name = server.test_client(), name
        self.query, self.seen, self.state = {}, {}, None

    def ask(self, path, **request):
        headers = {"X-User": self.name, "Spreadscope-Seen": json.dumps(self.seen)}
        return self.client.open(path, headers=headers, **request)

    def look(self, view=NAME, **changes):
        self.query = {"view": view} | changes
        seen = self.ask(f"/screen/{PAGE}", query_string=self.query).json["origin"].get("seen", {})
        self.seen = seen | {"opened": self.seen.get("opened") or seen.get("version", "")}

    def export(self, what=".xlsx"):
        return self.ask(f"/download/{PAGE}{what}", query_string=self.query)

    def send(self, form, field, value=None):
        state = None if field == "open" else self.state
        body = {"field": field, "value": value, "state": state, "page": PAGE, "query": self.query}
        reply = self.ask(f"/library/{form}", method="POST", json=body).json
        self.state = reply.get("dialog", {}).get("state")
        return reply

    def save(self, how="over"):
        self.send("save", "open")
        return self.send("save", how)


@pytest.fixture(scope="module")
def server():
    variables = {"SPREADSCOPE_USER_HEADER": "X-User", "SPREADSCOPE_PROXY": "127.0.0.1"}
    return create_app(Deployment.from_environment(True, variables)).server


@pytest.fixture
def me(server, home):
    store.current().add_series([monthly("rate", [5, 5.5])], "rates.csv")
    save_view(VIEW, "Mortgages")
    yield Colleague(server, "first analyst")
    serve_views([])


@pytest.fixture
def other(server, me):
    return Colleague(server, "second analyst")


def saves_another_version(colleague):
    colleague.look(ltv="95")
    assert "go" in colleague.save()


def adds_a_revision(_colleague):
    store.current().add_series([monthly("rate", [5, 6.25, 7])], "rates.csv")


def deletes_the_view_and_its_data(_colleague):
    delete_view(NAME)
    with store.current().editing() as edit:
        edit.rename("rate", "old rate")
        edit.delete(["old rate"])


def ltvs():
    return {x.title: x.settings["ltv"] for x in views_for(PAGE) if x.origin == "saved"}


@pytest.mark.parametrize(
    "meanwhile", [saves_another_version, adds_a_revision, deletes_the_view_and_its_data]
)
def test_an_export_is_of_the_screen_whatever_a_colleague_has_done(me, other, meanwhile):
    def exports():
        return (
            me.export("/components.csv").text,
            sheets_of(me.export().data),
            me.ask(f"/library/view.toml?{urlencode(me.query)}").text,
        )

    me.look(recovery="50")
    before = exports()
    meanwhile(other)
    assert exports() == before
    me.seen = {}
    assert me.export("/components.csv").text != before[0]


def test_a_briefing_is_exported_as_it_was_drawn(me, other):
    briefing = {"pins": [{"page": PAGE, "view": NAME, "card": "components"}]}

    def export():
        return sheets_of(me.ask("/download/briefing.xlsx", method="POST", json=briefing).data)

    drawn, before = me.ask("/briefing/draw", method="POST", json=briefing).json, export()
    saves_another_version(other)
    adds_a_revision(other)
    assert export() != before
    me.seen = {"revision": drawn["revision"], "results": [x["seen"] for x in drawn["pins"]]}
    assert export() == before


def test_an_erasure_leaves_no_earlier_state_and_the_export_is_refused(me, other, home):
    me.look()
    saves_another_version(other)
    with store.current().editing() as edit:
        edit.save_document("views", "spare", 'page = "ftp"')
        edit.purge(edit.delete_document("views", "spare"))
    assert not any(b"ltv = 75" in content for content in files_in(home).values())
    refusal = me.export()
    assert (refusal.status_code, "has changed since" in refusal.text) == (400, True)
    assert "has changed since" in me.save("new")["error"]


def test_an_export_is_refused_once_a_served_file_has_been_edited(me, tmp_path):
    (file := tmp_path / "served.toml").write_text(VIEW.to_toml())
    serve_views([file])
    me.look("served")
    assert me.export().status_code == 200
    file.write_text(VIEW.to_toml().replace("75", "95"))
    assert "has changed since" in me.export().text


def test_a_job_reads_the_snapshot_of_the_request_that_started_it(me, monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 60)
    revision = store.current().revision()
    adds_a_revision(me)
    with store.reading(store.current().snapshot(revision)), jobs.background():
        assert jobs.run("snapshot", lambda _: values_of("rate"), "Reading") == [5, 5.5]
    assert values_of("rate") == [5, 6.25, 7]


def test_what_was_replaced_is_dropped_after_a_week(me, other, home, monkeypatch):
    saves_another_version(other)
    assert any(b"ltv = 75" in content for content in files_in(home).values())
    monkeypatch.setattr(snapshots, "KEPT_SECONDS", -1)
    adds_a_revision(other)
    assert not any(b"ltv = 75" in content for content in files_in(home).values())


@pytest.mark.parametrize("repainted", [False, True])
def test_saving_over_an_unseen_version_asks_and_keeps_it(me, other, repainted):
    me.look(ltv="80")
    saves_another_version(other)
    if repainted:  # her own setting hides the colleague's, so she has still not seen it
        me.look(ltv="80")
    assert "saved again by second analyst" in json.dumps(me.save()["dialog"])
    assert ltvs() == {"Mortgages": 95}
    assert me.send("save", "replace")["go"] == f"{PAGE}?view={NAME}"
    assert ltvs() == {"Mortgages": 80, "Mortgages (replaced version)": 95}


def test_a_new_view_is_what_was_on_screen(me, other):
    me.look(recovery="50")
    saves_another_version(other)
    me.save("new")
    assert ltvs() == {"Mortgages": 95, "Mortgages (2)": 75}


def test_use_my_data_also_asks_and_keeps_the_other_version(me, other):
    me.look()
    me.send("draft", "open")
    me.send("draft", "title", "Mine")
    saves_another_version(other)
    assert "saved again by second analyst" in json.dumps(me.send("draft", "submit", {"over": True}))
    assert "go" in me.send("draft", "submit", {"over": True, "keep_other": True})
    assert ltvs() == {"Mine": 75, "Mortgages (replaced version)": 95}


def test_saving_does_not_bring_a_deleted_view_back_under_its_name(me):
    me.look(ltv="80")
    delete_view(NAME)
    assert "has been deleted" in me.save()["error"]
    assert "go" in me.save("new")


def test_a_briefing_that_is_replaced_unseen_is_kept(me):
    def save(note, query=""):
        pin = {"page": PAGE, "view": NAME, "card": "components", "note": note}
        briefing = {"title": "June", "pins": [pin]}
        return me.ask(f"/briefing/save?{query}", method="POST", json=briefing).json

    save("hers")
    save("mine", f"over={save('mine')['clash']}&keep=true")
    kept = {name: tomllib.loads(x) for name, x in store.current().documents("briefings").items()}
    assert {name: (x["title"], x["pins"][0]["note"]) for name, x in kept.items()} == {
        "June": ("June", "mine"),
        "June (replaced version)": ("June (replaced version)", "hers"),
    }


def test_a_name_is_not_reused_after_an_erasure_or_a_restore(me, tmp_path):
    run("backup", tmp_path / "early.zip")
    erased = save_view(VIEW, "Like a name' (my-decomposition-999999999)")
    ticket = delete_view(erased)
    with store.current().editing() as edit:
        edit.purge(ticket)
    undone = save_view(VIEW, "Next")
    assert run("restore", tmp_path / "early.zip", "--replace").exit_code == 0
    last = save_view(VIEW, "Last")
    assert [erased, undone, last] == [f"my-{PAGE}-{n}" for n in (2, 3, 4)]
    assert find_view(last).title == "Last"


def test_downloads_of_raw_data_and_back_ups_are_recorded(me, tmp_path):
    (file := tmp_path / "quotes.csv").write_text("date,lender,rate\n2024-01,A,3\n2024-01,B,4\n")
    run("add", file, "--as", "panel")
    for name in ("rate", "quotes"):
        assert me.ask(f"/library/item/{store.current().find(name)[1].id}").status_code == 200
    me.ask("/library/backup", method="POST")
    run("backup", tmp_path / "all.zip")
    *downloads, command = store.current().catalogue().changes[-4:]
    assert [(x.by, x.what) for x in downloads] == [
        ("first analyst", f"Downloaded {what}") for what in ("'rate'", "'quotes'", "a back-up")
    ]
    assert command.what == f"Wrote a back-up to {tmp_path / 'all.zip'}"


def test_a_download_that_cannot_be_recorded_is_logged(me, home, monkeypatch, caplog):
    identity = store.current().find("rate")[1].id
    windows.deny_writing(monkeypatch, home)
    with caplog.at_level(logging.WARNING):
        assert "5.5" in me.ask(f"/library/item/{identity}").text
    assert f"first analyst: downloaded the item {identity}" in caplog.text
