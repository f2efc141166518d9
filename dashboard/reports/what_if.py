"""Settings that put a hypothesis in place of the data. A title that rests on one ends with it, so
that it is not quoted as fact."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from dashboard.reports.model import Card


class Shock(NamedTuple):
    setting: str
    words: str
    """Such as 'funding +150 bp'."""
    spared: Collection[str] = ()
    """The keys of cards that it cannot move, besides those whose `inputs` leave it out."""


def shocks_of(words: Mapping[str, str], **spared: Collection[str]) -> list[Shock]:
    """Both are by setting."""
    return [Shock(key, text, spared.get(key, ())) for key, text in words.items()]


def with_what_if(shocks: Sequence[Shock], card: "Card") -> "Card":
    said = [
        x.words
        for x in shocks
        if card.key not in x.spared and (card.inputs is None or x.setting in card.inputs)
    ]
    if card.credit or not said:
        return card
    return replace(card, title=f"{card.title} (what if: {' and '.join(said)})")


def without_what_if(title: str) -> str:
    return re.sub(r" \(what if: [^()]*\)$", "", title)
