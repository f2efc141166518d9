"""What every title of this page needs: its subject, and what its levels rest on."""

from dataclasses import replace

from dashboard.analyses.margins.settings import COSTS, SOURCES
from dashboard.analyses.margins.stability import doubt
from dashboard.analyses.margins.study import Key, Outlook
from dashboard.reports.model import KeyFigure
from dashboard.reports.subject import real_economy, subject_of
from dashboard.reports.wording import bp, counted, format_number, when


def headline(outlook: Outlook) -> tuple[str, Key | None]:
    """The thinnest margin whose level is known, or else the change that needs no pricing.

    With it comes the margin whose figure it gives, if it gives one.
    """
    market, margins = outlook.market, outlook.margins
    place = real_economy(outlook.view) or subject_of(outlook.view) if outlook.view else ""
    subject = ", ".join(filter(None, (place, when(market.month))))
    if reason := doubt(market, outlook.settings.window_months):
        return f"{subject}: the mortgage margin cannot be projected, as {reason}", None
    rise = 100 * (outlook.paths["hibor"][-1] - outlook.paths["hibor"][0])
    move = f"{'rises' if rise > 0 else 'falls'} {bp(abs(rise))} in"
    opening = (
        f"{subject}: if {market.names.the('hibor')} {move if round(rise) else 'is the same in'} "
        f"{counted(outlook.settings.months, 'month')}, "
    )
    sources = [x for x in outlook.mixes if not outlook.on_posted_rate(x)]
    if known := [(book, x) for book in outlook.priced for x in sources]:
        key = min(known, key=lambda key: round(margins[key][-1], 9))
        now, end = margins[key][[0, -1]]
        book = "new mortgages" if key[0] == "new" else "the mortgage book"
        costs = not set(COSTS[: 2 + (key[1] != "hibor")]).isdisjoint(outlook.borrowed)
        return (
            f"{opening}the margin of {book} on {SOURCES[key[1]].lower()} goes from "
            f"{format_number(now)} to {bp(end)}{', at 2005 costs' * costs}"
        ), key
    book = outlook.focus[0]
    key = min(((book, x) for x in sources), key=lambda key: margins[key][-1] - margins[key][0])
    change = margins[key][-1] - margins[key][0]
    finding = f"the mortgage margin on {SOURCES[key[1]].lower()} {changes(change)}"
    return f"{opening}{finding}{_cap(outlook, book)}", key if round(change) else None


def changes(change_bp: float) -> str:
    """falls by 40 bp."""
    if not round(change_bp):
        return "stays as it is"
    return f"{'falls' if change_bp < 0 else 'rises'} by {bp(abs(change_bp))}"


def qualified(outlook: Outlook, title: str, *keys: Key) -> str:
    """A title about the levels of these margins, led by whatever makes them doubtful."""
    if doubt(outlook.market, outlook.settings.window_months):
        basis = "On an unreliable model"
    elif any(book not in outlook.priced for book, _ in keys):
        basis = "On borrowed pricing"
    elif any(outlook.on_posted_rate(funding) for _, funding in keys):
        basis = "At a posted deposit rate"
    else:
        return title
    acronym = title[:2].isupper() and title[1].isalpha()
    return f"{basis}, {title if acronym else title[0].lower() + title[1:]}"


def quotable(outlook: Outlook, figure: KeyFigure, *keys: Key) -> KeyFigure | None:
    """The figure of a `qualified` title, which is read without the title's warning."""
    if doubt(outlook.market, outlook.settings.window_months):
        return None
    borrowed = any(book not in outlook.priced for book, _ in keys)
    return replace(figure, label=figure.label + ", on borrowed pricing" * borrowed)


def _cap(outlook: Outlook, book: str) -> str:
    """Even the change depends on a capped loan's terms, unless the cap binds throughout."""
    if "cap_discount_bp" not in outlook.pricing_of(book):
        return ""
    linked, cap = outlook.legs(outlook.paths)
    return " for loans at their cap" if (linked >= cap).all() else " on illustrative terms"
