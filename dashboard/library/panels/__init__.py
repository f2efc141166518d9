"""A long table of lenders' quotes, as a view's `[panel]` describes it."""

from dashboard.library.panels.columns import PanelColumns, propose_columns
from dashboard.library.panels.inventory import Catalogue, Facet, catalogue
from dashboard.library.panels.quotes import Floor, Panel, filterable, read_panel

__all__ = [
    "Catalogue",
    "Facet",
    "Floor",
    "Panel",
    "PanelColumns",
    "catalogue",
    "filterable",
    "propose_columns",
    "read_panel",
]
