"""Fields and buttons that post to `library/<form>` (see assets/04-forms.js), and small pictures."""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any
from urllib.parse import quote

import dash_mantine_components as dmc
import numpy as np
import pandas as pd
from dash import html

from dashboard.charts import theme
from dashboard.library.periods import CODES, period_labels, when
from dashboard.pages.buttons import action_button

_LIST = {"shadow": "md", "width": "max-content", "position": "bottom-start"}
_WIDTH, _HEIGHT = 96, 24
_FREQUENCIES = {"changes": "dated changes"}


def _identity(form: str, field: str, kind: str) -> dict[str, Any]:
    return {"id": {"type": kind, "name": f"{form}|{field}"}, "size": "xs"}


def _named(label: str, shown: bool) -> dict[str, str]:
    return {"label": label} if shown else {"aria-label": label}


def text(form: str, field: str, label: str, value: str, shown: bool = True, **keys: Any) -> Any:
    return dmc.TextInput(
        **_identity(form, field, "typed"),
        **_named(label, shown),
        name=f"{form}|{field}",
        value=value,
        debounce=True,
        spellCheck=False,
        autoComplete="off",
        **keys,
    )


def select(
    form: str,
    field: str,
    label: str,
    options: Mapping[str, str] | list[Any],
    value: str | None,
    shown: bool = True,
    **keys: Any,
) -> Any:
    """`options` are labels by value, or else Mantine's own list of groups."""
    data = choices(options) if isinstance(options, Mapping) else options
    many = len(data) > 12 or not isinstance(options, Mapping)
    return dmc.Select(
        **_identity(form, field, "picked"),
        **_named(label, shown),
        data=data,
        value=value,
        searchable=many,
        clearSearchOnFocus=many,
        selectFirstOptionOnChange=many,
        limit=200,
        nothingFoundMessage="Nothing matches",
        allowDeselect=False,
        comboboxProps=_LIST,
        maxDropdownHeight=300,
        **keys,
    )


def choices(options: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in options.items()]


def tick(form: str, field: str, label: str, checked: bool, shown: bool = True) -> Any:
    named = _named(label, shown)
    return dmc.Checkbox(**_identity(form, field, "ticked"), **named, checked=checked)


def button(
    label: str, form: str, field: str, value: Any = None, look: str = "quiet", **keys: Any
) -> html.Button:
    """`confirm` is a question to ask first, for what cannot be undone."""
    if confirm := keys.pop("confirm", ""):
        keys["data-confirm"] = confirm
    identity = {"type": "sends", "name": f"{form}|{field}|{keys.pop('key', '')}"}
    return action_button(label, "send", json.dumps([form, field, value]), look, id=identity, **keys)


def download(label: str, url: str, look: str = "quiet") -> html.Button:
    return action_button(label, "fetchFile", url, look)


def choose_files(label: str = "Choose files…", look: str = "plain") -> html.Button:
    return html.Button(label, className=f"{look} choose-files")


def region(name: str, children: Any, look: str = "") -> html.Div:
    """A part that can be redrawn alone, so that the fields around it keep their focus."""
    return html.Div(children, id={"type": "part", "name": name}, className=look)


def progress(form: str, words: str, fraction: float, *buttons: Any) -> html.Div:
    """While one of these is on the Data page, the browser keeps asking for the page."""
    bar = html.Progress(id=f"{form}|progress", value=f"{fraction:.3f}", max=1, title=words)
    return html.Div([html.Span(words), bar, *buttons], className="notice notice-progress reading")


def table(headings: Sequence[Any], rows: Sequence[Sequence[Any]], look: str = "") -> html.Div:
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([head, body], className=f"listing {look}"), className="scrolls")


def unseen(words: str) -> html.Span:
    return html.Span(words, className="unseen")


def two_lines(first: Any, second: str) -> html.Div:
    return html.Div([first, html.Div(second, className="second-line", title=second)])


def number(value: float) -> str:
    for size, word in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if size * (10 if word == "m" else 1) <= abs(value) < 1e15:
            return f"{value / size:.4g}{word}".replace("-", "−")
    return (f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}").replace("-", "−")


def sparkline(values: pd.Series) -> html.Img:
    """The whole series in a thumbnail, with each stretch's extremes so that no spike is lost."""
    known = values.dropna()
    x, y = known.index.asi8.astype(float), known.to_numpy(float)
    if len(y) > 2 * _WIDTH:
        parts = np.array_split(np.arange(len(y)), _WIDTH)
        kept = np.unique([(part[y[part].argmin()], part[y[part].argmax()]) for part in parts])
        x, y = x[kept], y[kept]
    across = 1 + (_WIDTH - 2) * (x - x[0]) / (np.ptp(x) or 1)
    down = _HEIGHT - 2 - (_HEIGHT - 4) * ((y - y.min()) / np.ptp(y) if np.ptp(y) else 0.5 + 0 * y)
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across, down, strict=True))
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {_WIDTH} {_HEIGHT}'><polyline "
        f"points='{points} {across[-1]:.1f},{down[-1]:.1f}' fill='none' stroke-width='1.3' "
        f"stroke='{theme.COLOURS['accent']}' stroke-linecap='round' stroke-linejoin='round'/></svg>"
    )
    words = f"Between {number(y.min())} and {number(y.max())}; latest {number(known.iloc[-1])}"
    source = "data:image/svg+xml," + quote(svg, safe=" ='/:,.")
    return html.Img(src=source, alt=words, title=words, width=_WIDTH, height=_HEIGHT)


def period(frequency: str, date: Any) -> str:
    day = pd.Timestamp(date)
    if frequency in ("half-yearly", "fiscal"):
        return period_labels(pd.DatetimeIndex([day]), frequency)[0]
    return when(day.to_period(CODES.get(frequency, "D")))


def span(frequency: str, first: Any, last: Any, frequencies: Sequence[str]) -> html.Div:
    """A series' first and last periods, over all the frequencies that it comes in."""
    coarse = "monthly" if frequency in ("daily", "weekly", "changes") else frequency
    dates = " to ".join(dict.fromkeys([period(coarse, first), period(coarse, last)]))
    return two_lines(dates, ", ".join(_FREQUENCIES.get(x, x) for x in frequencies))


def moment(at: datetime) -> str:
    local = at.astimezone()
    return f"{local.day} {local:%b %Y, %H:%M %Z}"
