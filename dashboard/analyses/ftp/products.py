"""The cases together: each product's price, layer by layer, beside the bank's own."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from dashboard.analyses.ftp.rows import Product
from dashboard.analyses.ftp.study import Bank
from dashboard.compute.errors import InputError
from dashboard.compute.ftp.matched import ladder
from dashboard.compute.ftp.sticky import run_off


@dataclass(frozen=True)
class Priced:
    """In per cent. What the user left blank is NaN."""

    product: str
    side: str
    layers: Mapping[str, float]
    price: float
    reported: float
    shortfall_bp: float
    """Positive where a loan is charged too little, or a deposit is credited too much."""
    undercharged: bool
    amount: float
    yearly_shortfall: float


def as_table(priced: Sequence[Priced], columns: Sequence[str] | None = None) -> pd.DataFrame:
    rows = [{"product": x.product, "side": x.side, **x.layers, **vars(x)} for x in priced]
    columns = columns or [name for name in rows[0] if name != "layers"]
    return pd.DataFrame({name: [row[name] for row in rows] for name in columns})


def with_reported(priced: Sequence[Priced]) -> list[Priced]:
    return [x for x in priced if not math.isnan(x.reported)]


def price_products(bank: Bank) -> list[Priced]:
    products = bank.settings.products
    if not products:
        raise InputError("There are no products. Type some, or load them from a file.", "products")
    name, count = Counter(product.product for product in products).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} products are called '{name}'. Rename them.", "products")
    return [_priced(bank, product) for product in products]


def _priced(bank: Bank, product: Product) -> Priced:
    given, curve = bank.settings, bank.curve
    if product.repayment == "sticky":
        persistence = bank.persistence if product.persistence is None else product.persistence / 100
        rungs = run_off(curve, persistence, int(product.years))
        # Case 2's break-even rate: the part of the rate that follows the market resets yearly.
        floating = given.pass_through / 100
        market = floating * rungs.until(1).price + (1 - floating) * rungs.price
    else:
        rungs = ladder(curve, product.years, product.repayment, given.payments_per_year)
        market = rungs.price
    if product.fixed_years is not None:
        market = rungs.until(product.fixed_years).price

    own_spread = product.asset_spread_bp
    layers = {
        "market": market,
        **vars(bank.position.add_ons(product.side, rungs)),
        "asset_risk": 0.0 if own_spread is None else own_spread / 1e4 - bank.credit_spread,
    }
    price = 100 * sum(layers.values())
    reported = math.nan if product.reported is None else product.reported
    amount = math.nan if product.amount is None else product.amount
    shortfall = price - reported if product.side == "loan" else reported - price
    return Priced(
        product=product.product,
        side=product.side,
        layers={layer: 100 * value for layer, value in layers.items()},
        price=price,
        reported=reported,
        shortfall_bp=100 * shortfall,
        undercharged=round(100 * shortfall, 6) > given.tolerance_bp,
        amount=amount,
        yearly_shortfall=amount * shortfall / 100,
    )
