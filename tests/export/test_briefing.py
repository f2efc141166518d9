"""Briefings and downloads through the server's routes: saving, new data, waits and refusals."""

import threading

import pytest
from cachetools import LRUCache

from dashboard.app import create_app
from dashboard.export.briefing import Pin, checked_briefing
from dashboard.library.view_registry import serve_views
from dashboard.reports.analysis import analyse, analyse_address
from dashboard.server.routes import downloads
from dashboard.work import job_results, jobs
from tests.cases import run
from tests.export.reading import sheets_of, slides_of, words_on

PIN = {"page": "decomposition", "view": "own", "card": "components", "changes": {"ltv": "90"}}


@pytest.fixture
def rates(tmp_path, home):
    """The data of a served view called `own`."""
    (tmp_path / "rates.csv").write_text("month,rate,base\n2024-01,5,3\n2024-02,5.5,3\n")
    (tmp_path / "own.toml").write_text(
        'page = "decomposition"\nfiles = ["rates.csv"]\n'
        '[series]\nrate = "rate"\nreference_rate = "base"\ncredit_spread = 0.5\narrears = 1\n'
    )
    serve_views([tmp_path / "own.toml"])
    yield tmp_path / "rates.csv"
    serve_views([])


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def test_a_saved_briefing_reopens_on_next_months_data(client, rates, tmp_path):
    (seen,) = client.post("/briefing/draw", json={"pins": [PIN]}).json["pins"]
    briefing = {"title": "June", "pins": [PIN | seen["seen"] | {"note": "For decision"}]}
    assert client.post("/briefing/save", json=briefing).json["name"] == "June"

    with rates.open("a") as file:
        file.write("2024-03,6.25,3\n")
    reopened = client.get("/briefing/saved?name=June").json["briefing"]
    assert checked_briefing(reopened) == checked_briefing(briefing)
    drawn = client.post("/briefing/draw", json=reopened).text
    assert "New data: as of Mar 2024, where it was Feb 2024" in drawn

    assert run("pack", "--briefing", "June", "--out", tmp_path / "june.pptx").exit_code == 0
    cover, slide, _ = slides_of((tmp_path / "june.pptx").read_bytes())
    assert cover.shapes.title.text == "June"
    assert "6.25%" in slide.shapes.title.text
    assert all(text in words_on(slide) for text in ("For decision", "loan to value 90%"))


def test_a_pin_points_out_that_its_view_has_been_changed(client, rates):
    (drawn,) = client.post("/briefing/draw", json={"pins": [PIN]}).json["pins"]
    briefing, view = {"pins": [PIN | drawn["seen"]]}, rates.with_name("own.toml")
    view.write_text('title = "Renamed"\n' + view.read_text())
    assert "last checked" not in client.post("/briefing/draw", json=briefing).text
    view.write_text(view.read_text() + "[settings]\nrecovery = 10\n")
    assert "settings have changed" in client.post("/briefing/draw", json=briefing).text


def test_saving_does_not_overwrite_a_colleagues_version_unasked(client, rates):
    def save(note, over=""):
        briefing = {"title": "June", "pins": [PIN | {"note": note}]}
        return client.post(f"/briefing/save?over={over}", json=briefing).json

    first = save("first")["version"]
    second = save("hers", over=first)["version"]
    assert save("mine", over=first) == {"name": "June", "clash": second}
    assert client.get("/briefing/saved?name=June").json["briefing"]["pins"][0]["note"] == "hers"
    assert client.post("/briefing/delete?name=June").status_code == 200
    assert client.get("/briefing/saved?name=June").status_code == 400


def test_a_broken_pin_spoils_its_row_but_stops_the_deck(client, rates):
    briefing = {"pins": [PIN, PIN | {"view": str(rates.with_name("own.toml"))}]}
    drawn = client.post("/briefing/draw", json=briefing)
    assert ["seen" in pin for pin in drawn.json["pins"]] == [True, False]
    assert "There is no view" in drawn.text
    refusal = client.post("/download/briefing.pptx", json=briefing)
    assert (refusal.status_code, refusal.text[:24]) == (400, "Chart 2 of the briefing ")


def test_a_briefing_that_is_only_partly_confidential_says_so(client):
    named = {"page": "dispersion", "view": "dispersion-tracker"}
    named["card"] = analyse(named["view"]).section().cards[0].key
    closed = named | {"changes": {"confidential": "true"}}
    texts = [
        client.post("/briefing/draw", json={"pins": [closed, x]}).text for x in (named, closed)
    ]
    assert ["chart 2 may name lenders" in text for text in texts] == [True, False]


@pytest.mark.parametrize(
    ("briefing", "message"),
    [
        ([], "cannot be read"),
        ({"format": 2}, "newer Spreadscope"),
        ({"pins": [PIN] * 61}, "cannot be read"),
        ({"pins": [PIN | {"nte": ""}]}, "nte"),
        ({}, "no charts yet"),
    ],
)
def test_a_bad_briefing_is_explained(client, briefing, message):
    reply = client.post("/download/briefing.xlsx", json=briefing)
    assert reply.status_code == 400
    assert message in reply.text


def test_a_bad_template_is_not_kept(client, home):
    reply = client.post("/briefing/template?name=bank.potx", data=b"not a template")
    assert (reply.status_code, home.exists()) == (400, False)


