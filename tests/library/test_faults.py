"""Kills, full disks and damaged files: it starts again, says so, and keeps what it confirmed."""

import errno
import io
import os
import re
import shutil
import signal
import subprocess
import sys
from itertools import count

import pytest

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.intake import uploads
from dashboard.library.store import backup
from tests import servers
from tests.cases import run
from tests.library.holdings import files_in, monthly, values_of
from tests.replay import replaying

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")


@pytest.fixture
def library(home):
    library = store.current()
    library.add_series([monthly("kept", [1, 2])], "first.csv")
    library.save_document("views", "view", "before")
    return library


def change(library):
    with library.editing() as edit:
        edit.add_series([monthly("kept", [1, 2, 3]), monthly("new", [4])], "second.csv")
        edit.save_document("views", "view", "after")


def state(library):
    return values_of("kept"), list(library.catalogue().items), library.document("views", "view")


BEFORE, AFTER = ([1, 2], ["kept"], "before"), ([1, 2, 3], ["kept", "new"], "after")


def at_step(step, patch, happen):
    """Makes something happen at the nth flush or rename from now."""
    steps = count(1)

    def watched(real):
        def call(*arguments):
            if next(steps) == step:
                happen()
            return real(*arguments)

        return call

    for name in ("fsync", "replace"):
        patch.setattr(os, name, watched(getattr(os, name)))


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_every_step_of_a_write(library, tmp_path, monkeypatch):
    outcomes = []
    for step in count(1):
        copy = shutil.copytree(library.folder, tmp_path / f"step-{step}")
        monkeypatch.setenv("SPREADSCOPE_HOME", str(copy))
        if not (child := os.fork()):
            try:
                at_step(step, monkeypatch, lambda: os.kill(os.getpid(), signal.SIGKILL))
                change(store.current())
            finally:
                os._exit(0)
        killed = os.WIFSIGNALED(os.waitpid(child, 0)[1])
        survivor = store.current()
        survivor.recover()
        outcomes.append(state(survivor))
        assert survivor.check() == []
        assert not list(copy.rglob("*.partial"))
        if outcomes[-1] == BEFORE:
            assert "was interrupted" in "".join(survivor.disk.incidents().values())
            change(survivor)
        assert state(survivor) == AFTER
        if not killed:
            break
    # Everything turns on one rename, and only a flush of the folder follows it.
    assert outcomes == [BEFORE] * (len(outcomes) - 2) + [AFTER] * 2
    assert len(outcomes) > 12


