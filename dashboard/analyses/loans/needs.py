"""What a view of this page gives."""

from weakref import WeakKeyDictionary

from dashboard.analyses.loans.pricing import tape_of
from dashboard.library.loans.columns import REQUIRED
from dashboard.library.loans.labels import BLANKS
from dashboard.library.loans.tape import Tape, tape_file
from dashboard.library.sources import open_source
from dashboard.library.views import View
from dashboard.reports.needs import Needs, TableNeed

_BORROWERS: WeakKeyDictionary[Tape, tuple[str, ...]] = WeakKeyDictionary()


def _tape(view: View) -> Tape:
    return tape_of(open_source(view, tape_file(view.tape)), view.tape)


def _banks_in_tape(view: View) -> list[str]:
    if not view.tape or "bank" not in (tape := _tape(view)).headings:
        return []
    return list(tape.loans["bank"].cat.categories)


def _borrowers_in_tape(view: View) -> tuple[str, ...]:
    """Kept with the tape: a register has too many to list again whenever a slider moves."""
    if not view.tape:
        return ()
    if (tape := _tape(view)) not in _BORROWERS:
        _BORROWERS[tape] = tuple(tape.borrowers[~tape.borrowers.isin(BLANKS)])
    return _BORROWERS[tape]


NEEDS = Needs(
    table=TableNeed("tape", [group[0] for group in REQUIRED]),
    introduction="Choose a file with a row for each loan. The page asks for anything else.",
    lender_names=_banks_in_tape,
    borrower_names=_borrowers_in_tape,
    memory_hungry=True,
)
