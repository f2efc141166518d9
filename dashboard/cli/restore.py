"""`spreadscope restore`: the library from a back-up."""

from pathlib import Path

import click

from dashboard.compute.errors import InputError


@click.command("restore")
@click.argument(
    "file", type=click.Path(exists=True, path_type=Path, dir_okay=False), metavar="FILE.zip"
)
@click.option("--replace", is_flag=True, help="Restore over a library that is not empty.")
def command(file: Path, replace: bool) -> None:
    """Make the library what a back-up holds."""
    from dashboard.library import store
    from dashboard.library.store.backup import restore, summary

    catalogue, aside = restore(store.current(), file, replace=replace)
    click.echo(f"Restored {summary(catalogue)} from {file}")
    if aside:
        click.echo(f"What the library held before is in {aside}")
    if lost := store.current().check():
        raise InputError(f"{file} is not complete. {' '.join(lost)}")
