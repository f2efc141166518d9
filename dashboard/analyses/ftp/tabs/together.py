"""The first tab: what each product should cost, where the bank undercharges, and the curve."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean

from dashboard.analyses.ftp.arithmetic import products as arithmetic
from dashboard.analyses.ftp.arithmetic import terms
from dashboard.analyses.ftp.curve import LAYERS, illustrative_inputs, maturities, priced_curve
from dashboard.analyses.ftp.inputs import add_on_settings, as_example
from dashboard.analyses.ftp.products import Priced, as_table, with_reported
from dashboard.analyses.ftp.study import Bank
from dashboard.analyses.ftp.tabs import buffer, long_term
from dashboard.analyses.ftp.worked import against, rate, spread, volume
from dashboard.charts.kinds import Band, Bars, Layer, Line, Plot, Points
from dashboard.compute.ftp.matched import ladder
from dashboard.library.views import View
from dashboard.reports.asking import ask_for
from dashboard.reports.model import Card, KeyFigure, Notice, Section, Table
from dashboard.reports.wording import bp, counted, listed, per_cent, when

_LAYERS = LAYERS | {"asset_risk": "Asset risk"}
_COLOURS = {
    "market": "funding",
    "buffer": "green",
    "term_liquidity": "purple",
    "credit_spread": "sky",
    "rationing": "magenta",
    "asset_risk": "grey",
}
_HEADINGS = {
    "product": "Product",
    "side": "Side",
    "market": "Market",
    "buffer": "Buffer",
    "term_liquidity": "Premium",
    "credit_spread": "Credit",
    "rationing": "Rationing",
    "asset_risk": "Asset risk",
    "price": "Price",
    "reported": "Reported",
    "shortfall_bp": "Shortfall, bp",
}
_SHORTFALL_NOTE = (
    "There is a shortfall when a loan is charged too little or a deposit is credited too much. "
    "Either makes the product look more profitable than it is."
)
_CHARGES = ("buffer", "rationing", "asset_risk")
_MAX_DRAWN = 20
_HEADLINE_YEARS = 5


def judged(bank: Bank, priced: Sequence[Priced]) -> list[Priced]:
    """Those with a reported price. The example bank's are not judged on the user's curve."""
    made_up = bank.is_illustrative("products") and not bank.is_illustrative("curve")
    return [] if made_up else with_reported(priced)


def key_figures(bank: Bank, priced: Sequence[Priced]) -> list[KeyFigure]:
    at = priced_curve(bank.curve, bank.position, [_HEADLINE_YEARS])
    price, add_ons = (
        partial(x, bank, _HEADLINE_YEARS) for x in (arithmetic.price, arithmetic.add_ons)
    )
    whose = _whose(bank)
    figures = [
        KeyFigure(per_cent(at["price"][0]), f"price of {_HEADLINE_YEARS}-year funds", False, price),
        KeyFigure(bp(100 * at["add_ons"][0]), f"of it is add-ons{whose}", arithmetic=add_ons),
    ]
    if not (checked := judged(bank, priced)):
        interbank = partial(terms.interbank, bank)
        return [*figures, KeyFigure(rate(bank.interbank_rate), "interbank rate", False, interbank)]
    short = [x for x in checked if x.undercharged]
    share, count = f"{len(short)} of {len(checked)}", partial(arithmetic.count, checked)
    found = [KeyFigure(share, f"products undercharged{whose}", bool(short) and not whose, count)]
    if short:
        worst = max(short, key=_urgency)
        largest = partial(arithmetic.shortfall, bank, worst)
        found.append(KeyFigure(bp(worst.shortfall_bp), "largest shortfall", not whose, largest))
        if math.isfinite(yearly := sum(x.yearly_shortfall for x in short)):
            label = f"shortfall a year, on balances of {volume(sum(x.amount for x in short))}"
            summed = partial(arithmetic.yearly_shortfall, short)
            found.append(KeyFigure(volume(yearly), label, arithmetic=summed))
    return [*found, *figures]


def _rests_on_examples(bank: Bank) -> bool:
    """Whether the user's own data stands beside a position that is still the example's."""
    return bool(illustrative_inputs(bank)) and not bank.is_illustrative("curve", "products")


def _whose(bank: Bank) -> str:
    return ", on example inputs" * _rests_on_examples(bank)


def section(bank: Bank, priced: Sequence[Priced], view: View) -> Section:
    examples = illustrative_inputs(bank)
    own_products = not bank.is_illustrative("products")
    curve_inputs = "; some inputs illustrative" if examples else ""
    inputs = curve_inputs if own_products else "; illustrative bank"
    drawn, which = priced, ""
    if len(priced) > _MAX_DRAWN:
        drawn = sorted(priced, key=_urgency, reverse=True)[:_MAX_DRAWN]
        which = f"; {len(drawn)} of {len(priced)} products, largest shortfalls first"
    layers = [name for name in _LAYERS if name == "market" or any(x.layers[name] for x in priced)]
    reported = ["reported", "shortfall_bp"] if with_reported(priced) else []
    (title, figure), (largest, add_on) = _headline(bank, priced), _largest_layer(priced)
    cards = [
        Card(
            "products",
            title,
            f"Transfer price, per cent{which}{inputs}",
            _build_up(drawn, layers),
            figure=figure,
        ),
        Card(
            "layers",
            largest,
            f"Per cent{inputs}",
            table=Table(
                as_table(priced, ["product", "side", *layers, "price", *reported]),
                _HEADINGS,
                {"shortfall_bp": 0},
            ),
            note=_SHORTFALL_NOTE if reported else "",
            figure=add_on,
        ),
        _curve_card(bank, curve_inputs),
    ]
    position = bank.keys("curve", *add_on_settings(bank))
    unstated = any(
        x.repayment == "sticky" and x.persistence is None for x in bank.settings.products
    )
    whole = [*position, "products", *bank.keys("persistence") * unstated]
    cards = [replace(x, inputs=position if x.key == "curve" else whole) for x in cards]
    notices = _warnings(bank, priced)
    if _rests_on_examples(bank):
        cards[1:] = map(as_example, cards[1:])
        text = f"Still illustrative: {listed(examples)}. Give the bank's own, or confirm them."
        notices += ask_for(view, add_on_settings(bank), text) or [Notice(text, "prompt")]
    if not own_products and not bank.is_illustrative("curve"):
        caveat = "These products and their reported prices are made up; only the curve is not."
        notices.append(Notice(f"{caveat} Enter the bank's own under Products.", audience=caveat))
    return Section(cards, notices)


def _headline(bank: Bank, priced: Sequence[Priced]) -> tuple[str, KeyFigure]:
    """While the add-ons or the products are the example's, only what the market curve shows."""
    own_products, own_curve = (not bank.is_illustrative(name) for name in ("products", "curve"))
    if not own_curve:
        finding, figure = _finding(bank, priced, "The bank" if own_products else "The example bank")
        return (
            f"On an example curve, {finding[0].lower()}{finding[1:]}" if own_products else finding
        ), figure
    if own_products and not _rests_on_examples(bank):
        return _finding(bank, priced, "The bank")
    opening = (
        "At market rates"
        if bank.quotes is None
        else f"At the market rates of {when(bank.quotes.name)}"
    )
    if not own_products:
        short, long = (rate(ladder(bank.curve, years).price) for years in (1, _HEADLINE_YEARS))
        title = f"{opening}, funds cost {short} for a year and {long} for {_HEADLINE_YEARS} years"
        return title, KeyFigure(long, f"market cost of {_HEADLINE_YEARS}-year funds")
    if loans := [x for x in with_reported(priced) if x.side == "loan"]:
        gap = bank.settings.tolerance_bp / 100
        under = sum(x.reported < x.layers["market"] - gap for x in loans)
        return (
            f"{opening}, before any add-on, the bank undercharges on {under or 'none'} of "
            f"{counted(len(loans), 'loan product')}"
        ), KeyFigure(f"{under} of {len(loans)}", "loan products undercharged before any add-on")
    low, high = (per_cent(end(x.layers["market"] for x in priced)) for end in (min, max))
    title = f"{opening}, before any add-on, funds cost {low}" + f" to {high}" * (high != low)
    return title, KeyFigure(high, "highest cost of funds before any add-on")


