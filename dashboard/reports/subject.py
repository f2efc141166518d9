"""What a view is about, for titles that are quoted by themselves."""

from dashboard.library.economies import DEMO_ECONOMY, economy_in, economy_of
from dashboard.library.views import View

_LONGEST = 60


def own_title(view: View) -> str:
    """Its title, unless that is the one that 'Use my data' proposes, which names nothing."""
    return "" if view.title.endswith(", my data") else view.title


def real_economy(view: View) -> str:
    """The one that it states, in its own spelling, or else the one that its data shows."""
    economy = view.economy.strip() or economy_of(view)
    return "" if economy == DEMO_ECONOMY else economy


def subject_of(view: View, product: bool = True) -> str:
    """The economy and the product, as far as they are known and short enough to open a title."""
    title = own_title(view) if product and len(view.title) <= _LONGEST else ""
    if economy_in(title) or (economy := real_economy(view)).casefold() in title.casefold():
        return title
    return ", ".join(filter(None, (economy, title)))
