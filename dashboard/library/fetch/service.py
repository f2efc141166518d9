"""What a service is, and how its replies become series."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.fetch.session import RequestPolicy, Session, UnreachableError
from dashboard.library.read import read_file
from dashboard.library.series import Series
from dashboard.library.store import Addition, Edit
from dashboard.library.store.atomic import explaining_faults
from dashboard.library.store.catalogue import TableKind

MAX_CODES = 50
MAX_PAGES = 400


@dataclass(frozen=True, eq=False)
class FetchedTable:
    """What a service gives that has a row for each bank and date, and no series."""

    name: str
    kind: TableKind
    frame: pd.DataFrame
    columns: dict[str, str]

    def add(self, edit: Edit, origin: str) -> Addition:
        with (
            explaining_faults(f"The table from {origin} could not be kept."),
            TemporaryDirectory(prefix="spreadscope-") as folder,
        ):
            self.frame.to_csv(file := Path(folder) / "table.csv", index=False, lineterminator="\n")
            known = edit.item(self.name)  # What the user has said of its columns stays.
            return edit.add_table(
                self.name,
                file,
                self.kind,
                origin=origin,
                rows=len(self.frame),
                headings=list(self.frame),
                columns=known.columns if known and known.kind == self.kind else self.columns,
            )


@dataclass(frozen=True)
class Service:
    policy: RequestPolicy
    example: str
    pattern: str
    """What a code looks like. It goes into a URL, so nothing else is let through."""
    spell: Callable[[str], str]
    """A code in the letter case that the service uses."""
    series: Callable[[Session, Sequence[str]], Iterator[Sequence[Series | FetchedTable]]]
    """Each code's series, in every frequency that it comes in; or one table for all the codes."""
    by_hand: Callable[[Sequence[str]], list[str]]
    """Where a person can download the same series."""
    table_name: Callable[[Sequence[str]], str] | None = None
    """For a service that gives a table: what the library calls that of these codes."""

    @property
    def title(self) -> str:
        return self.policy.title

    def checked(self, typed: Sequence[str]) -> list[str]:
        words = re.findall(r"[^\s,;]+", " ".join(typed))
        codes = list(dict.fromkeys(map(self.spell, words)))
        if not 0 < len(codes) <= MAX_CODES:
            raise InputError(f"Give from 1 to {MAX_CODES} codes, such as {self.example}.", "codes")
        for code in codes:
            if len(code) > 150 or not re.fullmatch(self.pattern, code, re.ASCII):
                raise InputError(
                    f"'{code[:60]}' is not a code of {self.title}. One looks like {self.example}.",
                    "codes",
                )
        return codes


def read_reply(body: bytes, title: str, codes: Sequence[str]) -> Iterator[list[Series]]:
    """Each code's series from a reply, read just as a downloaded copy of it would be."""
    if len(body.strip().splitlines()) < 2:
        raise InputError(f"{title} sent no data for {', '.join(codes)}. Check the code.", "codes")
    with (
        explaining_faults(f"The reply from {title} could not be read."),
        TemporaryDirectory(prefix="spreadscope-") as folder,
    ):
        (file := Path(folder) / "reply").write_bytes(body)
        try:
            reading = read_file(file, name="the reply")
        except InputError as error:
            raise InputError(f"{title} sent nothing that can be used: {error}", "codes") from None
    for code in codes:
        for problem in reading.problems:
            if problem.name.casefold() == code.casefold():
                raise InputError(f"{title} sent no usable {code}: {problem.message}", "codes")
        forms = [x for x in reading.series if x.name.casefold() == code.casefold()]
        if not forms:
            raise InputError(f"{title} sent no values for {code}. Check the code.", "codes")
        warned = tuple(f"From {title}, {warning}" for warning in reading.warnings)
        yield [
            replace(x, name=code, source=title, aliases=(), notes=(*warned, *x.notes))
            for x in forms
        ]


@dataclass(frozen=True)
class Json:
    """A JSON reply, in which a missing or mistyped part is the service's fault."""

    title: str
    content: Any

    @classmethod
    def of(cls, body: bytes, title: str) -> "Json":
        try:
            return cls(title, json.loads(body))
        except (ValueError, RecursionError):
            raise UnreachableError(f"{title} sent an empty or broken reply.") from None

    def at(self, *path: str | int, kind: type) -> Any:
        found = self.content
        try:
            for step in path:
                found = found[step]
        except (LookupError, TypeError):
            found = None
        if not isinstance(found, kind):
            raise UnreachableError(f"{self.title} sent a reply without '{path[-1]}'.")
        return found

    def records(self, *path: str) -> list[dict[str, Any]]:
        rows = self.at(*path, kind=list)
        return [self.at(*path, number, kind=dict) for number in range(len(rows))]