def _urgency(row: Priced) -> tuple[float, float]:
    return -math.inf if math.isnan(row.reported) else row.shortfall_bp, row.price


def _finding(bank: Bank, priced: Sequence[Priced], subject: str) -> tuple[str, KeyFigure]:
    if not (checked := with_reported(priced)):
        low, high = (per_cent(end(x.price for x in priced)) for end in (min, max))
        title = f"Funds should be priced at {low}" + (f" to {high}" if high != low else "")
        return title, KeyFigure(high, f"highest transfer price{_whose(bank)}")
    products, worst = counted(len(checked), "product"), max(checked, key=_urgency)
    short = sum(x.undercharged for x in checked)
    figure = KeyFigure(f"{short} of {len(checked)}", f"products undercharged{_whose(bank)}")
    if not worst.undercharged:
        return f"{subject} undercharges on none of {products} reported", figure
    how = "short" if worst.side == "loan" else "over-credited"
    return (
        f"{subject} undercharges on {short} of {products}; "
        f"the worst is {worst.product}, {bp(worst.shortfall_bp)} {how}"
    ), figure


def _build_up(priced: Sequence[Priced], layers: list[str]) -> Plot:
    names = [x.product for x in priced]
    drawn: list[Layer] = [
        Bars(_LAYERS[name], names, [x.layers[name] for x in priced], _COLOURS[name])
        for name in layers
    ]
    drawn.append(Points("Transfer price", names, [x.price for x in priced], "navy"))
    for label, short, colour in (
        ("Reported", False, "teal"),
        ("Reported, undercharged", True, "adverse"),
    ):
        values = [x.reported if x.undercharged == short else math.nan for x in priced]
        if not all(map(math.isnan, values)):
            drawn.append(Points(label, names, values, colour, "diamond"))
    return Plot(drawn, horizontal=True)