def test_a_cards_csv_says_where_it_came_from(client):
    reply = client.get("/download/decomposition/components.csv?view=decomposition-tracker")
    heading, first = reply.text.splitlines()[:2]
    assert heading.endswith(",origin,data")
    assert "· view decomposition-tracker · data " in first


def test_a_papers_csv_is_not_called_synthetic(client):
    card = analyse("stress-aggregate").section("paper").cards[0]
    reply = client.get(f"/download/stress/{card.key}.csv?view=stress-aggregate&tab=paper")
    assert card.credit in reply.text
    assert "synthetic" not in reply.text


def test_a_tab_with_no_charts_says_what_it_lacks(client, rates):
    reply = client.get("/download/decomposition.pptx?view=own&only=losses")
    assert reply.status_code == 400
    assert "write" in reply.text.partition("has nothing to export")[2]


def test_a_workbook_tells_two_pins_of_one_chart_apart(client, rates):
    pins = [PIN, PIN | {"changes": {"ltv": "60"}}]
    *_, first, second = sheets_of(
        client.post("/download/briefing.xlsx", json={"pins": pins}).data
    ).values()
    assert "loan to value 90%" in str(first)
    assert "loan to value 60%" in str(second)


@pytest.fixture
def crowded(rates, monkeypatch):
    """Three pins that each need a job, with room in memory for the result of only one."""
    plain, done = analyse_address, []

    def after_a_job(page, query):
        def work(_):
            done.append(query["ltv"])

        jobs.run((str(rates), query["ltv"]), work, "Pricing the loans")
        return plain(page, query)

    monkeypatch.setattr("dashboard.export.briefing.analyse_address", after_a_job)
    monkeypatch.setattr(job_results, "_memory", LRUCache(1))
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", -1)
    return {"pins": [PIN | {"changes": {"ltv": x}} for x in ("60", "70", "80")]}, done


def asked(client, route, briefing):
    """The reply, once any job that it started has ended."""
    before = set(threading.enumerate())
    reply = client.post(route, json=briefing, headers={"Prefer": "respond-async"})
    for thread in set(threading.enumerate()) - before:
        if "_run_in_thread" in thread.name:
            thread.join()
    return reply


def test_a_briefing_whose_jobs_outgrow_memory_is_still_exported(client, crowded):
    briefing, done = crowded
    replies = [asked(client, "/download/briefing.xlsx", briefing) for _ in range(4)]
    assert [reply.status_code for reply in replies] == [202, 202, 202, 200]
    assert done == ["60", "70", "80"]


def test_a_briefing_whose_tapes_outgrow_memory_is_still_drawn(client, crowded, monkeypatch):
    monkeypatch.setattr("dashboard.callbacks.briefing._takes_turns", lambda pin: True)
    briefing, done = crowded
    briefing["pins"][0]["card"] = "gone"
    *_, last = [asked(client, "/briefing/draw", briefing) for _ in range(4)]
    assert [pin.get("pending") for pin in last.json["pins"]] == [False, None, None]
    assert done == ["60", "70", "80"]


def test_a_chart_that_waited_for_the_others_follows_new_data(client, crowded, rates):
    briefing, _ = crowded
    for _ in range(2):
        assert asked(client, "/download/briefing.xlsx", briefing).status_code == 202
    with rates.open("a") as file:
        file.write("2024-03,6.25,3\n")
    replies = (asked(client, "/download/briefing.xlsx", briefing) for _ in range(4))
    *_, first, _, _ = sheets_of(next(x for x in replies if x.status_code == 200).data).values()
    assert "6.25%" in str(first)


def test_a_download_does_not_wait_without_end_for_a_job(client, rates, monkeypatch):
    finish, plain = threading.Event(), downloads.analyse_address

    def after_a_job(page, query):
        jobs.run(str(rates), lambda _: finish.wait(), "Pricing the loans")
        return plain(page, query)

    monkeypatch.setattr(downloads, "analyse_address", after_a_job)
    monkeypatch.setattr(downloads, "_MAX_WAIT_SECONDS", 0)
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 0.02)
    url = "/download/decomposition/components.csv?view=own"
    early, refused = client.get(url, headers={"Prefer": "respond-async"}), client.get(url)
    finish.set()
    assert (early.status_code, early.json["message"]) == (202, "Pricing the loans")
    assert (refused.status_code, refused.text[:18]) == (503, "Pricing the loans:")
    monkeypatch.setattr(downloads, "_MAX_WAIT_SECONDS", 60)
    assert client.get(url).mimetype == "text/csv"


def test_a_pin_changes_with_a_view_file_that_it_draws_on(tmp_path):
    step, scenario = tmp_path / "step.toml", tmp_path / "s.toml"
    scenario.write_text('page = "scenario"\n[views]\nftp = "step.toml"\n')
    pin = Pin(page="scenario", view="s", card="result")
    serve_views([scenario])
    try:
        identities = []
        for spread in (50, 50, 60):
            step.write_text(f'page = "ftp"\n[settings]\ncredit_spread_bp = {spread}\n')
            identities.append(pin.identity())
    finally:
        serve_views([])
    assert identities[0] == identities[1] != identities[2]
