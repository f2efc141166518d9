"""Banks' quarterly returns, as a view's `[panel]` describes them."""

from dashboard.library.returns.columns import LABELS, ReturnColumns, changed
from dashboard.library.returns.headings import holds_returns, propose_columns
from dashboard.library.returns.reading import Returns, read_returns

__all__ = [
    "LABELS",
    "ReturnColumns",
    "Returns",
    "changed",
    "holds_returns",
    "propose_columns",
    "read_returns",
]
