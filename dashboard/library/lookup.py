"""What a name in a formula means: a series in the view's files, or else in the library."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import PurePosixPath

import pandas as pd

from dashboard.compute.errors import InputError, suggestion
from dashboard.library import store
from dashboard.library.extents import cut_series, is_cutting, limit_on, series_keys
from dashboard.library.formulas import Name, names_in
from dashboard.library.read.naming import BY_PLACE
from dashboard.library.series import Series
from dashboard.library.sources import LIBRARY, Provenance, Source, open_source
from dashboard.library.views import View

IN_LIBRARY = "library"
"""`library.NAME` passes over the view's files."""


@dataclass(frozen=True)
class Found:
    """A series in each frequency that it comes in."""

    name: str
    forms: tuple[Series, ...]
    provenance: tuple[Provenance, ...]
    notes: tuple[str, ...]
    label: str = ""
    unit: str = ""
    stem: str = IN_LIBRARY
    """That of its file."""


@dataclass(frozen=True)
class Offer:
    """Something that a picker can list."""

    value: str
    """A series' formula, or a table's reference."""
    label: str
    kind: str
    """series, panel, tape or table."""
    about: str = ""
    """Its years and its file, which tell namesakes apart."""
    siblings: int = 0
    """How many items came in the same file."""
    keywords: str = ""
    """All else that a search finds it by, case-folded."""

    @property
    def described(self) -> str:
        return f"{self.label} · {self.about}" if self.about else self.label


def quoted(name: str) -> str:
    """A name as a formula writes it."""
    return name if re.fullmatch(r"[^\W\d]\w*", name) else f"`{name}`"


def find_series(name: Name, sources: Sequence[Source]) -> Found:
    """Letter case matters only where it tells two series apart."""
    found = _whole_series(name, sources)
    if not is_cutting():
        return found
    limits = [limit_on(*series_keys(name.series, x.frequency, found.stem)) for x in found.forms]
    return replace(
        found,
        forms=tuple(map(cut_series, found.forms, limits)),
        provenance=tuple(x._replace(digest=f"{x.digest}{limits}") for x in found.provenance),
    )


def _whole_series(name: Name, sources: Sequence[Source]) -> Found:
    stems = [source.stem for source in sources]
    if name.file:
        sources = [x for x in sources if x.stem.casefold() == name.file.casefold()]
    if found := _in_files(name.series, sources):
        return found
    if found := _in_files(name.series, [x.hidden for x in sources if x.hidden]):
        return found
    candidates = [
        x for source in sources for meanings in source.names.values() for x, _ in meanings
    ]
    if name.file and sources:
        near = suggestion(name.series, candidates)
        raise InputError(f"There is no series '{name.series}' in {sources[0].stem}.{near}")

    library = store.current()
    catalogue = library.catalogue()
    if stored := stored_name(catalogue, name.series, name.file):
        return stored_series(library, stored, catalogue.items[stored])
    catalogue.refuse_if_deleted(name.series)
    if name.file and name.file.casefold() != IN_LIBRARY:
        near = suggestion(name.file, [*stems, IN_LIBRARY])
        raise InputError(f"No file called '{name.file}' has a series '{name.series}'.{near}")
    candidates += [stored for stored, item in catalogue.items.items() if item.kind == "series"]
    where = "this view's files or the library" if sources else "the library"
    near = suggestion(name.series, candidates) or " Add its file on the Data page."
    raise InputError(f"There is no series '{name.series}' in {where}.{near}")


def stored_name(catalogue: store.Catalogue, wanted: str, file: str | None = None) -> str | None:
    """The library's series that has or had this name, or else answers to it.

    `file` is the stem of the file that it must have come from.
    """
    stem = (file or IN_LIBRARY).casefold()

    def eligible(item: store.Item) -> bool:
        origins = (PurePosixPath(release.origin).stem.casefold() for release in item.releases)
        return item.kind == "series" and (stem == IN_LIBRARY or stem in origins)

    folded = wanted.casefold()
    if (name := catalogue.names.get(folded)) and eligible(catalogue.items[name]):
        return name
    answering = [x for x in catalogue.aliases.get(folded, ()) if eligible(catalogue.items[x])]
    if len(answering) > 1:
        ways = " or ".join(map(quoted, answering[:5]))
        raise InputError(f"More than one series in the library is '{wanted}'. Write {ways}.")
    return answering[0] if answering else None


