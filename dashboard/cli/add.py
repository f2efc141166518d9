"""`spreadscope add`: series, lender panels, loan tapes and scenarios into the library."""

from pathlib import Path
from typing import Any

import click

from dashboard.cli.read import progress_bar, read_flags
from dashboard.compute.errors import InputError, suggestion


@click.command("add")
@click.argument(
    "files",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE...",
)
@click.option(
    "--as",
    "kind",
    type=click.Choice(["series", "panel", "returns", "tape", "scenario", "table"]),
    help="What the files hold, if that is not found rightly.",
)
@click.option("--only", multiple=True, metavar="SERIES", help="Add this series or scenario only.")
@click.option("--name", default="", help="The name in the library of one table or one series.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="KEY=HEADING",
    help="Which column of a panel or a tape holds what.",
)
@click.option("--synthetic/--real", default=None, help="Whether to badge it as made-up data.")
@click.option("--skip-unreadable", is_flag=True, help="Add the other series if some are faulty.")
@click.option(
    "--replace/--keep-both",
    default=None,
    help="What to do with a series that looks nothing like the one of its name.",
)
@click.option("--afresh", is_flag=True, help="Do not read it as an earlier file like it was read.")
@read_flags
def command(
    files: tuple[Path, ...],
    kind: Any,
    only: tuple[str, ...],
    name: str,
    columns: tuple[str, ...],
    synthetic: bool | None,
    skip_unreadable: bool,
    replace: bool | None = None,
    afresh: bool = False,
    **read: Any,
) -> None:
    """Put files into the library: all of them or, if any is at fault, none.

    A series or a table that is there already gains a new release, and keeps the earlier ones.
    """
    from dashboard.library import store
    from dashboard.library.intake.columns import LABELS, changed
    from dashboard.library.intake.contents import Candidate, Choices, understand
    from dashboard.library.intake.plan import plan
    from dashboard.library.sources import read_options

    if len(files) > 1 and (name or only):
        raise InputError("--name and --only are for one file at a time.")
    given = read_options(read).model_dump(exclude_defaults=True)
    understood = []
    for file in files:
        choices = Choices(
            kind=kind, read=given, name=name, only=list(only) or None, synthetic=synthetic
        )
        choices.replace, choices.afresh = replace, afresh
        candidate = Candidate(file, file.name, choices)
        with progress_bar(file.name) as progress:
            contents = understand(candidate, progress)
            if not kind and any(x in one.columns for x in only for one in contents.scenarios):
                choices.kind = "series"  # What is asked for is one of a scenario's columns.
                contents = understand(candidate, progress)
            keys = {pair.partition("=")[0].strip() for pair in columns} - LABELS["returns"].keys()
            if not kind and contents.kind == "returns" and keys & LABELS["panel"].keys():
                choices.kind = "panel"  # One of the returns' ratios is wanted as a lender's rate.
                contents = understand(candidate, progress)
            understood.append((candidate, contents))

    for first in plan(understood):
        if first.contents.problem:
            raise first.contents.problem
        choices = first.candidate.choices
        chosen = [own for own, wanted in first.parts.items() if wanted]
        if name and len(chosen) > 1:
            things = "scenarios" if first.scenarios else "series"
            raise InputError(f"{first.candidate.name} has several {things}. Name one with --only.")
        choices.names = dict.fromkeys(chosen, name) if name else {}
        for pair in columns:
            key, equals, heading = pair.partition("=")
            if not equals:
                raise InputError(f"Write --column as KEY=HEADING, not '{pair}'.")
            if key.strip() not in (known := LABELS.get(first.contents.kind, {})):
                raise InputError(
                    f"{first.candidate.name} has no column for '{key}'.{suggestion(key, known)}"
                )
            choices.columns = changed(first.contents.kind, first.columns, key.strip(), heading)

    plans = plan(understood)
    for one in plans:
        one.check()
        reading = one.contents.reading
        problems = [problem.message for problem in reading.problems] if reading and not only else []
        if problems and not skip_unreadable:
            way_out = "To add the other series, add --skip-unreadable."
            raise InputError("\n".join([*problems[:20], way_out]))
        click.echo(one.account, err=True)
        for remark in (*problems, *one.remarks):
            click.echo(f"Warning: {remark}", err=True)
    with store.current().editing() as edit:
        lines = [str(addition) for one in plans for addition in one.carry_out(edit)]
    click.echo("\n".join(dict.fromkeys(lines)))
