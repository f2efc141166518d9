"""`spreadscope pack`: views or a briefing as slides, a workbook or a web page."""

from dataclasses import replace
from pathlib import Path

import click


@click.command("pack")
@click.argument("views", metavar="[VIEW]...", nargs=-1)
@click.option(
    "--out",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write: .pptx, .xlsx or .html.",
)
@click.option("--briefing", metavar="NAME", help="A saved briefing, in place of views.")
@click.option("--edition", metavar="NAME", help="An edition, as it was frozen.")
@click.option(
    "--since",
    metavar="EDITION",
    help="What has changed since an edition. With --briefing, one slide of it opens the deck.",
)
@click.option("--title", help="The title on the cover.")
@click.option("--tab", "tabs", multiple=True, metavar="KEY", help="Only this tab. Repeatable.")
@click.option("--annex", is_flag=True, help="Add every other chart and table to a deck.")
@click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change a setting of every VIEW, as a URL would. Repeatable.",
)
@click.option(
    "--template",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A .potx or .pptx to build the slides on. By default, the library's, if it has one.",
)
@click.option(
    "--data",
    "data_hash",
    metavar="HASH",
    help="Use the library's data as it stood when an export with this data hash was made.",
)
def command(
    views: tuple[str, ...],
    out: Path,
    briefing: str | None,
    title: str | None,
    tabs: tuple[str, ...],
    changes: tuple[str, ...],
    template: Path | None,
    annex: bool,
    edition: str | None = None,
    since: str | None = None,
    data_hash: str | None = None,
) -> None:
    """Write a slide pack, with a summary and the main charts of each VIEW.

    VIEW is a view file, or the name of a bundled or saved view.
    """
    from dashboard.compute.errors import InputError
    from dashboard.export.briefing import load_briefing
    from dashboard.export.editions.archive import load_edition, template_of
    from dashboard.export.editions.changes import changes_since
    from dashboard.export.editions.summary import changes_pack
    from dashboard.export.files import write_files
    from dashboard.export.formats import check_format, write_pack
    from dashboard.export.letterhead import stored_template
    from dashboard.export.pack import Pack, chapter
    from dashboard.library.publishers import UNKNOWN
    from dashboard.library.vintages import checked_hash
    from dashboard.pages.main_settings import main_settings
    from dashboard.reports.address import DATA
    from dashboard.reports.analysis import analyse, analyse_address
    from dashboard.reports.disclosure import refuse_combinations
    from dashboard.reports.gate import refuse_names_typed
    from dashboard.reports.holding import footprints_of

    kind = check_format(out.suffix)
    if sum(map(bool, (views, briefing or since, edition))) != 1:
        raise InputError(
            "Name one or more views, or else a saved briefing with --briefing, or an edition with "
            "--edition or --since."
        )
    if not views and (tabs or changes or annex or data_hash):
        raise InputError(
            "A briefing has its own charts, so it takes no --tab, --set, --annex or --data."
        )
    if title and (edition or since):
        raise InputError("An edition has its own title, so it takes no --title.")
    if template and kind != "pptx":
        raise InputError("--template is for a .pptx file only.")
    if template and out.exists() and out.samefile(template):
        raise InputError("--out is the template itself. Give the deck another name.")
    if malformed := [change for change in changes if "=" not in change]:
        raise InputError(f"--set takes KEY=VALUE, not '{malformed[0]}'.")

    base = template.read_bytes() if template else stored_template() if kind == "pptx" else None
    if edition:
        frozen = load_edition(edition)
        pack, base = frozen.pack(), base if template else template_of(frozen)
    elif since:
        frozen = load_edition(since)
        pack = changes_pack(frozen, changes_since(frozen, main_settings))
        if briefing:
            today = load_briefing(briefing).pack(main_settings)
            pack = replace(pack, title=today.title, chapters=[pack.chapters[0], *today.chapters])
    elif briefing:
        saved = load_briefing(briefing)
        pack = saved.model_copy(update={"title": title or saved.title}).pack(main_settings)
    else:
        query, chapters = dict(change.split("=", 1) for change in changes), []
        if data_hash is not None:
            query[DATA] = checked_hash(data_hash)
        footprints = []
        for view in views:
            try:
                analysis = analyse(view, query)
                with analysis.reading():
                    refuse_names_typed(analysis.view, [title or ""])
                chapters.append(chapter(analysis, main_settings, tabs, annex or kind != "pptx"))
                footprints += [(f"'{view}'", x) for x in footprints_of(analysis, analyse_address)]
                for notice in analysis.about_request:
                    if notice.level == "warning" and not notice.caveat:
                        click.echo(f"Warning: {analysis.view.name}: {notice.text}", err=True)
            except InputError as error:
                raise InputError(f"{view}: {error}" if len(views) > 1 else str(error)) from None
        refuse_combinations(footprints)
        pack = Pack(chapters[0].origin.subject if len(views) == 1 else "Briefing", chapters)
    content = write_pack(replace(pack, title=title or pack.title), kind, base)
    write_files(out.parent, [(out.name, content)])

    remarks = []
    for part in pack.chapters:
        warnings = [text for shown in part.exhibits for text in shown.warnings]
        remarks += [f"Warning: {part.origin.view}: {text}" for text in (*part.left_out, *warnings)]
        if kind == "pptx" and UNKNOWN in part.origin.publishers:
            advice = "some files' publishers are not known. Give the view a source to name them."
            remarks.append(f"Note: {part.origin.view}: {advice}")
    for remark in dict.fromkeys(remarks):  # a briefing has a chapter for each chart
        click.echo(remark, err=True)
    click.echo(f"Wrote {out}")
