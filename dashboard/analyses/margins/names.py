"""How the rates are named, coloured and shaded, so that any pegged currency reads naturally."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.analyses.margins.needs import ROLES
from dashboard.analyses.margins.settings import BOOKS, SOURCES
from dashboard.charts.kinds import Span, Values
from dashboard.reports.wording import mid_sentence

COLOURS = {
    "lending_rate": "rate",
    "hibor": "funding",
    "libor": "policy_rate",
    "time_deposit_rate": "amber",
    "effective_deposit_rate": "teal",
    "composite_rate": "grey",
}
"""By series."""
MARGIN_COLOURS = {
    "hibor": "navy",
    "time_deposits": "amber",
    "deposit_mix": "teal",
    "composite": "grey",
    "own_mix": "purple",
}
"""By source of funding."""


class Names(dict[str, str]):
    """Each role's label: the last of `changes` that gives one, or else Hong Kong's."""

    def __init__(self, *changes: Mapping[str, str]) -> None:
        super().__init__({role.name: role.label for role in ROLES})
        for labels in changes:
            self.update({role: label for role, label in labels.items() if label})

    def splice(self) -> None:
        """Name the anchor as the two rates that it now is, and keep its old name."""
        old = self["libor_before"] = self["libor"]
        both = f"{old}/{self['sofr']}"
        self["libor"] = "Spliced " + self.the("libor").removeprefix("the ") if " " in both else both

    def the(self, role: str) -> str:
        """Inside a sentence: 'HIBOR' and 'Euribor', but 'the best lending rate'."""
        inside = mid_sentence(self[role]) if " " in self[role] else self[role]
        return inside if inside == self[role] else f"the {inside}"

    def opening(self, role: str) -> str:
        """At the start of a sentence."""
        phrase = self.the(role)
        return phrase if phrase == self[role] else "T" + phrase[1:]


def loans(book: str, funding: str) -> str:
    """'new loans funded by time deposits'."""
    source = "the bank's own mix" if funding == "own_mix" else SOURCES[funding].lower()
    source = "the interbank market" if funding == "hibor" else source
    source = "banks' composite funds" if funding == "composite" else source
    return f"{'the ' * (book == 'portfolio')}{BOOKS[book].lower()} funded by {source}"


def spans(months: pd.PeriodIndex, shaded: Values, label: str = "") -> list[Span]:
    """Shading for each run of `shaded` months, the first of them labelled."""
    edges = np.flatnonzero(np.diff(np.r_[False, shaded, False]))
    half = pd.Timedelta(days=15)
    return [
        Span(months[first].start_time - half, months[after - 1].start_time + half, label * (not n))
        for n, (first, after) in enumerate(edges.reshape(-1, 2))
    ]
