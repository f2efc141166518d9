import hashlib
import json
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.dataset import Dataset
from dashboard.library.series import Series
from dashboard.library.store import backup, observations
from dashboard.library.view_registry import find_view
from tests.library.holdings import files_in, monthly, values_of

VERSION_1 = Path(__file__).parent / "library-version-1"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_library_that_the_cache_creates_is_private(home):
    assert store.current().cache("jobs").is_dir()
    assert home.stat().st_mode & 0o077 == 0


def test_reading_creates_nothing(home):
    library = store.current()
    library.recover()
    assert (library.catalogue().items, library.documents("views")) == ({}, {})
    assert not home.exists()


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=9))
def test_values_come_back_to_the_last_bit(tmp_path_factory, values):
    file = tmp_path_factory.mktemp("pack") / "object"
    file.write_bytes(observations.pack([monthly("a", [7]).values, monthly("b", values).values]))
    assert observations.unpack(file, 1).tolist() == values


def test_a_new_release_keeps_the_old_one_and_says_what_it_revised(home):
    library = store.current()
    library.add_series([monthly("gdp", [1, 2, 3])], "spring.csv")
    [same] = library.add_series([monthly("GDP", [1, 2, 3])], "again.csv")
    [newer] = library.add_series([monthly("gdp", [2.5, 3, 4, 5], "2020-02")], "summer.csv")
    assert same.outcome == "unchanged"
    assert newer.outcome == "new release (values: 1 revised, 2 new, 1 no longer given)"
    assert values_of("gdp") == [2.5, 3, 4, 5]
    with library.editing() as edit:
        edit.revert("gdp", 1)
    assert values_of("gdp") == [1, 2, 3]
    assert len(library.find("gdp")[1].releases) == 3


def test_a_list_of_changes_keeps_its_stops(home):
    days = pd.to_datetime(["2021-01-01", "2021-03-01"])
    stop = (pd.Timestamp("2021-02-01"),)
    series = Series(pd.Series([1.0, 3], days), "changes", "cap", stops=stop)
    store.current().add_series([series], "caps.csv")
    assert values_of("cap") == [1, pytest.approx(float("nan"), nan_ok=True), 3]


def test_a_renamed_series_still_answers_and_still_gets_releases(home):
    library = store.current()
    library.add_series([monthly("IUDBEDR", [1]), monthly("other", [9])], "a.csv")
    with library.editing() as edit:
        edit.rename("IUDBEDR", "Bank Rate")
    library.add_series([monthly("IUDBEDR", [1, 2])], "b.csv")
    assert values_of("IUDBEDR") == values_of("`Bank Rate`") == [1, 2]
    with pytest.raises(InputError, match="taken by 'Bank Rate'"), library.editing() as edit:
        edit.rename("other", "iudbedr")


def test_deleting_can_be_undone_until_the_bin_is_erased(home):
    library = store.current()
    library.add_series([monthly("a", [1.25])], "a.csv")
    with library.editing() as edit:
        ticket = edit.delete(["a"])
    with pytest.raises(InputError, match="was deleted"):
        values_of("a")
    with library.editing() as edit:
        edit.undelete(ticket)
    assert values_of("a") == [1.25]
    with library.editing() as edit:
        edit.purge(edit.delete(["a"]))
    assert not any(b"1.25" in content for content in files_in(home).values())


def test_a_change_is_whole_or_nothing(home):
    library = store.current()
    library.add_series([monthly("a", [1])], "a.csv")
    before = files_in(home)
    with pytest.raises(InputError, match="two series called 'c'"), library.editing() as edit:
        edit.add_series([monthly("b", [2])], "b.csv")
        edit.add_series([monthly("c", [3]), monthly("c", [4])], "c.csv")
    assert files_in(home) == before


def test_the_record_says_who_and_when(home):
    start = pd.Timestamp.now("UTC").floor("s")
    token = store.actor.set("analyst-1")
    store.current().save_document("views", "mine", "text")
    store.actor.reset(token)
    store.current().delete_document("views", "mine")
    saved, deleted = store.current().catalogue().changes
    assert (saved.by, saved.what) == ("analyst-1", "Saved the view 'mine'")
    assert (deleted.by, deleted.what) == (store.actor.get(), "Deleted the view 'mine'")
    assert start <= saved.at <= deleted.at <= pd.Timestamp.now("UTC")


def test_no_name_becomes_a_path(home):
    names = ["../../outside", "..\\outside", "/outside", "C:\\outside", "CON", "a" * 300]
    for name in names:
        store.current().save_document("views", name, name)
        store.current().add_series([monthly(name, [1])], name)
    assert store.current().documents("views") == {name: name for name in names}
    assert list(home.parent.iterdir()) == [home]
    assert {len(Path(file).name) for file in files_in(home) if "objects" in file} == {64}


