"""A view's monthly rates: their common sample, the crisis, and LIBOR's splice to its successor."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pandas as pd

from dashboard.analyses.margins.settings import DEPOSIT_RATES, Settings
from dashboard.compute.errors import InputError
from dashboard.compute.pass_through.cycles import without_extremes
from dashboard.library.dataset import Dataset
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.reading import reading_notices, sample_edge
from dashboard.reports.wording import counted, when
from dashboard.work.cache import digest, memoize

_FEWEST_MONTHS = 24
_STALE_MONTHS = 12
ACTUAL_RATES = {"new": "mortgage_rate", "portfolio": "portfolio_rate"}
"""The series of what each book actually pays."""


@dataclass(frozen=True)
class Splice:
    month: pd.Period
    """The first that is SOFR plus the spread."""
    step_bp: float
    """SOFR plus the spread, less LIBOR, in the month before; NaN if SOFR starts later."""
    change_bp: float
    """Of the spliced series into `month`: the step, plus that month's own move."""


@dataclass(frozen=True)
class Rates:
    frame: pd.DataFrame
    """`hibor`, `libor`, then the rates to be modelled, with no gaps."""
    crisis: pd.Series
    splice: Splice | None = None
    """Absent if the sample ends before it."""
    notices: tuple[Notice, ...] = ()
    fingerprint: str = ""
    premium_bp: pd.Series | None = None
    """The months outside the crisis whose mean the premium returns to."""
    actual: Mapping[str, tuple[pd.Period, float]] = field(default_factory=dict)
    """By book, the latest month of its actual rate and that rate, if it is under a year old."""


@dataclass(frozen=True)
class _Request:
    settings: Settings
    data: Dataset
    modelled: list[str]
    fingerprint: str
    """Of all that the rates depend on, which leaves out the sliders."""


def read_rates(settings: Settings, data: Dataset) -> Rates:
    if not data.has("hibor"):
        raise InputError(
            "An estimated model needs the series hibor, libor, lending_rate and a deposit rate. "
            "Pick a view that has them.",
            "model",
        )
    if data.frequency != "monthly":
        raise InputError('The margin models are monthly. Set frequency = "monthly" in the view.')
    modelled = ["lending_rate", *filter(data.has, (*DEPOSIT_RATES, "composite_rate"))]
    # Reading through a window credits the sources, and leaves the notes to `_read`.
    window = data.window(data.start, data.end)
    anchor = data.window(None, None) if data.has("sofr") else window
    actual = filter(data.has, ACTUAL_RATES.values())
    readers = dict.fromkeys(["hibor", *modelled, *actual], window)
    readers |= dict.fromkeys(["libor", *filter(data.has, ["sofr"])], anchor)
    fingerprint = digest(
        [(role, data.label(role), reader.values(role)) for role, reader in readers.items()],
        (data.start, data.end, data.sources, data.synthetic, window.notes, anchor.notes),
        (settings.crisis, settings.splice_date, settings.fallback_spread_bp),
        _before_start(settings, data),
    )
    rates = _read(_Request(settings, data, modelled, fingerprint))
    data.as_of = rates.frame.index[-1]
    return rates


@memoize()
def _read(request: _Request) -> Rates:
    data = request.data.window(request.data.start, request.data.end)
    if data.has("sofr"):
        frame, splice, notices = _spliced_sample(request.settings, data, request.modelled)
    else:
        frame, splice = data.complete(["hibor", "libor", *request.modelled]), None
        notices = reading_notices(data)
    if len(frame) < _FEWEST_MONTHS:
        raise InputError(
            f"The sample, {frame.index[0]} to {frame.index[-1]}, is too short: a model of "
            f"pass-through needs at least {_FEWEST_MONTHS} months. Lengthen the period."
        )
    for market, role in product(("hibor", "libor"), frame):
        if role != market and frame[role].equals(frame[market]):
            text = f"'{data.label(market)}' and '{data.label(role)}' are the same series."
            raise InputError(f"{text} Choose another for one of them.", f"series.{role}")
    crisis = _crisis(request.settings, data, frame.index)
    premium, actual = _premium_bp(request.settings, data, frame), {}
    if request.settings.premium_mean == "history" and not request.settings.crisis:
        usual = without_extremes(premium)
        if extreme := len(premium) - len(usual):
            text = f"The premium's mean and band leave out {counted(extreme, 'extreme month')}."
            undo = Remedy("Use every month of the period", {"premium_mean": "period"})
            notices.append(Notice(text, "note", [undo]))
        premium = usual
    for book, role in ACTUAL_RATES.items():
        if data.has(role):
            recent = data.frame([role], frame.index[-_STALE_MONTHS - 1 :])[role].dropna()
            if len(recent) and recent.iloc[-1] < frame["lending_rate"][recent.index[-1]] / 10:
                text = f"'{data.label(role)}' is under a tenth of '{data.label('lending_rate')}'"
                notices.append(Notice(f"{text}, so it does not give today's pricing.", "note"))
            elif len(recent):
                actual[book] = recent.index[-1], float(recent.iloc[-1])
            else:
                text = f"'{data.label(role)}' has no value in the year to {when(frame.index[-1])}"
                notices.append(Notice(f"{text}, so it does not give today's pricing."))
    return Rates(frame, crisis, splice, tuple(notices), request.fingerprint, premium, actual)


