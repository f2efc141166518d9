"""Warnings about series that look as if they are in the wrong unit, or whose formula gives
something odd, each with its fix."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.library.dataset import Dataset
from dashboard.library.units import Doubt, doubt_about
from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.registry import Page


def unit_notices(page: Page, view: View, data: Dataset) -> list[Notice]:
    labels = {role.name: role.label for role in page.roles or ()}
    notices = []
    for role, doubt in unit_warnings(page, view, data):
        fixed = {f"series.{role}": doubt.fixed(view.series[role])}
        remedies = [Remedy(doubt.fix, fixed)] if doubt.factor else []
        text = caveat = f"'{data.label(role, labels.get(role))}' {doubt.reason}."
        if doubt.may_be_level:
            text += " 'Use my data' can turn a level into a ratio or a growth rate."
        notices.append(Notice(text, "warning", remedies, audience=caveat))
    for role in view.series:
        with suppress(InputError):  # The page says so, if it uses the series.
            for text, mended in data.doubts(role):
                floor = [Remedy("Keep it at zero or above", {f"series.{role}": mended})]
                text = f"'{data.label(role, labels.get(role))}' {text}"
                notices.append(Notice(text, "warning", floor if mended else ()))
    return notices


def unit_warnings(page: Page, view: View, data: Dataset) -> Iterator[tuple[str, Doubt]]:
    """A role whose unit the view states is taken at its word, and so is a plain number."""
    per_cent = {role.name for role in page.roles or () if role.unit.startswith("%")}
    for role in view.series:
        if role in view.units or (page.roles is not None and role not in per_cent):
            continue
        try:
            # Over its whole history, since rates near zero for a few years look like fractions.
            values, unit = data.history(role), data.unit(role)
        except InputError:
            continue
        if isinstance(values, pd.Series) and (doubt := doubt_about(role, values, unit)):
            yield role, doubt
