"""Files that wait to be added: what was understood of each, and the means to correct it."""

import calendar
from collections.abc import Sequence
from typing import Any

from dash import html

from dashboard.compute.errors import InputError
from dashboard.editor.pending_uploads import Arrival, matching
from dashboard.library.intake.contents import KINDS
from dashboard.library.intake.doubts import OpenChoice
from dashboard.library.intake.plan import Entry, Plan
from dashboard.library.intake.uploads import Upload
from dashboard.library.read import Question
from dashboard.library.read.options import for_the_preview
from dashboard.pages.data import column_form, fields, scenarios, sheet_picture
from dashboard.pages.workspace import notice
from dashboard.reports import wording
from dashboard.work.jobs import Pending

_MAX_WARNINGS = 3
_MAX_PICTURES = 3
_EPOCHS = {"1900": "1900 (Excel)", "1904": "1904", "1960": "1960 (SAS, Stata)", "1970": "1970 (R)"}
_MONTHS = {str(number): name for number, name in enumerate(calendar.month_name) if number}
_NAMED_BY = {"start": "Starts in 2024", "end": "Ends in 2024"}


def previews(arrivals: Sequence[Arrival]) -> list[Any]:
    if not arrivals:
        return []
    ready = [x for x in arrivals if x.plan and not x.fault and x.plan.contents.kind != "backup"]
    label = (
        f"Add all {len(ready)}" if len(ready) == len(arrivals) else f"Add the {len(ready)} ready"
    )
    tokens = [arrival.upload.token for arrival in ready]
    buttons = [
        fields.button("Discard all", "uploads", "discard"),
        fields.button(label, "uploads", "add", tokens, "primary", disabled=not ready),
    ]
    title = html.H2(
        f"{wording.counted(len(arrivals), 'file')} to check and add", id="waiting-title"
    )
    header = fields.region("waiting", [title, *buttons * (len(arrivals) > 1)], "bar sticky")
    return [header, *(_preview(x, at < _MAX_PICTURES) for at, x in enumerate(arrivals))]


def _preview(arrival: Arrival, pictured: bool) -> html.Section:
    upload, plan = arrival.upload, arrival.plan
    form = f"upload/{upload.token}"
    controls: list[Any] = [fields.button("Discard", form, "discard")]
    summary, body = (
        "",
        [_unread(arrival, form)] if plan is None else _understood(plan, form, pictured),
    )
    if plan:
        summary = _summary(plan)
        if plan.contents.kind in KINDS:
            kinds = fields.select(form, "kind", "Read as", KINDS, plan.contents.kind, False, w=130)
            controls.insert(0, kinds)
        if plan.contents.kind == "backup":
            controls.append(fields.button("Restore", form, "restore", look="primary"))
        else:
            controls.append(
                fields.button(
                    "Add", form, "add", look="primary", disabled=arrival.fault is not None
                )
            )
    header = [html.H3(upload.record.name), fields.region(f"{form}|summary", summary, "summary")]
    fault = [_fault(arrival.fault, form)] if plan and arrival.fault else []
    if plan and plan.contents.reading:
        asked = {x.question.field: x.question for x in plan.contents.reading.problems if x.question}
        fault += [_fault(question, form) for question in asked.values()]
    return html.Section(
        [
            html.Div([*header, *controls], className="bar"),
            fields.region(f"{form}|fault", fault),
            fields.region(f"{form}|body", body),
        ],
        id=form,
        className="preview",
        **{"aria-label": upload.record.name},
    )


def _unread(arrival: Arrival, form: str) -> html.Div:
    if isinstance(arrival.fault, Pending):
        words = "Reading the file" if arrival.fault.job else "Waiting for the files above"
        return fields.progress(form, words, arrival.fault.fraction)
    if arrival.upload.whole:
        again = fields.button("Read it again", form, "restart", look="remedy")
        return notice(str(arrival.fault), "error", [again])
    return notice(_interrupted(arrival.upload), "error", [fields.choose_files(look="remedy")])


def _interrupted(upload: Upload) -> str:
    share = upload.received / upload.record.size
    return (
        f"This upload was interrupted at {share:.0%}, so nothing was added from it. The rest of "
        "the library is untouched. Drop the file again."
    )


def _fault(fault: Exception, form: str) -> html.Div:
    if isinstance(fault, OpenChoice):
        ways = [fields.button(x, form, *y, "remedy", key=x) for x, y in fault.answers.items()]
        return notice(fault.doubt, "prompt", ways)
    if not isinstance(fault, Question):
        return notice(for_the_preview(str(fault)), "error")
    answers = [
        fields.button(label, form, f"read.{fault.field}", value, "remedy", key=label)
        for label, value in list(fault.choices.items())[:40]
    ]
    return notice(fault.doubt, "prompt", answers)


