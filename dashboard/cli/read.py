"""`spreadscope read`: what a file holds, as tidy CSV."""

import csv
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, groupby, repeat
from operator import attrgetter
from pathlib import Path
from typing import Any

import click
from pydantic import ValidationError

from dashboard.compute.errors import InputError
from dashboard.library.read import Progress, Reading, ReadOptions, read_file
from dashboard.library.validation import explain

_MAX_MESSAGES = 20
_FLAGS = (
    click.option("--day-first/--month-first", default=None, help="How to read 01/02/2024."),
    click.option("--year-first/--no-year-first", default=None, help="How to read 24-01-02."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark in 1.234."),
    click.option("--encoding", help="The code page of a file that is not Unicode, such as gbk."),
    click.option("--sheet", help="Read only this sheet of a workbook."),
    click.option("--header-row", type=click.IntRange(1), help="Pass over the rows above this one."),
    click.option("--date-column", help="The heading or the letter of the column of dates."),
    click.option(
        "--date-row", type=click.IntRange(1), help="The row of dates, if time runs across."
    ),
    click.option("--values", metavar="B5:F40", help="The block of numbers. B5:F has an open end."),
    click.option("--layout", type=click.Choice(["down", "across"]), help="Which way time runs."),
    click.option(
        "--changes/--no-changes", default=None, help="Whether each value holds until the next date."
    ),
    click.option(
        "--days-since",
        type=click.Choice(["1900", "1904", "1960", "1970"]),
        help="Where counts of days start: 1900 in Excel, 1960 in SAS and Stata, 1970 in R.",
    ),
    click.option(
        "--fiscal-start", metavar="MONTH", help="The fiscal year's first month: 4 or Apr."
    ),
    click.option(
        "--fiscal-year-named-by",
        type=click.Choice(["start", "end"]),
        help="Whether the year of 'Q1 FY24' starts or ends in 2024.",
    ),
    click.option(
        "--months-from",
        type=click.Choice(["january", "fiscal"]),
        help="Whether month 1 of a fiscal year is January, or that year's first month.",
    ),
)


def read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command a flag for each key of `ReadOptions`."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


@contextmanager
def progress_bar(name: str) -> Iterator[Progress]:
    """On standard error, for work that takes more than a second."""
    from tqdm import tqdm

    form = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(
        total=1, desc=f"Reading {name}", bar_format=form, delay=1, leave=False, mininterval=0.25
    ) as bar:
        yield lambda fraction: bar.update(max(min(fraction, 1) - bar.n, 0))


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@read_flags
@click.option("--list", "listing", is_flag=True, help="Print a line about each series, not values.")
@click.option("--skip-unreadable", is_flag=True, help="Print the other series if some are faulty.")
def command(file: Path, listing: bool, skip_unreadable: bool, **keys: Any) -> None:
    """Print what FILE holds as CSV: series, period, value. Nothing is stored."""
    try:
        options = ReadOptions(**keys)
    except ValidationError as error:
        raise explain(error, ReadOptions.model_fields, "option") from None
    with progress_bar(file.name) as progress:
        reading = read_file(file, options, progress)
    problems = [problem.message for problem in reading.problems]
    if problems and not (skip_unreadable and reading.series):
        way_out = ["To print the other series, add --skip-unreadable."] * bool(reading.series)
        raise InputError("\n".join(_first(problems) + way_out))

    notes = [note for series in reading.series for note in series.notes]
    for warning in _first(problems) + _first([*reading.warnings, *notes]):
        click.echo(f"Warning: {warning}", err=True)
    # UTF-8 whatever the console's code page, since the result is usually piped to a file.
    out = io.TextIOWrapper(sys.stdout.buffer, "utf-8", "replace", newline="")
    try:
        csv.writer(out, lineterminator="\n").writerows((_list if listing else _values)(reading))
    finally:
        out.detach()


def _first(messages: list[str]) -> list[str]:
    messages = list(dict.fromkeys(messages))
    more = len(messages) - _MAX_MESSAGES
    return messages[:_MAX_MESSAGES] + [f"There are {more:,} more."] * (more > 0)


def _values(reading: Reading) -> Iterator[tuple[object, ...]]:
    yield "series", "period", "value"
    by_name = attrgetter("name")
    for name, forms in groupby(sorted(reading.series, key=by_name), by_name):
        # Adding zero turns -0.0 into 0.0.
        rows = (zip(repeat(name), x.periods(), (x.values + 0.0).tolist()) for x in forms)
        yield from sorted(chain.from_iterable(rows))


def _list(reading: Reading) -> Iterator[tuple[object, ...]]:
    yield "series", "frequency", "first", "last", "values", "unit", "label"
    for series in reading.series:
        periods = series.periods()
        yield (
            series.name,
            series.frequency,
            periods[0],
            periods[-1],
            len(periods),
            series.unit,
            series.label,
        )
