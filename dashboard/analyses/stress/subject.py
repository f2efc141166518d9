"""What a title calls the first series, so that it names the economy and the product."""

import re

from dashboard.library.economies import DEMO_ECONOMY, economy_in, economy_of
from dashboard.library.views import View
from dashboard.reports.wording import with_article

_MEASURES = r"(write.?offs?|charge.?offs?|loss(es)?|delinquenc(y|ies)|arrears)( rates?)?"
_PRODUCT = re.compile(r"[a-z_ ]{3,24}")
_SHORT_NAMES = {"United States": "US", "United Kingdom": "UK", "Euro area": "euro-area"}


def subject_of(view: View, label: str, formula: str = "") -> str:
    """US card charge-offs. A label that names no product takes that of the title or the column."""
    economy, heading = economy_of(view), re.split(r"[,:;(]", view.title)[0].strip()
    if economy == DEMO_ECONOMY:
        return with_article(label)
    product, column = "", formula.strip("`")
    if re.fullmatch(_MEASURES, label, re.I):
        if re.fullmatch(f".{{2,30}} {_MEASURES}", heading, re.I):
            label = heading
        elif _PRODUCT.fullmatch(column) and not re.search(_MEASURES, column):
            product = f" ({column.replace('_', ' ')})" * (not view.synthetic)
    words = with_article(label) + product
    if not economy or economy_in(label) or economy in label:
        return words
    if economy not in _SHORT_NAMES:
        return f"{words} in {economy}"
    return (
        f"{'the ' * words.startswith('the ')}{_SHORT_NAMES[economy]} {words.removeprefix('the ')}"
    )