def _largest_layer(priced: Sequence[Priced]) -> tuple[str, KeyFigure | None]:
    mean, name = max((fmean(x.layers[name] for x in priced), name) for name in list(_LAYERS)[1:])
    if round(100 * mean) <= 0:
        return "No layer adds to the market rate on average", None
    layer, size = _LAYERS[name].lower() + " charge" * (name in _CHARGES), bp(100 * mean)
    title = f"The largest add-on is the {layer}, at {size} on a simple average of the products"
    return title, KeyFigure(size, f"average {layer}")


def _curve_card(bank: Bank, inputs: str) -> Card:
    years = maturities(bank, bank.position, 10)
    curve = priced_curve(bank.curve, bank.position, years)
    layers: list[Layer] = []
    level = curve["market"]
    for name in list(LAYERS)[1:]:
        if curve[name].any():
            layers.append(
                Band(LAYERS[name], years, level, level + curve[name], _COLOURS[name], 0.7)
            )
            level = level + curve[name]
    layers.append(Line(LAYERS["market"], years, curve["market"], "funding"))
    layers.append(Line("Transfer price", years, curve["price"]))
    add_ons = curve["add_ons"] / 100
    return Card(
        "curve",
        f"The price of one-year funds is {against(add_ons[years.index(1)], 'the market rate')}; "
        f"at ten years the gap is {spread(add_ons[-1])}",
        f"Price of funds for a bullet loan, per cent{inputs}",
        Plot(layers, x_title="Years to maturity"),
        advice="A saved view's curve can be chosen on the Loan pricing page, and its add-ons on "
        "the Rate decomposition page.",
        figure=KeyFigure(spread(add_ons[-1]), "add-ons to the price of ten-year funds"),
    )


def _warnings(bank: Bank, priced: Sequence[Priced]) -> list[Notice]:
    given, position = bank.settings, bank.position
    notices = [*(buffer.warnings(bank) if given.buffer else ()), *long_term.warnings(position)]
    if given.rationed and not position.loan_rationing:
        text = "Rationing adds nothing: at these prices loans are already within the cap."
        notices.append(Notice(text, "note"))
    if tiny := [x for x in priced if x.price > 1 and 0 < abs(x.reported) < x.price / 25]:
        caveat = f"The reported price of {tiny[0].product} is {tiny[0].reported:g}%."
        advice = "Prices are in per cent: write 4.5, not 0.045."
        notices.append(Notice(f"{caveat} {advice}", audience=caveat))
    return notices