def test_workers_writing_at_once_lose_nothing(home):
    script = (
        "import sys; from dashboard.library import store\n"
        "for n in range(12): store.current().save_document('views', f'{sys.argv[1]}{n}', str(n))"
    )
    workers = [subprocess.Popen([sys.executable, "-c", script, name]) for name in "ab"]
    while any(worker.poll() is None for worker in workers):
        assert all(name[1:] == text for name, text in store.current().documents("views").items())
        time.sleep(0.002)  # Spinning would take a core from the writers.
    assert [worker.returncode for worker in workers] == [0, 0]
    assert len(store.current().documents("views")) == 24
    assert store.current().disk.incidents() == {}


def test_a_first_change_in_mid_read_is_not_taken_for_damage(home):
    library = store.current()

    def overtaken(disk):
        monkeypatch.undo()
        library.save_document("views", "first", "text")
        return disk.is_new()

    monkeypatch = pytest.MonkeyPatch()
    monkeypatch.setattr(type(library.disk), "is_new", overtaken)
    assert library.documents("views") == {"first": "text"}


def test_a_newer_library_is_refused_untouched(home, tmp_path):
    library = store.current()
    library.add_series([monthly("a", [1])], "a.csv")
    backup.back_up(library, tmp_path / "old.zip")
    (home / "catalogue.json").write_text(json.dumps({"format": 2, "anything": []}))
    before = files_in(home)
    for attempt in (
        library.catalogue,
        library.recover,
        lambda: library.save_document("views", "v", ""),
        lambda: backup.restore(library, tmp_path / "old.zip", replace=True),
    ):
        with pytest.raises(InputError, match="format 2, from a newer Spreadscope"):
            attempt()
    assert files_in(home) == before
    assert find_view("stress-aggregate").page == "stress"


def test_a_version_1_library_still_opens(home):
    shutil.copytree(VERSION_1, home)
    library = store.current()
    assert library.check() == []
    assert values_of("`Lending rate`") == values_of("rate") == [4.5, 4.8, 5]
    first = library.find("rate")[1].releases[0]
    assert library.values("rate", first.object, first.key).tolist() == [4.5, 4.75]
    view = find_view("my-dispersion-1")
    assert Dataset(view).open(view.panel["file"]).sheet.column("Bank").nunique() == 2
    assert [old.description for old in library.catalogue().bin.values()] == ["'arrears'"]
    assert library.disk.incidents() == {}


def test_a_back_up_restores_everything(home, tmp_path, monkeypatch):
    shutil.copytree(VERSION_1, home)
    original, _ = backup.back_up(store.current(), tmp_path / "all.zip")
    monkeypatch.setenv("SPREADSCOPE_HOME", str(tmp_path / "elsewhere"))
    backup.restore(store.current(), tmp_path / "all.zip")
    restored = store.current().catalogue()
    assert (restored.items, restored.bin) == (original.items, original.bin)
    assert restored.changes[:-1] == original.changes
    assert files_in(tmp_path / "elsewhere" / "objects") == files_in(home / "objects")


def test_a_restore_replaces_only_when_told_and_can_be_undone(home, tmp_path):
    library = store.current()
    library.add_series([monthly("a", [1])], "a.csv")
    backup.back_up(library, tmp_path / "a.zip")
    library.add_series([monthly("b", [2])], "b.csv")
    with pytest.raises(InputError, match="already holds 2 series"):
        backup.restore(library, tmp_path / "a.zip")
    _, aside = backup.restore(library, tmp_path / "a.zip", replace=True)
    assert list(library.catalogue().items) == ["a"]
    assert any("'b'" in change.what for change in library.catalogue().changes)
    backup.restore(library, Path(aside), replace=True)
    assert values_of("b") == [2]


@pytest.mark.parametrize("damage", ["cut short", "altered", "object missing", "path as object"])
def test_a_bad_back_up_changes_nothing(home, tmp_path, damage):
    library = store.current()
    library.add_series([monthly("a", [1])], "a.csv")
    backup.back_up(library, good := tmp_path / "good.zip")
    with zipfile.ZipFile(good) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    stored = list(members)[1]
    if damage == "path as object":
        whole = json.loads(members["catalogue.json"])
        whole["contents"]["items"]["a"]["releases"][0]["object"] = "../../outside"
        compact = json.dumps(whole["contents"], separators=(",", ":")).encode()
        whole["sha256"] = hashlib.sha256(compact).hexdigest()
        members |= {"catalogue.json": json.dumps(whole), "objects/../../outside": "x"}
    members[stored] += b"0" * (damage == "altered")
    with zipfile.ZipFile(bad := tmp_path / "bad.zip", "w") as zipped:
        for name, content in members.items():
            if (name, damage) != (stored, "object missing"):
                zipped.writestr(name, content)
    if damage == "cut short":
        bad.write_bytes(good.read_bytes()[:-30])
    before = files_in(tmp_path)
    with pytest.raises(InputError, match=r"bad\.zip is damaged"):
        backup.restore(library, bad, replace=True)
    assert files_in(tmp_path) == before
