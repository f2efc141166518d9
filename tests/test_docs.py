"""The manual's examples run, its links lead somewhere, and its generated page is current."""

import re

import pytest

from tests.outside import ROOT
from tests.regenerate import page

PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(example, {})
    *_, series, loss = capsys.readouterr().out.splitlines()
    assert series == "Rate monthly 5.0"
    assert float(loss) == pytest.approx(1 - 65 / 75)


def test_links_lead_to_files():
    links = [
        (file, target)
        for file in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", file.read_text(encoding="utf-8"))
    ]
    assert len(links) > 20
    assert [(file.name, x) for file, x in links if not (file.parent / x).exists()] == []


def test_the_settings_page_is_current():
    written = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    assert written == page("settings"), "run `make settings`"
