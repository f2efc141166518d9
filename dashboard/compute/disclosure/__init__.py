"""Statistical disclosure control: which figures about lenders or borrowers may be published."""

from dashboard.compute.disclosure.groups import publishable_groups, splits_off_few
from dashboard.compute.disclosure.panel import PanelSummary, jointly_solvable, summarise_panel
from dashboard.compute.disclosure.rounding import published_count, to_significant, to_step
from dashboard.compute.disclosure.rules import FEWEST_IN_A_MEAN, MAX_PAIR_SHARE, Records, Rules
from dashboard.compute.disclosure.slices import Slices
from dashboard.compute.disclosure.together import Footprint, PanelFootprint, TapeFootprint, combine

__all__ = [
    "FEWEST_IN_A_MEAN",
    "MAX_PAIR_SHARE",
    "Footprint",
    "PanelFootprint",
    "PanelSummary",
    "Records",
    "Rules",
    "Slices",
    "TapeFootprint",
    "combine",
    "jointly_solvable",
    "publishable_groups",
    "published_count",
    "splits_off_few",
    "summarise_panel",
    "to_significant",
    "to_step",
]
