"""The installed package, away from the checkout."""

import json
import subprocess
import sys
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from dashboard.reports.registry import PAGES
from tests.browser.driver import serving
from tests.outside import ROOT


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_serves_pages_with_their_styles(origin, tmp_path, visit):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    alone = ["--no-deps", "--no-build-isolation", "--no-index"]
    if origin == "wheel":
        subprocess.run([*pip, "wheel", *alone, "--wheel-dir", tmp_path, ROOT], check=True)
        package = next(tmp_path.glob("*.whl"))
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy of the source is not a git checkout")
    site = tmp_path / "site"
    subprocess.run([*pip, "install", *alone, "--target", site, package], check=True)
    assert (site / "dashboard" / "_assets").is_dir()

    # `python -m` looks in the working folder first, so this runs the installed copy.
    with serving(cwd=site) as url:
        assert b".menu" in urlopen(f"{url}assets/00-shell.css").read()
        for page in PAGES.keys() - {"loans", "scenario", "banks"}:  # those would start a job
            assert json.load(urlopen(f"{url}screen/{page}"))["regions"]["cards"]
        if origin == "wheel":
            tab = visit(url)
            tab.open("margins")
            expect(tab.page.locator(".menu")).to_have_css("background-color", "rgb(18, 41, 75)")
            tab.page.get_by_role("button", name="Method").first.click()
            expect(tab.page.locator(".method h1")).to_be_visible()