def test_a_full_disk_at_every_step_of_a_write(library, tmp_path, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    refused = 0
    for step in range(1, 19):
        copy = shutil.copytree(library.folder, tmp_path / f"step-{step}")
        monkeypatch.setenv("SPREADSCOPE_HOME", str(copy))
        with monkeypatch.context() as patch:
            at_step(step, patch, full)
            try:
                change(store.current())
                expected = AFTER
            except InputError as error:
                assert "The disk is full. Nothing in the library was changed." in str(error)
                expected, refused = BEFORE, refused + 1
        assert state(store.current()) == expected
        assert not list(copy.rglob("*.partial"))
    assert refused >= 12
    assert expected == AFTER, "the steps ran out before the write did"


@posix
def test_a_disk_that_really_refuses_more(library, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    file = tmp_path / "large.csv"
    file.write_text("year,x\n" + "".join(f"{year},{year / 7}\n" for year in range(1700, 2100)))
    before = files_in(library.folder)
    command = [sys.executable, "-B", "-m", "dashboard", "add", str(file)]
    result = subprocess.run(command, preexec_fn=limit, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (1, "")
    assert "The disk is full. Nothing in the library was changed." in result.stderr
    assert files_in(library.folder) == before


@pytest.mark.parametrize("damage", ["altered", "emptied", "removed"])
def test_any_one_damaged_file_is_mended(library, tmp_path, monkeypatch, damage):
    whole = files_in(library.folder)
    assert len(whole) == 6
    for number, (name, content) in enumerate(whole.items()):
        copy = shutil.copytree(library.folder, tmp_path / str(number))
        monkeypatch.setenv("SPREADSCOPE_HOME", str(copy))
        # Still valid JSON or CSV, so that only a checksum can tell.
        altered = re.sub(rb"2\.0|before|first", b"9.9", content)
        (copy / name).write_bytes(altered if damage == "altered" else b"")
        if damage == "removed":
            (copy / name).unlink()
        assert state(store.current()) == BEFORE
        assert (copy / name).read_bytes() == content
        [said] = store.current().disk.incidents().values()
        assert "damaged or missing" in said and "nothing was lost" in said


def test_when_both_copies_are_lost_it_says_what_and_the_rest_works(library, tmp_path):
    digest = library.find("kept")[1].releases[0].object
    for copy in library.disk.copies("objects", digest):
        copy.write_text("key,date,value\n0,2020-01-01,99\n")
    with pytest.raises(InputError, match="Both stored copies of 'kept'"):
        values_of("kept")
    assert library.document("views", "view") == "before"
    assert "'kept'" in backup.back_up(library, tmp_path / "partial.zip")[1][0]
    backup.restore(library, tmp_path / "partial.zip", replace=True)
    library.add_series([monthly("kept", [1, 2])], "first.csv")
    assert values_of("kept") == [1, 2]


def test_an_incomplete_back_up_replaces_no_good_one_and_its_restore_says_so(library, tmp_path):
    nightly = tmp_path / "nightly.zip"
    run("backup", nightly)
    good = nightly.read_bytes()
    for copy in library.disk.copies("objects", library.find("kept")[1].releases[0].object):
        copy.write_text("junk")
    again = run("backup", nightly, "--overwrite")
    assert again.exit_code and "nightly.incomplete.zip was written" in again.stderr
    assert nightly.read_bytes() == good

    partial = run("restore", tmp_path / "nightly.incomplete.zip", "--replace")
    assert partial.exit_code and "'kept'" in partial.stderr
    assert any("'kept'" in said for said in library.disk.incidents().values())
    assert run("restore", nightly, "--replace").exit_code == 0
    assert values_of("kept") == [1, 2]


@posix
def test_in_a_folder_that_all_can_enter_only_the_owner_reads_the_data(home):
    home.mkdir(mode=0o755)
    store.current().add_series([monthly("kept", [1, 2])], "first.csv")
    uploads.begin("returns.csv", 2).append(io.BytesIO(b"12"), 0)
    backup.back_up(store.current(), home / "all.zip")
    files = [x for x in home.rglob("*") if x.is_file() and x.name != "lock"]
    assert len(files) == 7
    assert {x.stat().st_mode & 0o777 for x in files} == {0o600}


def test_a_forgotten_upload_goes_without_a_restart(home):
    os.utime(folder := uploads.begin("returns.csv", 2).folder, (0, 0))
    assert uploads.waiting() == [] and not folder.exists()


def test_a_ruined_catalogue_is_never_taken_for_an_empty_library(library, tmp_path):
    backup.back_up(library, tmp_path / "all.zip")
    for copy in library.disk.copies("catalogue.json"):
        copy.unlink()
    before = files_in(library.folder)
    with pytest.raises(InputError, match="restore a back-up"):
        change(library)
    assert files_in(library.folder) == before
    backup.restore(library, tmp_path / "all.zip")
    assert state(library) == BEFORE


@posix
def test_a_server_killed_in_an_upload_a_fetch_and_a_loan_job_says_so(library, monkeypatch):
    with replaying(monkeypatch) as service, servers.running("spreadscope") as server:
        user = servers.User(server.url)
        servers.confirm_some_work(user, service)
        confirmed = library.catalogue()
        servers.leave_work_unfinished(user, service)
        server.kill()
    with servers.running("spreadscope", server.port) as server:
        assert [check for check, held in servers.aftermath(server).items() if not held] == []
    assert library.catalogue() == confirmed and library.check() == []
    assert len(library.disk.incidents()) == 1