def _summary(plan: Plan) -> str:
    if (sheet := plan.contents.sheet) is not None:
        rows, columns = sheet.text.shape
        return f"{wording.counted(rows, 'row')}, {wording.counted(columns, 'column')}"
    if plan.scenarios:
        return wording.counted(len(plan.scenarios), "scenario")
    chosen, total = sum(entry.chosen for entry in plan.entries), len(plan.entries)
    return f"{chosen:,} of " * (chosen != total) + f"{total:,} series" if total else ""


def _understood(plan: Plan, form: str, pictured: bool) -> list[Any]:
    contents = plan.contents
    if contents.kind == "backup":
        words = (
            "This is a back-up of a library. Restoring puts it in the place of this library, "
            "whose present contents are then kept in its folder as a back-up of their own."
        )
        return [notice(words, "prompt")]
    if contents.kind == "view":
        view = contents.view
        return [notice(f"A view: {view.title or view.name}.", "note")] if view else []
    body = _table(plan, form) if contents.source else _series(plan, form) if plan.entries else []
    if plan.scenarios:
        body = scenarios.entries(plan.scenarios, form, plan.candidate.name)
        body.append(_warnings(plan, plan.remarks))
    return [
        fields.region(f"{form}|recalled", _recalled(plan, form)),
        fields.region(f"{form}|contents", body),
        fields.region(f"{form}|sheet", sheet_picture.picture(plan, form, pictured)),
        _corrections(plan, form),
    ]


def _recalled(plan: Plan, form: str) -> Any:
    if (layout := plan.contents.recalled) is None:
        return None
    words = f"This is laid out as {layout.origin} was, and is read in the same way."
    return notice(words, "note", [fields.button("Read it afresh", form, "afresh")])


def _series(plan: Plan, form: str) -> list[Any]:
    choices, reading = plan.candidate.choices, plan.contents.reading
    found = matching(plan)
    shown = len(found) if len(found) <= choices.shown + 4 else choices.shown
    rows = [_row(plan.entries[at], at, form, plan.candidate.name) for at in found[:shown]]
    headings = [
        fields.unseen("Add"),
        "Name",
        "Description",
        "Dates",
        fields.unseen("Shape"),
        "Latest",
    ]
    tools = []
    if len(plan.entries) > 10:
        these = "these" if choices.search else "all"
        tools = [
            fields.text(
                form,
                "search",
                "Find a series",
                choices.search,
                False,
                placeholder="Find a series",
                className="search",
            ),
            fields.button(f"Choose {these}", form, "choose", True, key="all"),
            fields.button(
                "Choose only these" if choices.search else "Choose none", form, "choose", False
            ),
        ]
    left = len(found) - len(rows)
    more = [fields.button(f"Show more ({left:,} left)", form, "more")] if left else []
    problems = reading.problems if reading else ()
    faults = [for_the_preview(x.message) for x in problems if not x.question]
    return [
        fields.region(f"{form}|tools", tools, "field-row"),
        fields.region(f"{form}|list", fields.table(headings, rows, "entries")),
        fields.region(f"{form}|more", more),
        _warnings(plan, reading.warnings if reading else (), faults),
    ]


def _row(entry: Entry, position: int, form: str, file: str) -> list[Any]:
    first = max(entry.forms, key=lambda x: len(x.values))
    dates, frequencies = first.values.index, [x.frequency for x in entry.forms]
    about = " · ".join(filter(None, [first.unit, first.source * (first.source != file)]))
    remarks = [html.Div(_unplaced(x, file), className="remark") for x in dict.fromkeys(first.notes)]
    if entry.contrast:
        words = f"Unlike the series of this name: {entry.contrast}."
        remarks.insert(0, html.Div(words, className="remark"))
    elif entry.replaces and entry.chosen:
        remarks.insert(0, _effect(entry))
    elif entry.name.startswith(f"{first.name} ("):
        words = f"Kept apart from '{first.name}', which is longer, later or different."
        remarks.insert(
            0, html.Div(words, className="second-line", title="To replace it, use its name.")
        )
    # A long name is cut short in its box, and may differ from the next only at its end.
    long_name = first.name if len(first.name) > 30 else ""
    described = first.label if first.label not in first.name else long_name
    label = html.Div(described, className="clamped", title=described)
    return [
        fields.tick(form, f"chosen.{position}", f"Add {entry.name}", entry.chosen, False),
        fields.text(form, f"name.{position}", f"Name of {first.name}", entry.name, False),
        fields.region(f"{form}|about{position}", [fields.two_lines(label, about), *remarks]),
        fields.span(first.frequency, dates[0], dates[-1], frequencies),
        fields.sparkline(first.values),
        fields.number(first.values.iloc[-1]),
    ]


