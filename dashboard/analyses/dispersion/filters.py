"""The products, terms and segments that the settings pick from a panel, and what they offer."""

from dataclasses import dataclass, field
from functools import lru_cache

from dashboard.analyses.dispersion.settings import Settings
from dashboard.compute.errors import InputError, suggestion
from dashboard.library.panels import Catalogue, Facet, Floor, PanelColumns
from dashboard.library.panels.columns import as_list
from dashboard.library.panels.names import folded
from dashboard.reports.confidential import Withheld, opaque_ids
from dashboard.reports.model import Hint, Remedy
from dashboard.reports.names import index_of
from dashboard.reports.wording import counted, listed

FACET_SETTINGS = {"product": "products", "term": "terms", "segment": "segments"}


@dataclass
class Filters:
    where: dict[str, str | list[str]]
    """The view's `[panel.where]`, as the settings change it."""
    hints: dict[str, Hint] = field(default_factory=dict)
    words: list[str] = field(default_factory=list)
    """What is kept, for a subtitle."""
    subject: list[str] = field(default_factory=list)
    """The values that are chosen alone, for a title."""
    closed: list[str] = field(default_factory=list)
    """The facets that confidential mode offers no choice of."""


def filters(
    columns: PanelColumns, whole: Catalogue, settings: Settings, floor: Floor | None
) -> Filters:
    """`floor` is given in confidential mode."""
    result = Filters(dict(columns.where))
    for key, setting in FACET_SETTINGS.items():
        if facet := whole.facets.get(key):
            if floor and key not in floor.facets and len(facet.lenders) > 1:
                result.closed.append(key)
            _apply(result, key, facet, whole, settings)
        elif getattr(settings, setting):
            raise InputError(f"The panel has no {key} column. Name it under [panel].", setting)
        else:
            result.hints[setting] = Hint(hidden=True)
    return result


@lru_cache(maxsize=16)
def _telling(facet: Facet, whole: Catalogue) -> dict[str, str]:
    """The values that a URL may not hold, with their ids.

    A brand that one lender alone offers names it as surely as its name does.
    """
    values = [
        value
        for value, lenders in facet.lenders.items()
        if lenders == 1 or not value or index_of(whole.spellings).in_any_form(value)
    ]
    return {value: code for code, value in opaque_ids(values, whole.salt).items()}


def _apply(result: Filters, key: str, facet: Facet, whole: Catalogue, settings: Settings) -> None:
    setting = FACET_SETTINGS[key]
    telling = _telling(facet, whole)
    keys = {value: telling.get(value, value) for value in facet.lenders}
    hidden = set()
    if settings.confidential:
        hidden = {x for x, n in facet.lenders.items() if n < settings.min_lenders or x in telling}

    known = {folded(text): value for value, code in keys.items() for text in (value, code)}
    headings = [x for x in result.where if folded(x) == folded(facet.heading)]
    asked = getattr(settings, setting)
    written = (folded(x) for heading in headings for x in as_list(result.where[heading]))
    chosen = own = [known[text] for text in written if text in known]
    if asked is not None:
        for text in asked:
            if folded(text) not in known:
                near = suggestion(text, [x for x in facet.lenders if x not in hidden])
                raise InputError(f"The panel has no such {key}.{near}", setting)
        chosen = list(dict.fromkeys(known[folded(text)] for text in asked))
        if key in result.closed and set(chosen) != set(own):
            raise Withheld(
                f"Confidential mode offers no choice of {key} in this panel: two choices could "
                f"differ by fewer than {settings.min_lenders} lenders. To keep one, choose it in "
                "'Use my data' before you make the view confidential.",
                setting,
                [Remedy("Remove that filter", {setting: [keys[x] for x in own]})],
            )
        result.where = {x: values for x, values in result.where.items() if x not in headings}
        result.where |= {facet.heading: chosen} if chosen else {}

    options = {keys[x]: x or "(blank)" for x in facet.lenders if x not in hidden}
    options |= {keys[x]: "(withheld)" for x in chosen if x in hidden}
    heading = facet.heading.replace("_", " ")
    result.hints[setting] = Hint(
        [keys[x] for x in chosen],
        options,
        label=heading[:1].upper() + heading[1:],
        hidden=len(facet.lenders) < 2 or key in result.closed,
    )
    if len(chosen) > 3 or hidden.intersection(chosen):
        result.words.append(counted(len(chosen), key))
    elif chosen:
        result.words.append(f"{heading}: {listed([options[keys[x]] for x in chosen])}")
        result.subject += chosen if len(chosen) == 1 else []
