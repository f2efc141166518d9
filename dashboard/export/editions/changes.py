"""What has changed since an edition: each chart's figures then and now, and the parts between.

Each part is the difference between two printed figures, so the parts sum exactly as printed.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

from dashboard.charts.overlay import paired
from dashboard.compute.errors import InputError
from dashboard.export.briefing import Pin, load_briefing
from dashboard.export.editions.figures import (
    DATE,
    figures_of,
    gives_a_level,
    is_peak,
    is_worded,
    quoted,
    wording_of,
)
from dashboard.export.editions.freezing import chart_now, kept
from dashboard.export.editions.model import Edition, FrozenChart
from dashboard.export.editions.reasons import reason
from dashboard.export.editions.replay import Cause, Replay
from dashboard.export.pack import MainSettings
from dashboard.reports.comparison import difference
from dashboard.reports.holding import check_rules
from dashboard.reports.model import KeyFigure
from dashboard.work.cache import digest

ABSENT = "not given"
"""In place of a figure that only one of the two charts has."""
CHANGED = "changed"
"""In place of a difference, between figures that cannot be subtracted."""
_OUT_OF = re.compile(r" of \d[\d,]*$")
_DECIMAL = re.compile(r"([−+]?)(\d+\.(\d+))(%| [a-z]+|)")
_DATES = re.compile(rf"(?:,| in| by| from)? ({DATE}(?: to {DATE})?)")


@dataclass(frozen=True)
class Part:
    causes: tuple[Cause, ...]
    """Several if they cannot be told apart, and none if nothing known has changed."""
    amount: str


@dataclass(frozen=True)
class Move:
    """One figure. `change` and `parts` are empty where nothing moved."""

    label: str
    then: str
    now: str
    change: str = ""
    parts: Sequence[Part] = ()
    then_for: str = ""
    now_for: str = ""
    """The dates that the two are for, where their labels give different ones."""
    headline: bool = False


@dataclass(frozen=True)
class ChartChange:
    then: FrozenChart | None
    """None for a chart that has joined the briefing since, or whose past is withheld."""
    now: FrozenChart | None
    moves: Sequence[Move] = ()
    """The figure that its title leads up to comes first."""
    reasons: Mapping[Cause, str] = field(default_factory=dict)
    remark: str = ""
    """Why it is not compared."""

    @property
    def chart(self) -> FrozenChart:
        chart = self.now or self.then
        assert chart is not None
        return chart

    @property
    def lead(self) -> Move | None:
        """The first of its headline figures that moved."""
        return next((move for move in self.moves if move.change and move.headline), None)

    @property
    def reworded(self) -> bool:
        return bool(self.then and self.now and self.then.card.title != self.now.card.title)


def changes_since(
    edition: Edition,
    main: MainSettings | None = None,
    only: Callable[[FrozenChart], bool] | None = None,
) -> list[ChartChange]:
    """Against the saved briefing of the same title or, without one, the edition's own pins.

    `only` picks some of the edition's charts, and leaves out those that have joined since.
    """
    pins, later = _successors(edition)
    changes = [
        _change(edition, chart, pin, main)
        for chart, pin in zip(edition.charts, pins, strict=True)
        if only is None or only(chart)
    ]
    for pin in later if only is None else ():
        with suppress(InputError):  # The briefing says why it cannot be drawn.
            changes.append(ChartChange(None, chart_now(pin, main), remark="New in the briefing."))
    return changes


def _successors(edition: Edition) -> tuple[list[Pin], list[Pin]]:
    """Today's pin for each chart, and those that are left. A chart may have been pinned again
    with other settings, or from another view."""
    free: list[Pin] = []
    with suppress(InputError):
        free = list(load_briefing(edition.title).pins)
    found: dict[int, Pin] = {}
    for keys in (("page", "card", "view", "changes"), ("page", "card", "view")):
        for position, chart in enumerate(edition.charts):
            alike = (
                pin
                for pin in free
                if pin.tab in ("", chart.pin.tab)
                and all(getattr(pin, key) == getattr(chart.pin, key) for key in keys)
            )
            if position not in found and (pin := next(alike, None)):
                found[position] = pin
                free.remove(pin)
    return [found.get(at, chart.pin) for at, chart in enumerate(edition.charts)], free


def _change(
    edition: Edition, then: FrozenChart, pin: Pin, main: MainSettings | None
) -> ChartChange:
    try:
        now = chart_now(pin, main)
    except InputError as error:
        return ChartChange(then, None, remark=f"It cannot be drawn now. {error}")
    try:
        check_rules(now.rules, then.rules)
    except InputError as error:
        return ChartChange(None, now, remark=str(error))
    key = digest(edition.name, edition.frozen, then.pin, pin.identity())
    moves, reasons = kept(key, partial(_explained, Replay(edition, then, now), key))
    return ChartChange(then, now, moves, reasons)


def _explained(replay: Replay, key: str) -> tuple[list[Move], dict[Cause, str]]:
    then, now = (figures_of(x.card, x.key_figures) for x in (replay.then, replay.now))
    if None in _values_for(then, now) and replay.upgraded:
        then = _relabelled(then, kept(key + "program", partial(replay.figures_after, "program")))
    befores = _values_for(now, then)
    # A line's peak is the title's figure only by its value, so both titles must bear that out.
    said_then = [then[at] for at in quoted(replay.then.card.title, then)]
    said = quoted(replay.now.card.title, now)
    said = [at for at in said if not is_peak(now[at].label) or befores[at] in said_then]
    followed = _followed(replay.now, now, befores, said)
    causes: Sequence[Cause] = ()
    if any((before := befores[at]) and before.value != now[at].value for at in followed):
        causes = replay.causes
    steps = [kept(key + cause, partial(replay.figures_after, cause)) for cause in causes[:-1]]
    between = [_values_for(now, figures or ()) for figures in steps]
    moves = [
        replace(_move(before, [x[at] for x in between], now[at], causes), headline=headline)
        if (before := befores[at])
        else Move(now[at].label, ABSENT, now[at].value)
        for at, headline in followed.items()
    ]
    subject = re.compile(rf"^([\w ]+, )?{re.escape(replay.now.shown.origin.title)}: ")
    moves = [replace(move, label=subject.sub("", move.label)) for move in moves]
    count = 0 if replay.then.card.credit else len(replay.then.key_figures)
    gone = [x for x in then[:count] if x not in befores]
    felt = {cause for move in moves for part in move.parts for cause in part.causes}
    reasons = {cause: reason(cause, replay) for cause in causes if cause in felt}
    return moves + [Move(x.label, x.value, ABSENT) for x in gone], reasons


def _with_worded(
    said: list[int], count: int, befores: Sequence[KeyFigure | None], now: Sequence[KeyFigure]
) -> list[int]:
    """Where two titles differ only in their numbers, a title names its figure better than a chart's
    legend does, and may give one that nothing else has. `count` is that of the key figures."""
    moved = {at for at, x in enumerate(befores) if x and x.value != now[at].value}
    worded = [at for at, x in enumerate(befores) if x and is_worded(x.label)]
    for at in worded if said and said[0] >= count else ():
        if at in moved and quoted(now[at].value, [now[said[0]]]):
            said = [at, *said[1:]]
    if worded and moved.isdisjoint(said):
        last = max(worded, key=lambda at: (at in moved, at))
        return [last, *said] if last in moved or not said else said
    return said


def _relabelled(then: list[KeyFigure], again: Sequence[KeyFigure] | None) -> list[KeyFigure]:
    """An upgrade can reword a label. Computed `again`, the figure has the same place and value."""
    same = {
        at: x for at, x in enumerate(again or ()) if at < len(then) and then[at].value == x.value
    }
    labels = {x.label for x in again or ()}
    return [x if x.label in labels else same.get(at, x) for at, x in enumerate(then)]


def _followed(
    chart: FrozenChart,
    figures: Sequence[KeyFigure],
    befores: Sequence[KeyFigure | None],
    said: list[int],
) -> dict[int, bool]:
    """Positions in `figures`, each with whether it may be headlined. Those `said` in the title
    may: a page keeps out of its title any figure that is in doubt.

    The key figures follow or, for a chart that they are not about, its own values.
    """
    count = 0 if chart.card.credit else len(chart.key_figures)
    said = _with_worded(said, count, befores, figures)
    own = [
        at
        for at, x in enumerate(figures)
        if at >= count and not (is_peak(x.label) or is_worded(x.label))
    ]
    about = chart.opens_tab or not own or any(at < count for at in said)
    rest = range(count) if about and count else own
    leading = said or [at for at in rest[: gives_a_level(chart.card.title)] if at < count]
    return {at: at in leading for at in (*said, *rest)}


def _values_for(
    figures: Sequence[KeyFigure], others: Sequence[KeyFigure]
) -> list[KeyFigure | None]:
    """A title's figures come last, and are paired apart, so that its rewording parts no others."""
    own, theirs = ([x for x in y if not is_worded(x.label)] for y in (figures, others))
    partners = paired([x.label for x in own], [x.label for x in theirs])
    worded = {wording_of(x.label): x for x in others[len(theirs) :]}
    return [
        *(None if at is None else theirs[at] for at in partners),
        *(worded.get(wording_of(x.label)) for x in figures[len(own) :]),
    ]


