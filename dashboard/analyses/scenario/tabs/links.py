"""The assumptions that join the models, and where to find each step on its own page."""

import pandas as pd

from dashboard.analyses.scenario.models import page_title
from dashboard.analyses.scenario.settings import Settings
from dashboard.analyses.scenario.study import Chain
from dashboard.reports.model import Card, KeyFigure, Section, Table
from dashboard.reports.wording import bp, counted, format_number


def _links(chain: Chain) -> dict[str, tuple[float, str]]:
    """Each link's setting, its strength, and what it passes on in this scenario."""
    s, passed, shocks = chain.settings, chain.passed, chain.shocks
    scale, premium = chain.write_off_scale or 0, shocks.premium_shift_bp * s.premium_link / 100
    first = chain.economy.study.called() if chain.economy else "write-offs"
    return {
        "pd_link": (s.pd_link, f"Default probabilities ×{format_number(passed.pd_multiplier, 2)}"),
        "policy_link": (
            s.policy_link,
            f"Market rates {bp(chain.anchor_path_bp.mean(), signed=True)} on average",
        ),
        "premium_link": (
            s.premium_link,
            f"New funds {bp(premium, signed=True)} in the end",
        ),
        "spread_link": (s.spread_link, f"New funds {bp(passed.spread_bp, signed=True)}"),
        "tracking_link": (
            s.tracking_link,
            f"New loans' rates {bp(passed.tracked_bp, signed=True)}",
        ),
        "wholesale_share": (
            chain.wholesale_share,
            f"Existing loans' funding {bp(chain.spread_cost_bp[-1], signed=True)} at the horizon",
        ),
        "write_off_scale": (100 * scale, f"Credit losses of {scale:g} × {first}"),
    }


def links_table(chain: Chain) -> pd.DataFrame:
    rows = [(name, *link) for name, link in _links(chain).items()]
    return pd.DataFrame(rows, columns=["link", "strength", "passes_on"])


def links_file(chain: Chain) -> pd.DataFrame:
    """With ASCII signs in its sentences, which Excel would otherwise garble."""
    table = links_table(chain)
    return table.assign(passes_on=table["passes_on"].str.translate(str.maketrans("×−", "x-")))


def steps_table(chain: Chain) -> pd.DataFrame:
    rows = [
        (page, model.title, model.address(chain.changes(page)))
        for page, model in chain.models.present.items()
        if page not in chain.problems
    ]
    return pd.DataFrame(rows, columns=["page", "view", "address"])


def section(chain: Chain) -> Section:
    table, steps = links_table(chain), steps_table(chain)
    off = int((table["strength"] == 0).sum())
    table["link"] = [Settings.controls()[name].label for name in table["link"]]
    pages = steps["page"].tolist()
    steps["page"] = [page_title(page) for page in pages]
    cards = [
        Card(
            "links",
            f"{len(table)} assumptions of ours join the models, and "
            + (f"{counted(off, 'is', 'are')} switched off" if off else "all are switched on"),
            f"No paper has tested them. {chain.shocks.name}",
            table=Table(
                table, {"link": "Link", "strength": "Strength, %", "passes_on": "Passes on"}, 0
            ),
            advice="A strength of 0 switches a link off.",
            figure=KeyFigure(f"{off} of {len(table)}", "links switched off"),
        ),
        Card(
            "steps",
            f"The scenario runs through {counted(len(steps), 'view')}",
            "Each step is that view on its own page, with the scenario as its settings",
            table=Table(
                steps[["page", "view"]],
                {"page": "Page", "view": "View"},
                row_keys=pages,
            ),
            advice="Click a row to open that step.",
            figure=KeyFigure(counted(len(steps), "view"), "views that the scenario runs through"),
        ),
    ]
    return Section(cards if len(steps) else cards[:1])
