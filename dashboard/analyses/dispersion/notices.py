"""What the reader must know of how a panel's rows became one rate for each lender."""

from dataclasses import dataclass

import pandas as pd

from dashboard.analyses.dispersion.filters import FACET_SETTINGS, Filters
from dashboard.analyses.dispersion.settings import QUOTES, Settings
from dashboard.analyses.panel_reading import uneven_quotes
from dashboard.library.panels import Catalogue, Panel
from dashboard.library.panels.names import folded
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.names import index_of
from dashboard.reports.wording import counted, listed

_UNEVEN = "Some lenders' rates take in very low quotes, which may be subsidised or missing."
_MAX_BUTTONS = 8
_FEW_PRODUCTS = 4
_COUNTABLE = ("product", "term", "segment", "case", "scenario", "type", "tenor", "region", "kind")


@dataclass(frozen=True)
class Pooling:
    notices: list[Notice]
    rate: str = ""
    """For a subtitle: what a lender's rate is, if it has several kinds of quote."""
    doubt: str = ""
    """For a title: what is averaged that the user has not said is alike."""


def reading(whole: Catalogue, panel: Panel, confidential: bool) -> list[Notice]:
    withheld = "A note on how the panel was read is withheld, since it names a lender."
    names = index_of(whole.spellings) if confidential else None
    notices = [
        Notice(withheld if names and names.in_any_form(x) else x, "reading") for x in panel.notes
    ]
    unit = "A column of the panel may not be in per cent."
    notices += [Notice(text, audience=unit) for text in panel.doubts]
    if panel.totals:
        which = (
            listed([f"'{x}'" for x in panel.totals])
            if not names
            else counted(len(panel.totals), "name")
        )
        if panel.tables["rate"].columns.isin(panel.totals).any():
            notices.append(Notice(f"Counted as a lender, though like a total: {which}.", "note"))
        else:
            text = f"Left out, as a total and not a lender: {which}."
            undo = [Remedy("Count it as a lender", {"keep_totals": True})] * (not confidential)
            notices.append(Notice(text, "note", undo, "Totals are not counted as lenders."))
    return notices


def renames(whole: Catalogue, quoting: pd.Index, merged: bool, confidential: bool) -> list[Notice]:
    chains = [[*earlier, latest] for latest, earlier in whole.renamed.items()]
    chains = [x for x in chains if quoting.isin(x).sum() >= (1 if merged else 2)]
    if not chains:
        return []
    which = ""
    if not confidential:
        which = f" ({'; '.join(' → '.join(x) for x in chains[:5])}{'; …' * (len(chains) > 5)})"
    if merged:
        return [Notice(f"Names are merged for {counted(len(chains), 'lender')}{which}.", "reading")]
    looks = counted(len(chains), "lender looks", "lenders look")
    effect = "Each new name counts as another lender."
    merge = [Remedy("Merge them", {"merge_renamed": True})] * (not confidential)
    return [
        Notice(f"{looks} renamed{which}. {effect}", "note", merge, f"{looks} renamed. {effect}")
    ]


def pooling(whole: Catalogue, panel: Panel, chosen: Filters, settings: Settings) -> Pooling:
    """Unlike rows are averaged only with a question, until a filter or `quote` answers it."""
    keys = {facet.heading: key for key, facet in whole.facets.items()}
    answered = {folded(heading) for heading in chosen.where}
    if settings.quote and "product" in whole.facets:
        answered.add(folded(whole.facets["product"].heading))
    # Products are asked about last, since choosing a term may leave one for each lender.
    asked = sorted(
        (x for x in panel.unlike if folded(x) not in answered),
        key=lambda x: keys.get(x) == "product",
    )
    value = "mean" if settings.quote in (None, "mean") else f"{settings.quote} quote"
    uneven = uneven_quotes(panel, value) if panel.uneven and settings.quote != "highest" else ""
    across = listed([_across(x, panel.unlike[x]) for x in panel.unlike])
    rate = f"each lender's {value} across {across}" if across else ""
    if settings.quote in ("lowest", "highest") and not rate:
        rate = f"each lender's {value}"
    quotes = [Remedy(f"Use its {x}", {"quote": x}) for x in QUOTES] * (not settings.confidential)

    if asked:
        heading, key = asked[0], keys.get(asked[0])
        buttons = _buttons(key, panel.unlike[heading], chosen)
        how = "Choose one, to compare like with like."
        if key == "product":
            how = "Which is to stand for the lender?"
            buttons = quotes + buttons * (len(panel.unlike[heading]) <= _FEW_PRODUCTS)
            how *= bool(buttons)
        elif key is None or key in chosen.closed:
            how = "Keep one of its values, under [panel.where] in the view's file."
        text = (
            f"A lender has several rates in a period, which the column '{heading}' tells apart, "
            f"and their {value.split()[0]} is shown. {uneven} {how}"
        )
        caveat = f"A lender's rate is its {value} across {across}. {_UNEVEN * bool(uneven)}".strip()
        notice = Notice(" ".join(text.split()), remedies=buttons, audience=caveat)
        if not (how or uneven):  # a warning is for what the user can settle
            notice = Notice(caveat, "note")
        unlike = [x for x in asked if keys.get(x) != "product" or len(panel.unlike[x]) <= 2]
        return Pooling([notice], rate, listed([_across(x, panel.unlike[x]) for x in unlike]))
    if panel.repeats and not settings.quote:
        caveat = (
            f"{counted(panel.repeats, 'row')} give a lender different rates on one date, and no "
            f"column tells them apart. Their mean is shown. {uneven}"
        ).strip()
        return Pooling([Notice(caveat, remedies=quotes)], rate)
    advice = (
        "Choose products to leave it out."
        if panel.pooled.get("product", 0) > 1
        else "Check the panel."
    )
    return Pooling([Notice(f"{uneven} {advice}", audience=_UNEVEN)] * bool(uneven), rate)


def _across(heading: str, values: list[str]) -> str:
    """8 terms, or 2 values of 'As-of case'."""
    word = heading.casefold()
    if word in _COUNTABLE:
        return counted(len(values), word)
    return f"{len(values):,} values of '{heading}'"


def _buttons(key: str | None, values: list[str], chosen: Filters) -> list[Remedy]:
    if key is None or key in chosen.closed:
        return []
    setting = FACET_SETTINGS[key]
    options = chosen.hints[setting].options or {}
    commonest = values[:_MAX_BUTTONS]
    return [Remedy(x, {setting: [code]}) for code, x in options.items() if x in commonest]
