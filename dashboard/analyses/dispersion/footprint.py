"""What a confidential view's figures are made of, for checking them against other views'."""

from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.analyses.dispersion.sample import Sample
from dashboard.analyses.dispersion.study import Spread
from dashboard.compute.disclosure import PanelFootprint
from dashboard.library.panels.columns import as_list
from dashboard.library.panels.names import folded


def footprint_of(spread: Spread) -> PanelFootprint:
    kinds = tuple(
        (folded(heading), frozenset(map(folded, as_list(values))))
        for heading, values in spread.filters.where.items()
    )
    source = spread.data.open(spread.view.panel["file"]).digest
    return _footprint(spread.sample, source, kinds, 1 - spread.settings.retail_share / 100)


@lru_cache(maxsize=4)
def _footprint(
    sample: Sample, source: str, kinds: tuple[tuple[str, frozenset[str]], ...], wholesale: float
) -> PanelFootprint:
    """The common costs are no lender's own, so most sliders leave it as it is."""
    rate, spreads = sample.own["rate"], sample.quotes.spreads
    assert rate.rules
    unknowns, definitions = [rate.values], {"rate": [1.0]}
    if spreads is not None and "funding" in sample.own and wholesale:
        unknowns.append(np.where(np.isnan(rate.values), np.nan, spreads[sample.rows]))
        definitions |= {"funding": [0.0, wholesale], "residual": [1.0, -wholesale]}
    return PanelFootprint(
        rate.rules,
        source,
        dict(kinds),
        sample.periods,
        pd.Index(sample.quotes.names),
        np.array(unknowns),
        [(sample.own[measure].summary, x) for measure, x in definitions.items()],
    )
