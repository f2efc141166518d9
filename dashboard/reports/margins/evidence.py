"""What the scenario rests on: the models, and the paper's results beside ours."""

from functools import cache

import pandas as pd

from dashboard.library.published import hkma
from dashboard.reports.margins.market import Market, net_margins, published_market
from dashboard.reports.margins.settings import LABELS, Settings
from dashboard.reports.model import Card, Table
from dashboard.reports.wording import bp, figure

BOOKS = {"new": "New loans", "portfolio": "Whole book"}
SOURCES = {"hibor": "HIBOR", "time_deposits": "Time deposits", "deposit_mix": "Deposit mix"}
_TERMS = {
    "constant": "Constant",
    "adjustment": "Speed of adjustment",
    "long_run": "Long-run pass-through",
    "libor": "Change in LIBOR",
    "premium": "Change in the premium",
    "crisis": "Crisis dummy",
}


def models_table(market: Market) -> pd.DataFrame:
    rows = [
        (role, term, estimate, model.std_errors[term])
        for role, model in market.models.items()
        for term, estimate in model.estimates.items()
    ]
    return pd.DataFrame(rows, columns=["model", "term", "estimate", "std_error"])


def models_card(market: Market, subtitle: str) -> Card:
    table = models_table(market)
    table["model"] = table["model"].map(LABELS)
    table["term"] = [_TERMS.get(term, f"Own change, lag {term[3:]}") for term in table["term"]]
    long_run = bp(100 * market.models["lending_rate"].estimates["long_run"], signed=True)
    labels = {
        "model": "Rate",
        "term": "Term",
        "estimate": "Estimate",
        "std_error": "Standard error",
    }
    return Card(
        "models",
        f"In the long run, 100 bp more on HIBOR moves the best lending rate by {long_run}",
        subtitle,
        table=Table(table, labels, 3),
    )


def published_net_bp(settings: Settings, target_bp: float) -> dict[tuple[str, str], float]:
    """The paper's net margins, if these settings are one of its three scenarios."""
    targets, paper = list(hkma()["premium_bp"].values()), Settings()
    ignored = {"premium_target_bp", "lags", "crisis"}
    same = settings.model_dump(exclude=ignored) == paper.model_dump(exclude=ignored)
    if not same or target_bp not in targets:
        return {}
    return {
        (book, funding): values[targets.index(target_bp)]
        for book, sources in hkma()["net_bp"].items()
        for funding, values in sources.items()
    }


@cache
def comparison_card() -> Card:
    paper, columns = Settings(), {}
    for position, target in enumerate(hkma()["premium_bp"].values()):
        paths = published_market().paths(paper.libor_change_bp, target, paper.months)
        pairs = {
            f"{LABELS[role]}, change": (x[position], 100 * (paths[role].iloc[-1] - paths[role][0]))
            for role, x in hkma()["changes_bp"].items()
        }
        printed = published_net_bp(paper, target)
        for (book, funding), margin in net_margins(paths, paper).items():
            pairs[f"{BOOKS[book]}: {SOURCES[funding]}"] = (printed[book, funding], margin.iloc[-1])
        for side, kind in enumerate(("published", "recomputed")):
            heading = f"Premium {figure(target, signed=True)}: {kind}"
            columns[heading] = {name: float(pair[side]) for name, pair in pairs.items()}
    table = pd.DataFrame(columns)
    miss = abs(table.to_numpy()[:, ::2] - table.to_numpy()[:, 1::2]).max()
    return Card(
        "published",
        f"Recomputed from the printed coefficients, the HKMA's results differ by up to {bp(miss)}",
        "Basis points after 12 months with LIBOR up 120 bp: changes in rates, then net margins",
        table=Table(table.rename_axis("Result").reset_index(), decimals=0),
        note="The paper rounds its coefficients to two decimals, so its tables cannot be "
        "recomputed exactly. No input has been adjusted to close the gap.",
    )
