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
        rows = [[x if isinstance(x, str) else f"{x:.0f}" for x in row] for row in frame.to_numpy()]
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


def coverage(real):
    with tempfile.TemporaryDirectory() as folder:
        runs = {"Synthetic demo, whose model is true": analyse("margins-estimated")}
        if real:
            view = write_view(SHARED, Path(folder))
            runs["Hong Kong, fitted on the latest regime"] = analyse(view)
            runs["Hong Kong, fitted on all months"] = analyse(view, {"regime": "all"})
        tests = {name: run.table("back_test") for name, run in runs.items()}
    rows = []
    for name, test in tests.items():
        for over, x in test.groupby("over", sort=False):
            shares = (f"{100 * held.mean():.0f}" for held in (x["held"], x["held"].tail(16)))
            rows.append([name, over.replace("_", " "), len(x), *shares])
    yield (
        "The back-test of the 90% band for the lending rate's spreads, 12 months ahead, from one "
        "origin a quarter. Where it held less often than 90%, the band is too narrow, and a "
        "chance of loss too near to 0 or 100%."
    )
    yield markdown(["Data", "Spread over", "Forecasts", "Held, %", "Of the last 16, %"], rows)


def run() -> str:
    real = (SHARED / "real").is_dir()
    parts = ["## HIBOR–LIBOR margins", *recomputed(), *(estimated() if real else ())]
    return "\n\n".join([*parts, *coverage(real)])


if __name__ == "__main__":
    print(run())
