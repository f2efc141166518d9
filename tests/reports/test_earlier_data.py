import re
import shutil
from datetime import timedelta
from pathlib import Path

import pandas as pd
import pytest

from dashboard import InputError, analyse
from dashboard.callbacks.screen import screen
from dashboard.editor.pending_uploads import uploaded_view
from dashboard.export.provenance import provenance
from dashboard.library import store
from dashboard.library.view_saving import save_view
from dashboard.library.views import parse_view
from dashboard.pages.serial import to_json
from tests.committee import JUNE, MAY, NAME, REVISED, VIEW, add_rates, rates_file, run, start


def hash_of(view, query=None):
    return provenance(analyse(view, query)).data_hash


def residual(query=None, view=NAME):
    return analyse(view, query).section().key_figures[-1].value


def a_month_passes():
    """All that the library holds was added thirty days earlier."""
    disk = store.current().disk

    def earlier(item):
        releases = (x.model_copy(update={"at": x.at - timedelta(30)}) for x in item.releases)
        return item.model_copy(update={"releases": tuple(releases)})

    catalogue = disk.catalogue()
    items = {name: earlier(item) for name, item in catalogue.items.items()}
    disk.commit(catalogue.model_copy(update={"items": items}))


@pytest.fixture
def may(home, tmp_path):
    start(tmp_path)
    return hash_of(NAME)


@pytest.mark.parametrize("pause", [a_month_passes, lambda: None], ids=["months", "seconds"])
def test_each_earlier_hash_gives_its_own_figures_and_changes_nothing(may, tmp_path, pause):
    pause()
    add_rates(tmp_path, REVISED)
    revised = hash_of(NAME)
    pause()
    add_rates(tmp_path, JUNE)
    before = store.current().catalogue()

    assert [residual({"data": x}) for x in (may, revised, "")] == ["65 bp", "45 bp", "−14 bp"]
    result = run("run", NAME, "--data", may.upper(), "--out", tmp_path / "out")
    assert "65 bp to spare" in result.stdout
    assert "as it stood" in result.stderr
    table = pd.read_csv(tmp_path / "out" / "decomposition.csv")
    assert table["residual"].round(6).tolist() == [0.5, 0.6, 0.65]
    assert f"# Data hash: {may}" in (tmp_path / "out" / "about.txt").read_text()
    assert store.current().catalogue() == before
    assert "as it stood" not in run("run", NAME, "--data", hash_of(NAME)).stderr


def test_a_url_opens_earlier_data_and_can_hold_it_beside_todays(may, tmp_path):
    add_rates(tmp_path, JUNE)
    shown = screen("decomposition", {"view": NAME, "data": may, "tab": "sensitivity"})
    assert (shown["origin"]["data_hash"], shown["query"]["data"]) == (may, may)
    assert b"Use the latest data" in to_json(shown["regions"]["warnings"])

    def compared(query):
        return analyse(NAME, {"hold": NAME} | query).section().key_figures[-1].comparison

    assert compared({"hold.data": may}) == "Held: 65 bp (−79 bp)"
    assert compared({"data": may}) == "Held: −14 bp (+79 bp)"


def test_data_in_the_bin_is_found_and_erased_data_is_not(may, tmp_path):
    with store.current().editing() as edit:
        ticket = edit.delete(["mortgage", "reference"])
    add_rates(tmp_path, JUNE)
    assert residual({"data": may}) == "65 bp"
    with store.current().editing() as edit:
        edit.purge(ticket)
    with pytest.raises(InputError, match="may have been erased"):
        residual({"data": may})


def test_another_views_hash_serves_where_it_leaves_no_doubt(may, tmp_path):
    dearer = VIEW.replace('"reference"', '"3"')
    other = save_view(parse_view(dearer), "Other")
    mortgage_only = hash_of(other)
    a_month_passes()
    add_rates(tmp_path, {month: (rate, 3.6) for month, (rate, _) in MAY.items()})
    a_month_passes()
    add_rates(tmp_path, JUNE)
    assert residual({"data": may}, other) == "115 bp"
    with pytest.raises(InputError, match=f"another view's.*{may}"):
        residual({"data": mortgage_only})


@pytest.mark.parametrize(
    ("text", "cause"), [("june", "not a data hash"), ("", "not a data hash"), ("0" * 12, "never")]
)
def test_a_bad_hash_is_refused_and_nothing_is_written(may, tmp_path, text, cause):
    result = run("run", NAME, "--data", text, "--out", tmp_path / "out")
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_recorded_view_says_when_its_data_is_another(may, tmp_path):
    run("run", NAME, "--out", tmp_path / "out")
    recorded = tmp_path / "out" / "about.txt"
    uploaded = uploaded_view(parse_view(recorded.read_text()))
    name = save_view(uploaded, "Recorded", recorded_data=uploaded.recorded_data)
    assert "recorded" not in run("run", recorded).stderr
    add_rates(tmp_path, JUNE)
    for view in (recorded, name):
        assert re.search(f"recorded with data {may}.*--data {may}", run("run", view).stderr)
    again = run("run", recorded, "--data", may)
    assert "65 bp to spare" in again.stdout
    assert "recorded with" not in again.stderr


def test_a_recorded_view_of_an_edited_file_says_so(home, tmp_path):
    rates_file(tmp_path, MAY)
    (tmp_path / "view.toml").write_text(f'files = ["rates.csv"]\n{VIEW}')
    may = hash_of(tmp_path / "view.toml")
    run("run", tmp_path / "view.toml", "--out", tmp_path)
    rates_file(tmp_path, JUNE)
    assert "does not have the recorded data" in run("run", tmp_path / "about.txt").stderr
    assert "files of its own" in run("run", tmp_path / "about.txt", "--data", may).stderr


def test_a_hash_from_the_first_release_is_found_in_its_library(home):
    """The hash is what version 0.1.0 gives this view when the library holds spring.csv alone."""
    shutil.copytree(Path(__file__).parents[1] / "library" / "library-version-1", home)
    view = parse_view(VIEW.replace('"mortgage"', '"rate"').replace('"reference"', '"0"'))
    assert analyse(view).as_of == "Mar 2020"
    then = analyse(view, {"data": "349f74cc3aa4"})
    assert then.section().cards
    assert then.as_of == "Feb 2020"
