"""Fetching codes from several services, and storing all of them or none."""

from collections.abc import Callable, Mapping, Sequence

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.fetch import boe, ecb, fdic, fred, hkma, ons
from dashboard.library.fetch.service import FetchedTable, Service
from dashboard.library.fetch.session import UnreachableError, connected
from dashboard.library.fetch.trace import report_interrupted, traced
from dashboard.library.series import Series

SERVICES = {
    "boe": boe.SERVICE,
    "ons": ons.SERVICE,
    "fred": fred.SERVICE,
    "ecb": ecb.SERVICE,
    "hkma": hkma.SERVICE,
    "fdic": fdic.SERVICE,
}
Wanted = Mapping[str, Sequence[str]]
"""Codes, by the name of their service."""
Progress = Callable[[float], None]
Fetched = dict[str, list[Series | FetchedTable]]
"""Series and tables, by the title of their service."""


def service_named(name: str) -> Service:
    if name.lower() not in SERVICES:
        raise InputError(f"There is no source '{name[:40]}'.{suggestion(name, SERVICES)}", "source")
    return SERVICES[name.lower()]


def fetch(source: str, codes: Sequence[str], progress: Progress | None = None) -> list[str]:
    """Put series into the library, and say what became of each. A failure changes nothing."""
    fetched = gather({source: codes}, progress)
    with store.current().editing() as edit:
        return keep(edit, fetched)


def gather(wanted: Wanted, progress: Progress | None = None) -> Fetched:
    """The series, not yet stored. `progress` is called often, and may raise to cancel."""
    library = store.current()
    library.disk.catalogue()  # Nothing is asked of a service if it could not be kept.
    orders = _orders(wanted)
    downloads = by_hand(wanted)
    total, done = sum(len(codes) for _, codes in orders), 0
    fetched: Fetched = {service.title: [] for service, _ in orders}

    def pulse() -> None:
        if progress:
            progress(done / total)

    report_interrupted(library)
    try:
        with traced(library, " and ".join(fetched)):
            for service, codes in orders:
                with connected(service.policy, pulse) as session:
                    for forms in service.series(session, codes):
                        fetched[service.title] += forms
                        done += 1
    except UnreachableError as error:
        raise UnreachableError(f"{error} Nothing was stored.\n{downloads}") from None
    except InputError as error:
        raise InputError(f"{error} Nothing was stored.", error.field) from None
    return fetched


def keep(edit: store.Edit, fetched: Fetched) -> list[str]:
    additions = []
    for title, things in fetched.items():
        if series := [x for x in things if isinstance(x, Series)]:
            additions += list(dict.fromkeys(edit.add_series(series, title)))
        additions += [x.add(edit, title) for x in things if isinstance(x, FetchedTable)]
    return list(map(str, additions))


def by_hand(wanted: Wanted) -> str:
    """Which files to download, and from where: a sentence, then a line for each."""
    lines = [line for service, codes in _orders(wanted) for line in service.by_hand(codes)]
    return "\n".join(
        [
            f"On a connected machine, download {'this' if len(lines) == 1 else 'these'} and add "
            f"{'it' if len(lines) == 1 else 'them'} on the Data page or with 'spreadscope add':",
            *lines,
        ]
    )


def _orders(wanted: Wanted) -> list[tuple[Service, list[str]]]:
    services = map(service_named, wanted)
    return [(x, x.checked(codes)) for x, codes in zip(services, wanted.values(), strict=True)]
