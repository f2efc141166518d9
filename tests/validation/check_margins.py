"""The margins page beside the HKMA's (2005) results, from its coefficients and public data."""

import tempfile
from pathlib import Path

from dashboard.analyses.margins.tabs import paper
from dashboard.library.published import hkma
from dashboard.reports.analysis import analyse
from tests.hong_kong import write_view
from tests.outside import SHARED

TERMS = {
    "long_run": "long run",
    "adjustment": "adjustment",
    "libor": "short run, LIBOR",
    "premium": "short run, premium",
}


def markdown(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def recomputed():
    for card in paper.section().cards:
        frame = card.table.frame
        rows = [[name, *(f"{x:.0f}" for x in values)] for name, *values in frame.to_numpy()]
        yield f"{card.title}. {card.subtitle}. {card.note}"
        yield markdown(list(frame), rows)


def estimated():
    with tempfile.TemporaryDirectory() as folder:
        view = write_view(SHARED, Path(folder))
        samples = {
            "1997 to Jan 2005": {"end": "2005-01"},
            "The same, in two steps": {"end": "2005-01", "method": "two_step"},
            "2019 onwards": {"start": "2019-01"},
        }
        runs = [analyse(view, query | {"lags": "1"}) for query in samples.values()]
        models = [run.table("models").set_index(["model", "term"])["estimate"] for run in runs]
        phases = [run.table("phases").iloc[0] for run in runs]
    rows = [
        [
            f"{role.replace('_', ' ').capitalize()}: {name}",
            hkma()["models"][role][term][0],
            *(f"{x[role, term]:.2f}" for x in models),
        ]
        for role in ("lending_rate", "time_deposit_rate")
        for term, name in TERMS.items()
    ] + [
        [f"Spread over HIBOR in {phase}, bp", printed, *(f"{x[f'{phase}_bp']:.0f}" for x in phases)]
        for phase, printed in hkma()["spread_bp"].items()
    ]
    yield (
        "Estimated from public files, with one lag. They start in 1997, where the paper's data "
        "start in 1989, and give the three-month deposit rate where it has an average."
    )
    yield markdown(["", "Published, 1989 to Jan 2005", *samples], rows)


def run() -> str:
    parts = ["## HIBOR–LIBOR margins", *recomputed()]
    return "\n\n".join([*parts, *(estimated() if (SHARED / "real").is_dir() else ())])


if __name__ == "__main__":
    print(run())
