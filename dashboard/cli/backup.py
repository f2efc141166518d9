"""`spreadscope backup`: the whole library as one zip file."""

from pathlib import Path

import click

from dashboard.compute.errors import InputError


@click.command("backup")
@click.argument("file", type=click.Path(path_type=Path, dir_okay=False), metavar="FILE.zip")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
def command(file: Path, overwrite: bool) -> None:
    """Verify the library and write it to a zip file. The server can keep running."""
    from dashboard.library import store
    from dashboard.library.store.backup import back_up, beside, summary

    if file.exists() and not overwrite:
        raise InputError(f"{file} exists. Choose another name, or add --overwrite.")
    kept = f"{file} is left as it was. {beside(file)}" if file.exists() else file
    catalogue, lost = back_up(store.current(), file)
    store.current().record_download(f"Wrote a back-up to {file}", "wrote a back-up")
    if lost:
        raise InputError(f"{kept} was written, but is not complete. {' '.join(lost)}")
    click.echo(f"Backed up {summary(catalogue)} to {file}")
