"""What a draft comes to: each role's values or its fault, and what is still to be chosen."""

import re
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from dashboard.compute.errors import InputError
from dashboard.editor.draft import Draft
from dashboard.library.dataset import Dataset
from dashboard.library.lookup import Offer
from dashboard.library.sources import Source, open_source
from dashboard.library.units import Doubt
from dashboard.library.views import View
from dashboard.reports import wording
from dashboard.reports.registry import Page
from dashboard.reports.units import unit_warnings

_FEW_PERIODS = 40
# Words in a series' name or title that put it at the top of a role's list. They choose nothing.
_LIKELY = {
    "write_offs": "write.?off|charge.?off",
    "gap": "output gap|^gap|gdp|gross domestic",
    "inflation": "inflation|cpi|consumer price",
    "policy_rate": "policy|bank.rate|fed.?funds|federal funds|target|dfedtar",
    "reference_rate": "ibor|sonia|sofr|interbank|treasury|swap|^d?gs[0-9]|money",
    "credit_spread": "spread|cds|baa",
    "arrears": "arrear|delinq|non.?performing|^dr[a-z]+bs",
    "hibor": "hibor",
    "libor": "libor|eurodollar|sofr|med3|usd3m",
    "lending_rate": "lending|prime",
    "time_deposit_rate": "deposit",
    "effective_deposit_rate": "composite|effective deposit",
    "rate": "mortgage|loan|lending|fixed|tracker|termcb",
}


@dataclass(frozen=True)
class Checked:
    values: pd.Series | float | None = None
    fault: str = ""
    doubt: Doubt | None = None


@dataclass(frozen=True)
class Review:
    rows: list[Checked]
    offers: list[Offer]
    frequency: str
    source: Source | None
    fault: str
    """What is wrong with the draft as a whole."""
    wanted: list[str]
    """What must still be chosen, in words."""
    coverage: str
    """The periods that all the series have."""
    cautions: list[str]


def review(page: Page, draft: Draft, base: View) -> Review:
    view, fault, source = draft.view(base), "", None
    faults: dict[str, str] = {}
    data = None
    while data is None:  # A formula at fault is set aside, so that the others can be shown.
        sound = {role: x for role, x in view.series.items() if role not in faults}
        try:
            data = Dataset(view.model_copy(update={"series": sound}))
        except InputError as error:
            if (error.field or "").startswith("series."):
                faults[str(error.field).removeprefix("series.")] = str(error)
            elif fault:
                raise
            else:
                fault, view = str(error), view.model_copy(update={"start": None, "end": None})

    with suppress(InputError):  # Saving says what is wrong with a setting.
        data.carry(page.settings.of(view).carrying())
    warned = dict(unit_warnings(page, view, data))
    rows = []
    for row in draft.rows:
        try:
            values = data.values(row.role) if data.has(row.role) else None
        except InputError as error:
            values, faults[row.role] = None, str(error)
        reason = faults.get(row.role, "").removeprefix(f"Series '{row.role}': ")
        rows.append(Checked(values, reason, None if reason else warned.get(row.role)))
    if "file" in draft.table:
        try:
            source = open_source(view, str(draft.table["file"]))
        except InputError as error:
            fault = str(error)
    labels = {role.name: role.label for role in page.needs.roles}
    values_of = {
        row.role: checked.values
        for row, checked in zip(draft.rows, rows, strict=True)
        if isinstance(checked.values, pd.Series)
    }
    with suppress(InputError):
        values_of |= {role: data.carried(role) for role in values_of}
    for role in page.needs.roles:
        if {role.name, role.continued_by} <= values_of.keys():
            values_of[role.name] = values_of[role.name].combine_first(values_of[role.continued_by])
    needed = {role.name for role in page.roles or () if role.required or role.limits_sample}
    series = {
        row.label or labels.get(row.role, row.role): values_of[row.role]
        for row in draft.rows
        if row.role in values_of and (not needed or row.role in needed)
    }
    wanted = _wanted(page, draft)
    coverage, cautions = _coverage(series, "needed series" if needed else "series")
    return Review(rows, data.offered(), data.frequency, source, fault, wanted, coverage, cautions)


def _coverage(series: dict[str, pd.Series], which: str) -> tuple[str, list[str]]:
    if len(series) < 2:
        return "", []
    whole = pd.concat(series, axis=1).dropna().sort_index().index
    late = max(series, key=lambda name: series[name].index[0])
    early = min(series, key=lambda name: series[name].index[-1])
    limits = (
        f"'{late}' starts in {wording.when(series[late].index[0])}, and '{early}' ends in "
        f"{wording.when(series[early].index[-1])}."
    )
    if whole.empty:
        return "", [f"These series have no period in common: {limits}"]
    cautions = []
    if len(whole) < min(_FEW_PERIODS, max(map(len, series.values())) / 2):
        cautions.append(f"They share only {wording.counted(len(whole), 'period')}: {limits}")
    if whole[-1].start_time > pd.Timestamp.now():
        cautions.append("They run into the future, so they hold forecasts. 'To' leaves those out.")
    return (
        f"Together the {which} cover {wording.when(whole[0])} to {wording.when(whole[-1])}.",
        cautions,
    )


def likely(page: Page, role: str, offers: list[Offer]) -> list[Offer]:
    key = next((x.resembles for x in page.needs.roles if x.name == role), "") or role
    words = _LIKELY.get(key) or re.escape(role).replace("_", ".?")
    # A file's name says something only of the one series that was downloaded in it.
    found = [
        x for x in offers if re.search(words, x.described if x.siblings == 1 else x.label, re.I)
    ]
    return sorted(found, key=lambda offer: offer.siblings)[:25]


def _wanted(page: Page, draft: Draft) -> list[str]:
    given = {row.role for row in draft.rows if row.formula}
    wanted = [
        f"the second series for '{row.label or row.role}'"
        for row in draft.rows
        if row.series and not row.formula and row.shape != "formula"
    ]
    needs = page.needs
    if needs.main_table and "file" not in draft.table:
        wanted.append(f"the {needs.main_table.label.lower()}")
    if needs.steps and not draft.views:
        wanted.append("at least one view")
    if needs.needs_a_series and not given:
        wanted.append("at least one series")
    if not needs.free_roles:
        given |= {key for key, column in draft.table.items() if column}
        roles = [role for role in page.needs.roles if role.required and role.name not in given]
        return wanted + [f"'{role.label}'" for role in roles]
    if draft.rows and not draft.rows[0].formula and not draft.rows[0].series:
        return [*wanted, "the first series"]
    return wanted or ([] if len(given) > 1 else ["at least two series"])
