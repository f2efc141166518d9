"""The commands and the server, where Windows and Excel behave otherwise than Linux."""

import csv
import io
import mimetypes
import os
import re
import socket
import sys
import zipfile

import pandas as pd
import pytest
from waitress.server import BaseWSGIServer

from dashboard.app import create_app
from dashboard.library import store
from dashboard.work import jobs
from tests import windows
from tests.cases import run
from tests.library.holdings import files_in, monthly

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the simulations need Linux")
VIEW = "decomposition-tracker"


def test_scripts_keep_their_type_whatever_the_registry_says(home):
    known = {suffix: mimetypes.guess_type(f"x{suffix}")[0] for suffix in (".js", ".css", ".svg")}
    for suffix in known:
        mimetypes.add_type("text/plain", suffix)
    try:
        client = create_app().server.test_client()
        linked = re.findall(r'(?:src|href)="(/[^"]+\.(js|css|svg))', client.get("/").text)
        served = {(suffix, client.head(url).mimetype) for url, suffix in linked}
    finally:
        for suffix, kind in known.items():
            mimetypes.add_type(kind, suffix)
    assert served == {("js", "text/javascript"), ("css", "text/css"), ("svg", "image/svg+xml")}


def test_with_any_table_open_in_excel_a_run_changes_nothing_and_names_it(tmp_path):
    run("run", VIEW, "--out", tmp_path)
    names = sorted(files_in(tmp_path))
    (tmp_path / names[1]).unlink()  # a table that is new in the second run must not stay either
    before = files_in(tmp_path)
    for name in ("about.txt", "decomposition.csv"):  # the last to be written, and the first
        with pytest.MonkeyPatch.context() as patch:
            windows.hold_open(patch, tmp_path / name)
            result = run("run", VIEW, "--out", tmp_path, "--set", "ltv=95")
        assert (result.exit_code, result.stdout) == (1, "")
        assert f"{tmp_path / name} is open in another program" in result.stderr
        assert files_in(tmp_path) == before
    assert run("run", VIEW, "--out", tmp_path, "--set", "ltv=95").exit_code == 0
    assert sorted(files_in(tmp_path)) == names
    assert files_in(tmp_path)["decomposition.csv"] != before["decomposition.csv"]


def test_a_workbook_that_is_open_is_named_and_kept(tmp_path, monkeypatch):
    (book := tmp_path / "board.xlsx").write_bytes(b"last month's")
    windows.hold_open(monkeypatch, book)
    assert f"{book} is open in another program" in run("pack", VIEW, "--out", book).stderr
    assert files_in(tmp_path) == {"board.xlsx": b"last month's"}


def test_exports_have_the_access_of_the_folder_that_they_are_put_in(tmp_path, monkeypatch):
    """On Windows a file keeps the access list of the folder in which it was made."""
    made_in, replace = set(), os.replace
    monkeypatch.setattr(os, "replace", lambda a, b: (made_in.add(a.parent), replace(a, b)))
    umask = os.umask(0o002)
    try:
        run("run", VIEW, "--out", tmp_path)
        run("pack", VIEW, "--out", tmp_path / "board.xlsx")
    finally:
        os.umask(umask)
    assert made_in == {tmp_path}
    assert (tmp_path / "board.xlsx").exists()
    assert {file.stat().st_mode & 0o777 for file in tmp_path.iterdir()} == {0o664}


def test_a_folder_that_cannot_be_written_is_named_at_once(tmp_path, monkeypatch):
    windows.deny_writing(monkeypatch, tmp_path)
    assert f"{tmp_path} cannot be written" in run("run", VIEW, "--out", tmp_path).stderr


def test_a_read_only_library_runs_jobs_and_can_be_backed_up(home, tmp_path, monkeypatch):
    store.current().add_series([monthly("kept", [1, 2])], "first.csv")
    store.current().cache("jobs")
    before = files_in(home)
    windows.deny_writing(monkeypatch, home)
    assert jobs.run("read-only", lambda _: "done", "Working") == "done"
    assert "Backed up 1 series" in run("backup", tmp_path / "all.zip").stdout
    download = create_app().server.test_client().post("/library/backup").data
    for archive in (tmp_path / "all.zip", io.BytesIO(download)):
        with zipfile.ZipFile(archive) as zipped:
            held = {name: zipped.read(name) for name in zipped.namelist()}
        assert held == {name: x for name, x in before.items() if not name.startswith("spare")}
    assert "read-only" in run("restore", tmp_path / "all.zip", "--replace").stderr
    assert files_in(home) == before


def test_a_second_server_cannot_take_a_port_that_is_in_use(home, monkeypatch):
    windows.share_ports(monkeypatch)
    second = []

    def while_it_runs(first):
        if not second:
            second.append(None)
            second.append(run("serve", "--no-browser", "--port", first.effective_port))
            with socket.socket() as other, pytest.raises(OSError, match="in use"):
                other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                other.bind(first.socket.getsockname())
        first.task_dispatcher.shutdown()
        first.close()

    monkeypatch.setattr(BaseWSGIServer, "run", while_it_runs)
    monkeypatch.setattr("dashboard.cli.serve._warm_up", lambda: None)
    assert run("serve", "--no-browser", "--port", 0).exit_code == 0
    assert "it is in use. Choose another with --port" in second[1].stderr


def as_excel_reads(file):
    content = file.read_bytes()
    marked = content.startswith(b"\xef\xbb\xbf")
    return content.decode("utf-8-sig" if marked else "cp1252", errors="replace")


def test_tables_stay_plain_for_scripts_and_can_be_marked_for_excel(tmp_path):
    lenders = ["Crédit × Sud", "恒生", "C", "D", "E", "F"]
    rows = [
        (f"2024-0{month}", name, 3 + n / 7) for month in (1, 2) for n, name in enumerate(lenders)
    ]
    pd.DataFrame(rows, columns=["date", "lender", "rate"]).to_csv(tmp_path / "p.csv", index=False)
    (view := tmp_path / "v.toml").write_text('page = "dispersion"\n[panel]\nfile = "p.csv"\n')
    plain = run("run", view, "--out", tmp_path / "plain")
    marked = run("run", view, "--out", tmp_path / "marked", "--excel")
    assert "--excel" not in marked.stderr
    with (tmp_path / "plain" / "fan.csv").open(encoding="utf-8") as file:
        assert next(csv.reader(file))[0] == "period"
    garbled = []
    for file in (tmp_path / "plain").glob("*.csv"):
        assert as_excel_reads(tmp_path / "marked" / file.name) == file.read_text(encoding="utf-8")
        garbled += [file.name] * (as_excel_reads(file) != file.read_text(encoding="utf-8"))
    (note,) = (line for line in plain.stderr.splitlines() if "--excel" in line)
    assert garbled and set(re.findall(r"\w+\.csv", note)) == set(garbled)