def _before_start(settings: Settings, data: Dataset) -> dict[str, pd.Series | float] | None:
    """The two market rates from their first months, if the premium's mean reaches back so far."""
    if settings.premium_mean == "history":
        with suppress(InputError):  # a formula that holds only within the period
            return {role: data.window(None, data.end).values(role) for role in ("hibor", "libor")}
    return None


def _premium_bp(settings: Settings, data: Dataset, frame: pd.DataFrame) -> pd.Series:
    premium = frame["hibor"] - frame["libor"]
    if rates := _before_start(settings, data):
        anchor = _spliced(settings, data)[0] if data.has("sofr") else rates["libor"]
        if isinstance(earlier := rates["hibor"] - anchor, pd.Series):
            premium = pd.concat([earlier.loc[: frame.index[0] - 1].dropna(), premium])
    return 100 * premium[~_crisis(settings, data, premium.index)]


def _spliced_sample(
    settings: Settings, data: Dataset, modelled: list[str]
) -> tuple[pd.DataFrame, Splice | None, list[Notice]]:
    anchor, splice = _spliced(settings, data)
    known = anchor.loc[data.start : data.end].dropna().index
    if known.empty:
        raise InputError(
            f"The spliced anchor rate runs from {anchor.index[0]} to {anchor.index[-1]}, outside "
            "the period. Change the period."
        )
    local = data.window(known[0], known[-1])
    frame = local.complete(["hibor", *modelled])
    frame = frame.assign(libor=anchor)[["hibor", "libor", *modelled]]
    months, notices = frame.index, reading_notices(local)
    if len(gaps := months.difference(known)):
        raise InputError(
            f"'{'libor' if gaps[0] < splice.month else 'sofr'}' has no value for {gaps[0]}, inside "
            "the model's sample. Fill the gap, or move the splice or the period."
        )
    for verb, edge, asked in (("starts", 0, data.start), ("ends", -1, data.end)):
        if months[edge] == known[edge] != (asked or all_history(data, "hibor").index[edge]):
            text = f"The sample {verb} in {when(months[edge])}, where the anchor rate {verb}."
            notices.append(sample_edge(text))
    parts = {"libor": months[months < splice.month], "sofr": months[months >= splice.month]}
    for role, used in parts.items():
        if len(used):  # read again, for the notes that concern the months in use
            part = data.window(used[0], used[-1])
            part.frame([role])
            notices += [Notice(text, "reading") for text in part.notes]
    return frame, splice if len(parts["sofr"]) else None, notices


def all_history(data: Dataset, role: str) -> pd.Series:
    """A series whatever the view's period, which may not reach it."""
    return data.window(None, None).frame([role])[role]


def _spliced(settings: Settings, data: Dataset) -> tuple[pd.Series, Splice]:
    libor = all_history(data, "libor")
    successor = all_history(data, "sofr") + settings.fallback_spread_bp / 100
    earliest, latest = successor.index[0], libor.index[-1] + 1
    if earliest > latest:
        raise InputError(
            f"'libor' ends in {latest - 1} and 'sofr' starts in {earliest}, so nothing covers the "
            "months between. Lengthen one of them.",
            "series.sofr",
        )
    asked = settings.splice_date
    month = data.single_period(asked, "splice_date") if asked else latest
    if not earliest <= month <= latest:
        raise InputError(
            f"'libor' ends in {latest - 1} and 'sofr' starts in {earliest}, so the splice must "
            f"lie between {earliest} and {latest}.",
            "splice_date",
        )
    before = libor.get(month - 1, np.nan)
    step, change = (100 * (successor.get(x, np.nan) - before) for x in (month - 1, month))
    joined = pd.concat([libor.loc[: month - 1], successor.loc[month:]])
    return joined, Splice(month, step, change)


def _crisis(settings: Settings, data: Dataset, months: pd.PeriodIndex) -> pd.Series:
    crisis = pd.Series(False, index=months)
    if settings.crisis:
        first = data.period(settings.crisis[0], "crisis")
        last = data.period(settings.crisis[-1], "crisis", last=True)
        if len(settings.crisis) > 2 or first > last:
            raise InputError("Give the crisis as its first month, then its last.", "crisis")
        crisis.loc[first:last] = True
        if (~crisis).sum() < 12:
            raise InputError(
                "The crisis leaves under a year of the sample outside it. Shorten the crisis or "
                "lengthen the period.",
                "crisis",
            )
    return crisis
