"""What has changed since an edition, in sentences and tables, for the page and for a deck."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from dashboard.charts.kinds import Step, Waterfall
from dashboard.export.editions.changes import ChartChange, Move, Part
from dashboard.export.editions.model import Edition
from dashboard.export.editions.replay import Cause
from dashboard.export.pack import Chapter, Exhibit, Pack
from dashboard.export.provenance import PRODUCT, SYNTHETIC, Provenance, all_badges
from dashboard.reports.comparison import CURRENCY, Comparison, compared
from dashboard.reports.model import Card, Section, Table
from dashboard.reports.wording import counted, listed, mid_sentence

CAUSES: Mapping[Cause, str] = {
    "new": "New periods",
    "revised": "Revised data",
    "settings": "Changed settings",
    "program": "The program",
}
JOINT = "Not separated"
METHOD = (
    "Each part is the change that its cause makes, taken in this order: revised data, new periods, "
    "changed settings. The parts sum to the change as printed."
)
_NONE = "–"
_NUMBER = re.compile(rf"(?:×|{CURRENCY})?([−+]?\d[\d,]*(?:\.(\d+))?) ?(.*)")
_LEAST_SEEN = 0.05
_UNITS = {"%": "Per cent", "bp": "Basis points", "pp": "Percentage points", "points": "Points"}
_COLOURS = {"new": "blue", "revised": "amber", "settings": "accent", "program": "grey"}


def headline(edition: Edition, changes: Sequence[ChartChange]) -> str:
    both = [x for x in changes if x.then and x.now]
    moved = [x for x in both if x.lead or x.reworded]
    if not both:
        return f"No chart can be compared with the edition of {edition.day}"
    which = counted(len(both), "chart") + " compared" * (len(both) < len(changes))
    if not moved:
        return f"Since {edition.day}, no headline figure has moved" + f" in the {which}" * (
            len(both) > 1
        )
    felt = {cause for x in moved if x.lead for part in x.lead.parts for cause in part.causes}
    through = listed([text.lower() for cause, text in CAUSES.items() if cause in felt])
    count = f"{len(moved)} of {which}"
    if len(moved) == len(both):
        count = {1: "the", 2: "both"}.get(len(both), f"all {len(both)}") + which.lstrip(
            "0123456789"
        )
    verb = "has" if len(moved) == 1 else "have"
    return f"Since {edition.day}, {count} {verb} moved" + f", through {through}" * bool(through)


def sentence(move: Move) -> str:
    """Residual: from 65 bp to −14 bp, with −52 bp from revised data and −27 bp from new periods."""
    span = f"from {_then(move)} to {_now(move)}"
    follows = re.match(r"(of|more|in) ", move.label)
    text = f"{span} {move.label}" if follows else f"{move.label}: {span}"
    parts = sorted(move.parts, key=lambda part: -abs(_number(part.amount) or 0))
    if len(parts) > 1 and all(_number(part.amount) is not None for part in parts):
        text += ", with " + listed([f"{part.amount} from {_cause(part)}" for part in parts])
    elif parts and parts[0].causes:
        text += f", through {listed([*map(_cause, parts)])}"
    return text[0].upper() + text[1:]


def finding(change: ChartChange, move: Move) -> str:
    """The sentence with its subject, to be quoted by itself."""
    name, text = change.chart.shown.origin.subject, sentence(move)
    text = mid_sentence(text)
    return f"{name}{':' if text.startswith('from ') else ','} {text}"


def reasons(change: ChartChange) -> list[str]:
    told = [f"{text}: {change.reasons[x]}." for x, text in CAUSES.items() if x in change.reasons]
    joint = {part.causes for move in change.moves for part in move.parts if len(part.causes) != 1}
    return told + [
        f"{JOINT}: {_cause(Part(causes, ''))}, since the step between them cannot be computed."
        if causes
        else f"{JOINT}: none of the data and settings that the edition records has changed."
        for causes in sorted(joint)
    ]


def moves_table(moves: Sequence[Move]) -> Table:
    """The three usual causes always have a column."""
    rows = [
        {"Figure": _row_label(move), "Then": _then(move), "Now": _now(move)}
        | {"Change": move.change or _NONE}
        | _by_heading(move)
        for move in moves
    ]
    rare = [x for x in (CAUSES["program"], JOINT) if any(x in row for row in rows)]
    columns = ["Figure", "Then", "Now", "Change", *list(CAUSES.values())[:3], *rare]
    return Table(pd.DataFrame([[x.get(y, _NONE) for y in columns] for x in rows], columns=columns))


def summary_table(changes: Sequence[ChartChange]) -> Table:
    """A row for each chart, with the first of its figures that moved."""
    frame = moves_table([_row_of(change) for change in changes]).frame
    frame.insert(0, "Chart", [subject(change) for change in changes])
    return Table(frame)


def subject(change: ChartChange) -> str:
    shown = change.chart.shown
    text = f"{shown.origin.subject}: {shown.topic}"
    return text + " (synthetic)" * (SYNTHETIC in shown.origin.badges and "ynthetic" not in text)


def with_then(edition: Edition, change: ChartChange) -> Card:
    """Today's card with the edition's beside it, pale."""
    if not (change.then and change.now):
        return change.chart.card
    then = replace(change.then.card, title=change.now.card.title)
    other = Comparison(Section([then]), edition.day, f"the edition of {edition.day}")
    return compared(Section([change.now.card]), other, "", "").cards[0]


def changes_pack(edition: Edition, changes: Sequence[ChartChange]) -> Pack:
    """One slide that sums up, and one for each chart whose figures moved."""
    origin = _joint_origin(edition, changes)
    subtitle = f"{edition.title}: each chart's main figure in the edition of {edition.day}, and now"
    moved_first = sorted(changes, key=lambda x: not x.lead)  # a deck cuts a long table short
    card = Card("changes", headline(edition, changes), subtitle, table=summary_table(moved_first))
    notes = [f"{subject(x)}. {x.remark}" for x in changes if x.remark]
    first = Exhibit(replace(card, note=METHOD), "What changed", origin, "", (), (), card.title)
    first = replace(first, card=replace(first.card, title=""), working_notes=notes)
    chapters = [Chapter(origin, [first], tables={"changes": lambda: numbers(changes)})]
    details = (_detail(edition, change) for change in changes)
    chapters += [Chapter(shown.origin, [shown]) for shown in details if shown]
    return Pack(f"{edition.title}: what changed since {edition.day}", chapters, summed_up=True)


def numbers(changes: Sequence[ChartChange]) -> pd.DataFrame:
    """Every figure that is a number, with its parts."""
    headings = [*CAUSES.values(), JOINT]
    rows = [
        [subject(change), move.label, found[3], _number(move.then), _number(move.now)]
        + [_number(_by_heading(move).get(heading, "0")) for heading in headings]
        for change in changes
        for move in change.moves
        if (found := _NUMBER.fullmatch(move.now)) and _number(move.change or "0") is not None
    ]
    parts = [heading.lower().removeprefix("the ").replace(" ", "_") for heading in headings]
    return pd.DataFrame(rows, columns=["chart", "figure", "unit", "then", "now", *parts])


def _detail(edition: Edition, change: ChartChange) -> Exhibit | None:
    if not (change.then and change.now and (move := change.lead)):
        return None
    shown, chart = change.now.shown, _bridge(edition, move)
    unit = (found := _NUMBER.fullmatch(move.now)) and _UNITS.get(found[3], "")
    findings = f"Then: {_title(change.then.card, shown)}. Now: {_title(change.now.card, shown)}"
    card = Card(
        f"{shown.card.key}_change",
        finding(change, move),
        findings,
        replace(chart, y_title=unit or "") if chart else None,
        moves_table(change.moves),
        " ".join(reasons(change)),
    )
    topic = f"{shown.topic}, since {edition.day}"
    return replace(shown, card=card, topic=topic, own_title="", own_note="")


def _title(card: Card, shown: Exhibit) -> str:
    return card.title.removeprefix(f"{shown.origin.title}: ")


def _bridge(edition: Edition, move: Move) -> Waterfall | None:
    """From then to now, where more than one cause is at work and its bar could be seen."""
    ends = [_NUMBER.fullmatch(x) for x in (move.then, move.now)]
    parts = sorted(move.parts, key=lambda part: [*CAUSES.values(), JOINT].index(_heading(part)))
    amounts = [_number(x) for x in (move.then, *(part.amount for part in parts), move.now)]
    values = [x for x in amounts if x is not None]
    if len(parts) < 2 or len(values) < len(amounts):
        return None
    if max(map(abs, values[1:-1])) < _LEAST_SEEN * max(map(abs, values)):
        return None
    steps = [
        Step(_heading(part), value, _COLOURS[part.causes[0]] if len(part.causes) == 1 else "grey")
        for part, value in zip(parts, values[1:], strict=False)
    ]
    first, last = Step(edition.day, values[0], total=True), Step("Now", values[-1], total=True)
    return Waterfall([first, *steps, last], max(len(x[2] or "") for x in ends if x))


def _joint_origin(edition: Edition, changes: Sequence[ChartChange]) -> Provenance:
    origins = [chart.shown.origin for x in changes for chart in (x.now, x.then) if chart]
    source = "; ".join(dict.fromkeys(y for x in origins for y in x.public_source.split("; ") if y))
    return Provenance(
        page="Briefing",
        view="",
        title=edition.title,
        source=source,
        as_of="",
        credit=f"Source: {source.rstrip('.')}." if source else "",
        data_hash="",
        stamp=f"{PRODUCT} · edition {edition.name}",
        badges=all_badges(origins),
        settings=(),
        view_file="",
        may_name_lenders=any(x.may_name_lenders for x in origins),
        statement=tuple(dict.fromkeys(line for x in origins for line in x.statement)),
    )


def _row_label(move: Move) -> str:
    """A label that runs on from its figure, as in '0.42% of loans', takes the unit with it."""
    if (found := _NUMBER.fullmatch(move.now)) and re.match(r"(more )?of ", move.label):
        return f"{found[3]} {move.label}".strip()
    return move.label[:1].upper() + move.label[1:]


def _row_of(change: ChartChange) -> Move:
    if move := change.lead or next((x for x in change.moves if x.headline), None):
        return move
    if change.then and change.now:
        return Move("Its finding", _NONE, _NONE, "changed" * change.reworded)
    return Move(change.remark.partition(". ")[0].rstrip("."), _NONE, _NONE)


def _by_heading(move: Move) -> dict[str, str]:
    """Two joint parts share a column, and are then all that there is."""
    amounts = {_heading(part): part.amount for part in move.parts}
    return amounts if len(amounts) == len(move.parts) else {JOINT: move.change}


def _heading(part: Part) -> str:
    return CAUSES[part.causes[0]] if len(part.causes) == 1 else JOINT


def _cause(part: Part) -> str:
    causes = [text.lower() for cause, text in CAUSES.items() if cause in part.causes]
    return listed(causes) + " together" * (len(causes) > 1)


def _then(move: Move) -> str:
    return move.then + f" ({move.then_for})" * bool(move.then_for)


def _now(move: Move) -> str:
    return move.now + f" ({move.now_for})" * bool(move.now_for)


def _number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text)
    if found is None or re.search(r"\d", re.sub(r"^of [\d,]+$", "", found[3])):
        return None
    return float(found[1].replace("−", "-").replace(",", ""))
