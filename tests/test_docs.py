"""The manual's examples run, its links lead somewhere, and its generated page is current."""

import importlib
import pkgutil
import re

import pytest

from dashboard import compute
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


def test_the_python_page_lists_what_each_package_exports():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    models = pkgutil.iter_modules(compute.__path__, "dashboard.compute.")
    for package in ["dashboard", *(x.name for x in models if x.ispkg)]:
        (row,) = (x for x in text.splitlines() if x.startswith(f"| `{package}` |"))
        listed = re.findall(r"`(\w+)`", row.split("|")[-2])
        assert sorted(listed) == sorted(importlib.import_module(package).__all__)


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
