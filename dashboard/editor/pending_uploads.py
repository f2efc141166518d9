"""The uploads that wait to be added, each read as a job so that a large one shows progress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dashboard.compute.errors import InputError
from dashboard.library.intake import uploads
from dashboard.library.intake.contents import understand
from dashboard.library.intake.plan import Plan, plan
from dashboard.library.sources import Source
from dashboard.library.store import DamagedLibraryError
from dashboard.library.view_saving import adopt
from dashboard.library.views import View
from dashboard.reports.analysis import settings_of
from dashboard.work import jobs


@dataclass(frozen=True)
class Arrival:
    upload: uploads.Upload
    plan: Plan | None
    """None until the file has been read."""
    fault: Exception | None
    """What keeps it from being added now."""


def arrivals() -> list[Arrival]:
    """One file is read at a time, and those behind it wait their turn."""
    waiting, read = uploads.waiting(), {}
    faults: dict[str, Exception] = {}
    busy: jobs.Pending | None = None
    for upload in waiting:
        candidate = upload.candidate
        if not upload.whole:
            faults[upload.token] = InputError(f"The upload of {candidate.name} was interrupted.")
        elif busy:
            faults[upload.token] = jobs.Pending("", 0, busy.message)
        else:
            try:
                key = (upload.token, candidate)
                contents = jobs.run(key, partial(understand, candidate), "Reading a file")
                read[upload.token] = (candidate, contents)
            except jobs.Pending as pending:
                faults[upload.token] = busy = pending
            except jobs.Stopped as stopped:
                faults[upload.token] = stopped
    try:
        plans = dict(zip(read, plan(list(read.values())), strict=True))
    except DamagedLibraryError:  # Only a back-up is of any use now.
        plans = {token: Plan(*pair) for token, pair in read.items()}
    return [
        Arrival(x, plans.get(x.token), faults.get(x.token) or _fault(plans[x.token]))
        for x in waiting
    ]


def matching(found: Plan) -> list[int]:
    """The positions of the file's series that have every word of its search."""
    words = found.candidate.choices.search.casefold().split()
    texts = (f"{x.name} {x.forms[0].label} {' '.join(x.forms[0].aliases)}" for x in found.entries)
    hits = [at for at, text in enumerate(texts) if all(word in text.casefold() for word in words)]
    # Those that would change what views already show must not be left below the fold.
    return sorted(hits, key=lambda at: not any(found.entries[at].revisions))


def uploaded_view(view: View) -> View:
    """An uploaded view as it would be saved, if its page accepts it."""
    adopted = adopt(view)
    settings_of(adopted)
    return adopted


def loaded(source: Source) -> Source:
    """The source with its sheet read, as a job if that takes long."""

    def read(progress: Callable[[float], None]) -> int:
        return len(source.sheet_with(progress).text)

    jobs.run(("sheet", id(source), source), read, "Reading the table")
    return source


def _fault(found: Plan) -> Exception | None:
    if found.contents.problem:
        return found.contents.problem
    try:
        found.check()
        if found.contents.view:
            uploaded_view(found.contents.view)
    except InputError as error:
        return error
    return None
