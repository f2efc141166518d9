"""What a confidential report declares, and the statement that goes with its exports."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dashboard.compute.disclosure import FEWEST_IN_A_MEAN, MAX_PAIR_SHARE, Footprint, Rules, combine
from dashboard.compute.errors import InputError
from dashboard.reports.settings import number

BANKS_AND_BORROWERS = "banks and as many borrowers"
_LIMITS = (
    "Not checked: other exports of the same data, and what a reader already knows. A "
    "figure for a group is close to each member's own where they are all alike."
)


@dataclass(frozen=True)
class Disclosure:
    """A page withholds with `compute.disclosure`, and says so here. The gate does the rest."""

    rules: Mapping[str, Rules]
    """By whom they count, such as 'lenders'."""
    withheld: Callable[[], Sequence[str]]
    """What the rules took out of this view, in phrases that give counts and name no group."""
    method: str = ""
    """What else the page does, in a sentence or two."""
    decimals: Mapping[str, int] = field(default_factory=dict)
    """For columns of the report's tables that take other than two, or none if in basis points."""
    rounds: bool = True
    """False if all that it knows of lenders comes, rounded, from other confidential reports."""
    footprint: Callable[[], Footprint] | None = None
    """What its figures are made of, to check them against other views' in the same export."""

    def statement(self) -> list[tuple[str, str]]:
        """For the officer who clears an export: headings, each with its text."""
        rules = [
            f"A figure describes at least {x.minimum} {whom}. If it is weighted, none holds over "
            f"{x.max_share:g}% of the weight, and no two over {MAX_PAIR_SHARE:g}%."
            for whom, x in self.rules.items()
        ]
        rules += [self.method, "Figures are rounded, and titles and notes are checked for names."]
        withheld = "; ".join(["Names, single values, minimums and maximums", *self.withheld()])
        return [
            ("Disclosure rules", " ".join(filter(None, rules))),
            ("Withheld", f"{withheld}."),
            ("Disclosure limits", _LIMITS),
        ]


def refuse_combinations(views: Iterable[tuple[str, Footprint]]) -> None:
    """For all the confidential views of one export, each under the words that point to it."""
    passed: dict[Footprint, str] = {}
    for name, footprint in views:
        if combine(footprint, tuple(passed)):
            alone = (other for x, other in passed.items() if combine(footprint, (x,)))
            raise InputError(
                f"Confidential mode does not let {name} stand beside "
                f"{next(alone, 'the views before it')}: each is safe alone, but their difference "
                "would describe too few lenders or borrowers. Leave one out, or give both the same "
                "sample, weights and frequency."
            )
        passed.setdefault(footprint, name)


def max_share_setting() -> Any:
    """The setting `max_share`, which a page's `confidential` switch must lock."""
    return number(
        "Largest share",
        Rules.max_share,
        40,
        MAX_PAIR_SHARE,
        unit="%",
        help="In confidential mode, the most that one lender or borrower may weigh in a figure.",
    )


def count_in_words(count: float, total: float) -> str:
    """A count as `compute.disclosure.published_count` gives it."""
    if np.isnan(count):
        return f"under {FEWEST_IN_A_MEAN}"
    return f"{count:,.0f}" + " or more" * bool(total - count < FEWEST_IN_A_MEAN)
