"""`spreadscope run`: a view's findings and tables, without a browser."""

from pathlib import Path

import click


@click.command("run")
@click.argument("view")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the tables. Without it, only the findings are printed.",
)
@click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change a setting, as a URL would. Repeat it for several.",
)
@click.option(
    "--excel",
    is_flag=True,
    help="Mark the tables as UTF-8, so that Excel shows accents and signs as they are.",
)
@click.option(
    "--data",
    "data_hash",
    metavar="HASH",
    help="Use the library's data as it stood when an export with this data hash was made.",
)
def command(
    view: str, out: Path | None, changes: tuple[str, ...], excel: bool, data_hash: str | None = None
) -> None:
    """Print a view's findings and write its tables as CSV.

    VIEW is a view file, or the name of a saved or bundled view.
    """
    from dashboard.compute.errors import InputError
    from dashboard.export.provenance import provenance
    from dashboard.export.tables import write_tables
    from dashboard.library.vintages import checked_hash
    from dashboard.reports.address import DATA
    from dashboard.reports.analysis import analyse

    if malformed := [change for change in changes if "=" not in change]:
        raise InputError(f"--set takes KEY=VALUE, not '{malformed[0]}'.")
    query = dict(change.split("=", 1) for change in changes)
    if data_hash is not None:
        query[DATA] = checked_hash(data_hash)
    analysis = analyse(view, query)

    findings: list[str] = []
    remarks: dict[str, None] = {}
    for position, tab in enumerate(analysis.report.tabs):
        try:
            section = analysis.section(tab.key)
        except InputError as error:
            if position == 0:
                raise
            remarks[f"Warning: {tab.label} is left out. {error}"] = None
            continue
        if section.cards:
            findings += ["", tab.label, *(f"  {card.title}" for card in section.cards)]
        said = (n for n in section.notices if n.level != "prompt")
        remarks |= {
            f"{'Warning' if n.level == 'warning' else 'Note'}: {n.text}": None for n in said
        }
        for asking in (n for n in section.notices if n.asks):
            names = ", ".join(asking.asks)
            remarks[f"Note: Give these in the view's [settings], or with --set: {names}."] = None
    if out:
        tables = {name: analysis.table(name) for name in analysis.report.tables}
        about = provenance(analysis).as_text()
        if garbled := write_tables(tables, out, analysis.synthetic, about, for_excel=excel):
            remarks[f"Note: Add --excel if {', '.join(garbled)} will be opened in Excel."] = None

    click.echo(analysis.title + (" [SYNTHETIC DATA]" if analysis.synthetic else ""))
    for figure in analysis.section().key_figures or ():
        click.echo(f"  {figure.value}  {figure.label}")
    click.echo("\n".join([*findings, "", analysis.credit]))
    for remark in remarks:
        click.echo(remark, err=True)