def _to_one_precision(values: Sequence[str]) -> dict[str, str]:
    """A page prints 0.19 but 0.084. Side by side both get two places, unless that hides the
    move from the first value to the last."""
    found = [x for x in map(_DECIMAL.fullmatch, values) if x]
    if len(found) < len(values):
        return {}
    coarsest = min(found, key=lambda x: len(x[3]))
    step = Decimal(coarsest[2])
    rounded = {x[0]: f"{x[1]}{Decimal(x[2]).quantize(step, ROUND_HALF_UP)}{x[4]}" for x in found}
    lost = any(Decimal(x[2]) and not Decimal(x[2]).quantize(step, ROUND_HALF_UP) for x in found)
    merged = values[0] != values[-1] and rounded[values[0]] == rounded[values[-1]]
    # A figure of one digit may be exact, with its zeros left off.
    return {} if lost or merged or len(step.as_tuple().digits) < 2 else rounded


def _move(
    then: KeyFigure, steps: Sequence[KeyFigure | None], now: KeyFigure, causes: Sequence[Cause]
) -> Move:
    """A step that gives no such figure leaves its cause joined to the next."""
    alike = _to_one_precision([x.value for x in (then, *steps, now) if x])
    then, now = (replace(x, value=alike.get(x.value, x.value)) for x in (then, now))
    steps = [x and replace(x, value=alike.get(x.value, x.value)) for x in steps]
    label, earlier = (re.sub(r" \(from\s.*?\)", "", x.label) for x in (now, then))
    dates = [", ".join(_DATES.findall(x)) for x in (earlier, label)]
    if dates[0] == dates[1]:
        dates = ["", ""]
    elif not is_worded(label):
        label = _DATES.sub("", label).strip() or label
    change = _difference(now.value, then.value)
    parts, level = [], then.value
    waiting: tuple[Cause, ...] = ()
    for cause, step in zip(causes, [*steps, now], strict=False):
        waiting += (cause,)
        if step is None:
            continue
        amount = _difference(step.value, level)
        if step is now or change == CHANGED or _difference(step.value, then.value) != CHANGED:
            parts += [Part(waiting, amount)] * bool(amount)
            waiting, level = (), step.value
    if change and not causes:
        parts = [Part((), change)]
    return Move(label, then.value, now.value, change, parts, dates[0], dates[1])


def _difference(now: str, then: str) -> str:
    if now == then:
        return ""
    return difference(_OUT_OF.sub("", now), _OUT_OF.sub("", then)) or CHANGED
