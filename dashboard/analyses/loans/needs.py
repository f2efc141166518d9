"""What a view of this page gives."""

from dashboard.analyses.loans.pricing import tape_of
from dashboard.library.loans.columns import REQUIRED
from dashboard.library.loans.tape import tape_file
from dashboard.library.sources import open_source
from dashboard.library.views import View
from dashboard.reports.needs import Needs, TableNeed


def _banks_in_tape(view: View) -> list[str]:
    if not view.tape:
        return []
    tape = tape_of(open_source(view, tape_file(view.tape)), view.tape)
    return list(tape.loans["bank"].cat.categories) if "bank" in tape.headings else []


NEEDS = Needs(
    table=TableNeed("tape", [group[0] for group in REQUIRED]),
    introduction="Choose a file with a row for each loan. The page asks for anything else.",
    lender_names=_banks_in_tape,
    memory_hungry=True,
)
