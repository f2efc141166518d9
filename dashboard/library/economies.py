"""Whose data a view or a heading is, so that two economies are never joined unasked."""

import re
from contextlib import suppress

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.formulas import names_in
from dashboard.library.lookup import stored_name
from dashboard.library.sources import DEMO
from dashboard.library.view_registry import steps_of
from dashboard.library.views import View

DEMO_ECONOMY = "the demo"
_NAMES = {
    "Hong Kong": r"hong kong|(?-i:HKD?)",
    "United Kingdom": r"united kingdom|(great )?britain|british|sterling|u\.?k\.?|(?-i:GBP?)",
    "United States": r"united states( of america)?|u\.s\.(a\.)?|(?-i:US[AD]?|^usa?$)",
    "Euro area": r"euro ?(area|zone)|ecb",
    "New Zealand": r"new zealand|nz",
    "World": r"world|global",
    **{
        name: name
        for name in (
            *("Australia", "Brazil", "Canada", "China", "France", "Germany", "India", "Ireland"),
            *("Italy", "Japan", "Portugal", "Singapore", "Spain", "Sweden", "Switzerland"),
        )
    },
}
# Publishers and their codes. Hong Kong comes first, as its views also hold the dollar's rates.
_CLUES = {
    "Hong Kong": r"hibor|hkma",
    "United Kingdom": r"boe|ons|obr|bank of england|bank rate|(?-i:(RPQ|IU[DMQ]|CF[MQ]|LPM)\w{4,})",
    "Euro area": r"euribor",
    "United States": r"fed|federal reserve|fdic|lending club|month treasury rate|fedfunds|unrate"
    r"|cpiaucsl|gdpc1|termcb\w+|baa10y|mortgage30us|(dr|cor)[a-z]+bs",
}


def economy_in(text: str) -> str:
    """The economy that a title or a heading names, or nothing."""
    return _first_in(_NAMES, text)


def economy_of(view: View) -> str:
    """The one that it states, in our spelling; else the one that its title or its data shows.

    Empty if nothing does.
    """
    if stated := view.economy.strip():
        spellings = (name for name, x in _NAMES.items() if re.fullmatch(x, stated, re.I))
        return next(spellings, stated)
    if any(reference.startswith(DEMO) for reference in view.references()):
        return DEMO_ECONOMY
    about = " ; ".join([view.source, *view.series.values(), *_origins(view)])
    return economy_in(view.title) or _first_in(_CLUES, about) or economy_in(about)


def home_of(view: View) -> str:
    """The economy under which a view's results are shown: its own, or else that of its steps.

    Whatever is bundled, or draws on the demo's data at all, belongs to the demo.
    """
    parts = (view, *steps_of(view))
    made_up = any(x.startswith(DEMO) for part in parts for x in part.references())
    if made_up or view.origin == "bundled":
        return DEMO_ECONOMY
    return next(filter(None, map(economy_of, parts)), "")


def _first_in(patterns: dict[str, str], text: str) -> str:
    words = text.replace("_", " ")
    found = (x for x, said in patterns.items() if re.search(rf"(?<!\w)({said})(?!\w)", words, re.I))
    return next(found, "")


def _origins(view: View) -> list[str]:
    """The names of the files that its data came in."""
    files = [*view.files, view.panel.get("file", ""), view.tape.get("file", "")]
    origins = [re.split(r"[\\/]", str(file))[-1] for file in files]
    with suppress(InputError):
        catalogue = store.current().catalogue()
        for formula in view.series.values() if not view.files else ():
            for name in names_in(formula):
                if stored := stored_name(catalogue, name.series, name.file):
                    origins.append(catalogue.items[stored].releases[-1].origin)
    return origins
