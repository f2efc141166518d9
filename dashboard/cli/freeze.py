"""`spreadscope freeze`: a saved briefing as a dated edition."""

import click


@click.command("freeze")
@click.argument("briefing", required=False)
@click.option("--list", "listing", is_flag=True, help="List the editions, and freeze nothing.")
def command(briefing: str | None, listing: bool) -> None:
    """Freeze a saved briefing, with its results, as an edition.

    It prints the edition's name, which `pack --edition` and `pack --since` take.
    """
    from dashboard.compute.errors import InputError
    from dashboard.export.briefing import load_briefing
    from dashboard.export.editions.archive import editions, save_edition
    from dashboard.export.editions.freezing import edition_of
    from dashboard.pages.main_settings import main_settings

    if listing == bool(briefing):
        raise InputError("Name a saved briefing to freeze, or else give --list.")
    if briefing:
        click.echo(save_edition(edition_of(load_briefing(briefing), main_settings)).name)
        return
    for edition in editions():
        click.echo(f"{edition.name}\t{edition.title}")