def _effect(entry: Entry) -> html.Div:
    changes = [revision for revision in entry.revisions if revision]
    if not changes:
        same = len(entry.revisions) == len(entry.forms)
        words = (
            "You have this already, with the same values."
            if same
            else "Adds a frequency to the series of this name."
        )
        return html.Div(words, className="second-line")
    words = f"A new release of the series of this name ({max(changes, key=lambda x: x.dropped)})."
    if any(revision.dropped for revision in changes):
        words += " Views will lose the dates that it lacks; give it another name to keep both."
    return html.Div(words, className="remark")


def _table(plan: Plan, form: str) -> list[Any]:
    source, kind, columns = plan.contents.source, plan.contents.kind, plan.columns
    if source is None:
        raise InputError("The file has not been read.")
    name = [fields.text(form, "name", "Name in the library", plan.name, w=320)]
    if plan.replaces:
        rows = wording.counted(plan.replaces.releases[-1].count, "row")
        words = f"This will follow the table of this name ({rows}) as its new release."
        name.append(html.Div(words, className="remark"))
    return [
        fields.region(f"{form}|name", name, "field-row"),
        column_form.column_pickers(form, kind, source, columns),
        column_form.lender_form(form, source, columns) if kind == "panel" else None,
        _warnings(plan, source.sheet.notes),
    ]


def _unplaced(text: str, file: str) -> str:
    """A message without its file's name, which heads the preview."""
    rest = text.removeprefix(f"{file}, ").removeprefix(f"{file}: ")
    return text if rest == text else rest[0].upper() + rest[1:]


def _warnings(plan: Plan, remarks: Sequence[str], faults: Sequence[str] = ()) -> html.Div:
    file = plan.candidate.name
    notes = [notice(f"Not read. {_unplaced(x, file)}", "warning") for x in faults[:100]]
    notes += [notice(_unplaced(x, file), "note") for x in remarks[:100]]
    if len(notes) > _MAX_WARNINGS:
        more = len(faults) + len(remarks) - _MAX_WARNINGS
        rest = html.Summary(wording.counted(more, "more remark"))
        notes = [*notes[:_MAX_WARNINGS], html.Details([rest, *notes[_MAX_WARNINGS:]])]
    return html.Div(notes)


def _corrections(plan: Plan, form: str) -> html.Details:
    read = plan.contents.read

    def picker(key: str, label: str, options: dict[str, str]) -> Any:
        value = read.get(key, "")
        shown = str(value).lower() if isinstance(value, bool) else str(value)
        return fields.select(form, f"read.{key}", label, {"": "As found"} | options, shown)

    def box(key: str, label: str) -> Any:
        value = str(read.get(key, ""))
        return fields.text(form, f"read.{key}", label, value, placeholder="As found")

    controls = [
        picker("sheet", "Sheet", {name: name for name in plan.contents.sheets})
        if len(plan.contents.sheets) > 1
        else None,
        box("header_row", "Row of the headings"),
        box("date_column", "Column of the dates"),
        box("date_row", "Or their row"),
        box("values", "Numbers, such as B5:F40"),
        picker("layout", "Time runs", {"down": "Down the rows", "across": "Across the columns"}),
        picker("day_first", "Doubtful dates", {"true": "Day first", "false": "Month first"}),
        picker("decimal", "Doubtful numbers", {".": "Decimal point", ",": "Decimal comma"}),
        picker("changes", "Uneven dates", {"true": "Each value holds", "false": "Observations"}),
        picker("days_since", "Days counted from", _EPOCHS),
        picker("fiscal_start", "Fiscal year starts in", _MONTHS),
        picker("fiscal_year_named_by", "FY24 is the year that", _NAMED_BY)
        if "fiscal_year_named_by" in read
        else None,
        picker("months_from", "Month 1 is", {"january": "January", "fiscal": "The year's first"})
        if "months_from" in read
        else None,
        box("encoding", "Text encoding"),
    ]
    if read and not plan.contents.recalled:
        controls.append(fields.button("Undo all corrections", form, "afresh", key="undo"))
    made_up = fields.tick(
        form, "synthetic", "This is made-up data: mark it as synthetic", plan.synthetic
    )
    title = "Correct how it is read" + " (marked as synthetic)" * plan.synthetic
    return html.Details(
        [
            html.Summary(title, id=f"{form}|summary"),
            html.Div(controls, className="field-grid"),
            made_up,
        ],
        id=f"{form}|corrections",
    )
