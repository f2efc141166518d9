"""How today's mortgages are priced: as the user says, or as her series of actual rates shows."""

from collections.abc import Mapping
from dataclasses import dataclass

from dashboard.analyses.margins.market import Market
from dashboard.analyses.margins.settings import CAPPED_TERMS, DISCOUNTS, Settings


@dataclass(frozen=True)
class Terms:
    bp: Mapping[str, float]
    """The discounts and the capped product's terms in force, by the name of their setting."""
    observed: Mapping[str, str]
    """For those that come from an actual rate, the book that pays it."""


def terms_of(market: Market, settings: Settings) -> Terms:
    """A term that is not typed is the one that gives the latest actual rate in its month.

    A rate on capped loans shows only the leg that binds. That is taken to be the lower at the
    settings' terms, and the other is raised to it if need be.
    """
    bp = {name: getattr(settings, name) for name in (*DISCOUNTS, *CAPPED_TERMS)}
    observed: dict[str, str] = {}
    for book, (month, rate) in market.rates.actual.items():
        hibor, prime = (
            100 * market.levels[role][month.ordinal - market.month.ordinal - 1]
            for role in ("hibor", "lending_rate")
        )
        paid = 100 * rate
        legs = {
            "hibor_spread_bp": hibor + bp["hibor_spread_bp"],
            "cap_discount_bp": prime - bp["cap_discount_bp"],
        }
        capped, share, found = min(legs.values()), settings.capped_share / 100, {}
        if book == "portfolio":
            if share < 1:
                found["portfolio_discount_bp"] = prime - (paid - share * capped) / (1 - share)
        elif settings.product == "prime":
            found["new_discount_bp"] = prime - paid
        else:
            implied = {"hibor_spread_bp": paid - hibor, "cap_discount_bp": prime - paid}
            found = {x: implied[x] for x, leg in legs.items() if leg == capped or leg < paid}
        for name in found.keys() - settings.model_fields_set:
            bp[name], observed[name] = float(found[name]), book
    return Terms(bp, observed)
