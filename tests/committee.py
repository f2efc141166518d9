"""A committee's monthly routine on made-up rates, whose residual can be worked out by hand.

There are no losses and no capital charge, so residual = rate − reference rate − spread.
"""

from click.testing import CliRunner

from dashboard.cli import main
from dashboard.export.briefing import Briefing, Pin
from dashboard.export.editions.archive import save_edition
from dashboard.export.editions.freezing import edition_of
from dashboard.library import store
from dashboard.library.view_saving import save_view
from dashboard.library.views import parse_view
from dashboard.pages.main_settings import main_settings

MAY = {"2026-03": (5.00, 3.50), "2026-04": (5.10, 3.50), "2026-05": (5.15, 3.50)}
"""By month, the lending rate and the reference rate. With a spread of 1, 65 bp are to spare."""
REVISED = MAY | {"2026-05": (4.95, 3.50)}
"""45 bp to spare."""
JUNE = REVISED | {"2026-06": (4.86, 4.00)}
"""14 bp short."""

VIEW = """page = "decomposition"
title = "Made-up mortgage"
economy = "Ruritania"
synthetic = true
confirmed = ["ltv", "recovery", "pd_scale", "capital_ratio", "risk_weight"]
[series]
rate = "mortgage"
reference_rate = "reference"
credit_spread = "1"
arrears = "0"
[settings]
cost_of_capital = 0
fixed_years = 0
reference_years = 0
"""
NAME = "my-decomposition-1"
PIN = Pin(page="decomposition", view=NAME, card="components")


def run(*arguments):
    return CliRunner().invoke(main, [str(x) for x in arguments])


def rates_file(folder, rates, name="rates.csv"):
    rows = "".join(f"{month},{rate},{reference}\n" for month, (rate, reference) in rates.items())
    (folder / name).write_text(f"date,mortgage,reference\n{rows}")
    return folder / name


def add_rates(folder, rates):
    added = run("add", rates_file(folder, rates))
    assert added.exit_code == 0, added.output


def start(folder):
    """May's data and the view, in the library."""
    add_rates(folder, MAY)
    save_view(parse_view(VIEW), "Made-up mortgage")


def save_briefing(*pins, title="Committee"):
    briefing = Briefing(title=title, pins=list(pins or [PIN]))
    store.current().save_document("briefings", title, briefing.to_toml())
    return briefing


def freeze(*pins, title="Committee"):
    return save_edition(edition_of(save_briefing(*pins, title=title), main_settings))
