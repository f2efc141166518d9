"""What a title calls the first series, so that it names the economy and the product."""

import re

from dashboard.library.economies import DEMO_ECONOMY, economy_in, economy_of
from dashboard.library.views import View
from dashboard.reports.wording import with_article

_MEASURES = r"(write.?offs?|charge.?offs?|loss(es)?|delinquenc(y|ies)|arrears)( rates?)?"
_SHORT_NAMES = {"United States": "US", "United Kingdom": "UK", "Euro area": "euro-area"}


def subject_of(view: View, label: str) -> str:
    """US card charge-offs. A label that names no product gives way to a title that does."""
    economy, heading = economy_of(view), re.split(r"[,:;(]", view.title)[0].strip()
    if economy == DEMO_ECONOMY:
        return with_article(label)
    if re.fullmatch(_MEASURES, label, re.I) and re.fullmatch(
        f".{{2,30}} {_MEASURES}", heading, re.I
    ):
        label = heading
    words = with_article(label)
    if not economy or economy_in(label) or economy in label:
        return words
    if economy not in _SHORT_NAMES:
        return f"{words} in {economy}"
    return (
        f"{'the ' * words.startswith('the ')}{_SHORT_NAMES[economy]} {words.removeprefix('the ')}"
    )
