"""What the page tells the gate, and the officer who clears an export, in confidential mode."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from dashboard.analyses.loans.disclosure import Publishable
from dashboard.analyses.loans.groups import OTHERS
from dashboard.analyses.loans.selection import Selection
from dashboard.analyses.loans.study import Study
from dashboard.analyses.loans.tabs import breakdown, capital, coverage, distribution, timing
from dashboard.compute.disclosure import TapeFootprint
from dashboard.reports.disclosure import BANKS_AND_BORROWERS, Disclosure
from dashboard.reports.wording import counted

_DECIMALS = {"estimate": 3, "std_error": 3, "years": 3, "underpriced_share": 0, "weight": 1}
_WITHHELD: WeakKeyDictionary[Selection, list[str]] = WeakKeyDictionary()
"""No slider changes it, and every repaint asks for it."""
_FOOTPRINTS: WeakKeyDictionary[Publishable, TapeFootprint] = WeakKeyDictionary()


def disclosure_of(study: Study) -> Disclosure | None:
    if (allowed := study.publishable) is None:
        return None

    def withheld() -> list[str]:
        if study.selection not in _WITHHELD:
            _WITHHELD[study.selection] = list(_withheld(study, allowed))
        return _WITHHELD[study.selection]

    def footprint() -> TapeFootprint:
        if allowed not in _FOOTPRINTS:
            _FOOTPRINTS[allowed] = allowed.footprint(study.inputs.source.digest)
        return _FOOTPRINTS[allowed]

    return Disclosure(
        {BANKS_AND_BORROWERS: allowed.rules},
        withheld,
        "A percentile is the mean of a slice of lending with at least three of each. Groups are "
        "joined until no sum or difference of groups, across all the tables, leaves only one.",
        _DECIMALS,
        footprint=footprint,
    )


def _withheld(study: Study, allowed: Publishable) -> Iterator[str]:
    yield "figures by bank"
    if study.priced.dominant:
        yield f"all loans to {counted(study.priced.dominant, 'dominant borrower')}"
    joined = {key: allowed.joined(key) for key in breakdown.shown_dimensions(study)}
    if counts := [f"{count:,} by {key}" for key, count in joined.items() if count]:
        yield f"groups joined as '{OTHERS}' ({', '.join(counts)})"
    for tab in (distribution, timing, coverage):
        yield from tab.withheld(study)
    if (rows := study.priced.portfolios) is not None and (
        count := rows["month"].nunique() - len(capital.banks_table(study))
    ):
        yield f"the banks' total capital in {counted(count, 'month')}"
    yield "any percentile or curve of excess returns that is left blank"
