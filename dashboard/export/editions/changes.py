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
    Figures,
    figures_of,
    is_quoted,
    is_same,
    labels_of,
)
from dashboard.export.editions.freezing import chart_now, kept
from dashboard.export.editions.model import Edition, FrozenChart
from dashboard.export.editions.reasons import reason
from dashboard.export.editions.replay import Cause, Replay
from dashboard.export.pack import MainSettings
from dashboard.reports.comparison import difference
from dashboard.reports.holding import check_rules
from dashboard.reports.model import KeyFigure
from dashboard.reports.what_if import without_what_if
from dashboard.work.cache import digest

ABSENT = "not given"
"""In place of a figure that only one of the two charts has."""
CHANGED = "changed"
"""In place of a difference, between figures that cannot be subtracted."""
_OUT_OF = re.compile(r" of \d[\d,]*$")
_DECIMAL = re.compile(r"([−+]?)(\d+\.(\d+))(%| [a-z]+|)")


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
    """What sets the two apart where their labels differ: a date, a baseline or a whole label."""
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
        return bool(self.then and self.now and _reworded(self.then, self.now))


def _reworded(then: FrozenChart, now: FrozenChart) -> bool:
    return without_what_if(then.card.title) != without_what_if(now.card.title)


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
    def after(cause: Cause) -> Figures:
        return kept(key + cause, partial(replay.figures_after, cause)) or Figures()

    then, now = (figures_of(x.card, x.key_figures) for x in (replay.then, replay.now))
    # The key figures are about a tab's first chart. Another is followed by its own values.
    keyed = (
        replay.now.opens_tab or not now.own or (now.lead and Figures(key=now.key).like(now.lead))
    )
    aligned = partial(_aligned, now, "key" if keyed and now.key else "own")
    if None in aligned(then) and replay.upgraded:
        then = _upgraded(then, after("program"), replay.then.card.title)
    pairs = [(x, y) for x, y in zip(aligned(then), aligned(now), strict=True) if y]
    # The title may have turned to another measure, as when a margin no longer falls below zero.
    turned = then.lead if now.lead and not pairs[0][0] else None
    moved = turned or any(before and before.value != figure.value for before, figure in pairs)
    causes = replay.causes if moved else []
    between = [aligned(after(cause)) for cause in causes[:-1]]
    moves = [
        _move(before, [x[at] for x in between], figure, causes)
        if before
        else Move(figure.label, ABSENT, figure.value)
        for at, (before, figure) in enumerate(pairs)
    ]
    if turned:
        parts = [Part(tuple(causes), CHANGED)] * (len(causes) == 1)
        moves[0] = replace(
            moves[0], then=turned.value, then_for=turned.label, change=CHANGED, parts=parts
        )
    if now.lead:
        # If the title has moved but not its figure, any key figure that did move may stand for it.
        others = bool(keyed and now.key) and _reworded(replay.then, replay.now)
        moves = [replace(x, headline=not at or others) for at, x in enumerate(moves)]
    still = _partners(now.key, then.key)
    moves += [Move(x.label, x.value, ABSENT) for x in then.key if keyed and x not in still]
    felt = {cause for move in moves for part in move.parts for cause in part.causes}
    return moves, {cause: reason(cause, replay) for cause in causes if cause in felt}


def _aligned(now: Figures, kind: str, other: Figures) -> list[KeyFigure | None]:
    """Those of `other` that stand for today's title's figure, and then for the rest of a `kind`."""
    rest = getattr(now, kind)
    partners = zip(rest, _partners(rest, getattr(other, kind)), strict=True)
    if (lead := now.lead) is None:
        return [partner for _, partner in partners]
    return [other.like(lead), *(partner for x, partner in partners if not is_same(x, lead))]


def _partners(figures: Sequence[KeyFigure], others: Sequence[KeyFigure]) -> list[KeyFigure | None]:
    found = paired([x.label for x in figures], [x.label for x in others])
    return [None if at is None else others[at] for at in found]


def _upgraded(then: Figures, again: Figures, title: str) -> Figures:
    """An upgrade can reword a label, or first state a title's figure. Computed `again`, a key
    figure has the same place and value, and a title's figure is in the old title."""
    same = {
        at: y
        for at, (x, y) in enumerate(zip(then.key, again.key, strict=False))
        if x.value == y.value
    }
    labels = {x.label for x in again.key}
    key = [x if x.label in labels else same.get(at, x) for at, x in enumerate(then.key)]
    known = again.lead and (
        again.lead.value == then.lead.value if then.lead else is_quoted(again.lead, title)
    )
    return Figures(again.lead if known else then.lead, key, then.own)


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
    label, then_for, now_for = labels_of(then.label, now.label)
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
    return Move(label, then.value, now.value, change, parts, then_for, now_for)


def _difference(now: str, then: str) -> str:
    if now == then:
        return ""
    now, then = (_OUT_OF.sub("", x) for x in (now, then))
    return (now != then and difference(now, then)) or CHANGED
