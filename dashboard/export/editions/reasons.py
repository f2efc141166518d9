"""What each cause of a change consists of, in words. Confidential mode names no series or file."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.export.editions import lineage
from dashboard.export.editions.lineage import Read
from dashboard.export.editions.replay import Cause, Replay
from dashboard.export.provenance import PRODUCT
from dashboard.library import store
from dashboard.library.periods import CODES, when
from dashboard.library.series import Series
from dashboard.library.store.observations import Revision
from dashboard.library.views import View
from dashboard.reports.registry import PAGES
from dashboard.reports.wording import counted, listed, mid_sentence

_MAX_NAMED = 5
_PARTS = {
    "frequency": "the frequency",
    "panel": "the lenders' table or its filters",
    "tape": "the loan tape or its columns",
    "confirmed": "which defaults are confirmed",
    "format": "today's defaults",
}
_OTHER_VIEW = "that of a view shown beside it"


def reason(cause: Cause, replay: Replay) -> str:
    return {"new": _new, "revised": _revised, "settings": _settings, "program": _program}[cause](
        replay
    )


def _new(replay: Replay) -> str:
    then, now = (chart.shown.origin.as_of for chart in (replay.then, replay.now))
    if then and now and then != now:
        return f"the data runs to {now}, where it ran to {then}"
    return f"more periods of {_few([x.label for x in replay.extended]) or 'its data'}"


def _revised(replay: Replay) -> str:
    before: dict[str, Series | None] = {}
    with suppress(InputError):
        if replay.now.rules is None and (snapshot := replay.as_frozen()):
            with store.reading(snapshot):
                before = {x.keys[0]: x.series for x in lineage.reads_of(snapshot.views)}
    told = [x.label + _which(before.get(x.keys[0]), x) for x in replay.revised if x.label]
    return _few(told) or (_OTHER_VIEW if replay.revised else "some of its data is gone")


def _which(before: Series | None, read: Read) -> str:
    if before is None or read.series is None:
        return ""
    dates = pd.DatetimeIndex(Revision.between(before.values, read.series.values).dates)
    if not len(dates):
        return ""
    code = CODES.get(before.frequency, "D")
    span = " to ".join(dict.fromkeys(when(x.to_period(code)) for x in dates[[0, -1]]))
    return f" ({span})" if len(dates) == 1 else f" ({counted(len(dates), 'value')}, {span})"


def _settings(replay: Replay) -> str:
    if replay.moved_on is None:
        return _PARTS["panel"]
    then, now = replay.moved_on[""], replay.today[""]
    told = [*_own_settings(replay, then, now), *_data_chosen(then, now)]
    for page in dict.fromkeys([*then.views, *now.views]):
        steps = (
            replay.moved_on.get(then.views.get(page, "-")),
            replay.today.get(now.views.get(page, "-")),
        )
        if page in PAGES and len({x and x.to_toml() for x in steps}) > 1:
            told.append(f"its {mid_sentence(PAGES[page].title)} view")
    return _few(told) or "the view, or one that it draws on"


def _own_settings(replay: Replay, then: View, now: View) -> list[str]:
    """In the words of the two exports, which have passed confidential mode."""
    before, after = ({x.key: x for x in y.shown.origin.settings} for y in (replay.then, replay.now))
    chosen = [x.settings | {f"path.{k}": y for k, y in x.path.items()} for x in (then, now)]
    told = []
    for key, setting in (before | after).items():
        old, new = (x[key].value if key in x else "none" for x in (before, after))
        if chosen[0].get(key) != chosen[1].get(key) and old != new:
            brief = len(old + new) < 60 and (setting.telling or replay.now.rules is None)
            told.append(setting.label.removesuffix(" by") + f" from {old} to {new}" * brief)
    return told


def _data_chosen(then: View, now: View) -> list[str]:
    roles = [x for x in then.series | now.series if then.series.get(x) != now.series.get(x)]
    labels = then.labels | now.labels
    told = [f"the series for {mid_sentence(labels.get(x, x.replace('_', ' ')))}" for x in roles]
    for key, whole in (("start", "the earliest"), ("end", "the latest")):
        old, new = getattr(then, key), getattr(now, key)
        told += [f"the sample's {key} from {old or whole} to {new or whole}"] * (old != new)
    return told + [text for key, text in _PARTS.items() if getattr(then, key) != getattr(now, key)]


def _program(replay: Replay) -> str:
    then = replay.then.shown.origin.made_with
    return f"{PRODUCT}, where it was {then}" if then != PRODUCT else f"another build of {PRODUCT}"


def _few(texts: Sequence[str]) -> str:
    texts = [mid_sentence(x.replace("A ", "a ", x[:2] == "A ")) for x in dict.fromkeys(texts) if x]
    if len(texts) > _MAX_NAMED + 1:
        texts = [*texts[:_MAX_NAMED], f"{len(texts) - _MAX_NAMED} more"]
    return listed(texts)