def stored_series(library: store.Library, name: str, item: store.Item) -> Found:
    releases = item.current
    forms = [
        _stored(library, name, x.object, x.key, x.frequency, x.stops, x.month_of_period)
        for x in releases
    ]
    return Found(
        name,
        tuple(form for form, _ in forms),
        tuple(
            Provenance(item.source or release.origin, digest, release.synthetic, release.origin)
            for release, (_, digest) in zip(releases, forms, strict=True)
        ),
        tuple(note for release in releases for note in release.notes),
        item.label,
        item.unit,
    )


def digests_named(view: View) -> Iterator[str]:
    """The hash of each file and each series of the library that a view names and can open."""
    opened = {}
    for reference in view.references():
        with suppress(InputError):
            opened[reference] = open_source(view, reference)
    yield from (source.digest for source in opened.values())
    files = [opened[file] for file in view.files if file in opened]
    for formula in view.series.values():
        with suppress(InputError):
            for name in names_in(formula):
                yield from (used.digest for used in find_series(name, files).provenance)


def offered(sources: Sequence[Source]) -> list[Offer]:
    """The library's series and tables, after the series of these files."""
    holders = Counter(folded for source in sources for folded in source.names)
    offers = [
        Offer(
            _written(source.stem, name, holders[name.casefold()] > 1),
            _titled(name, forms[0].label),
            "series",
            keywords=" ".join([forms[0].label, forms[0].unit, *forms[0].aliases]).casefold(),
        )
        for source in sources
        for name, forms in source.series.items()
        if not isinstance(forms, InputError)
    ]
    with suppress(InputError):  # The Data page says why a library cannot be opened.
        items = store.current().catalogue().items
        origins = Counter(item.releases[-1].origin for item in items.values())
        for name, item in items.items():
            value, about = LIBRARY + name, (last := item.releases[-1]).origin
            if item.kind == "series":
                value = _written(IN_LIBRARY, name, name.casefold() in holders)
                years = f"{last.first[:4]}–{last.last[:4]}"
                about = years if PurePosixPath(about).stem == name else f"{years}, {about}"
            label = _titled(name, item.label)
            keywords = item.searched_by(name)
            offers.append(Offer(value, label, item.kind, about, origins[last.origin], keywords))
    return offers


def _written(file: str, name: str, with_file: bool) -> str:
    return f"{quoted(file)}.{quoted(name)}" if with_file else quoted(name)


def _titled(name: str, label: str) -> str:
    if label.casefold() in name.casefold():
        return name
    label = label if len(label) <= 110 else f"{label[:109]}…"
    return label if label.startswith(f"{name} ") else f"{name}: {label}"


def _in_files(wanted: str, sources: Sequence[Source]) -> Found | None:
    """A series' own name comes before another's alias, and the exact spelling before any other."""
    ranked: dict[tuple[bool, bool], dict[tuple[Source, str], None]] = {}
    for source in sources:
        for spelling, name in source.names.get(wanted.casefold(), ()):
            ranked.setdefault((spelling != wanted, spelling != name), {})[source, name] = None
    if not ranked:
        return None
    matches = list(ranked[min(ranked)])
    if len(matches) > 1:
        ways = " or ".join(f"`{source.stem}`.`{name}`" for source, name in matches[:5])
        raise InputError(f"More than one series is called '{wanted}'. Write {ways}.")
    source, name = matches[0]
    forms = source.series[name]
    if isinstance(forms, InputError):
        raise InputError(str(forms))
    notes = tuple(source.reading.warnings_for(name))
    if wanted in forms[0].earlier_names and BY_PLACE.search(wanted):
        notes += (
            f"'{wanted}' names a series by its place in the file, which can change. Today that is "
            f"'{name}': write that name instead.",
        )
    label, unit = forms[0].label, forms[0].unit
    return Found(name, tuple(forms), (source.provenance,), notes, label, unit, source.stem)


@lru_cache(maxsize=4096)
def _stored(
    library: store.Library,
    name: str,
    content: str,
    key: int,
    frequency: str,
    stops: tuple[str, ...],
    month: int,
) -> tuple[Series, str]:
    """A release and a hash of its own values, whatever else was added with it."""
    values = library.values(name, content, key)
    days = values.index.to_numpy().astype("datetime64[D]")
    digest = hashlib.sha256(
        f"{frequency}{stops}".encode() + days.tobytes() + values.to_numpy().tobytes()
    )
    series = Series(
        values, frequency, name, stops=tuple(map(pd.Timestamp, stops)), month_of_period=month
    )
    return series, digest.hexdigest()
