"""The arithmetic behind the page's key figures."""

from dashboard.analyses.scenario.effects import Effect
from dashboard.analyses.scenario.study import Chain
from dashboard.compute.scenario import Profit, monthly_means
from dashboard.reports.arithmetic import Term
from dashboard.reports.wording import when

_STRESS = ["views.stress"]


def _money(chain: Chain, label: str, value: float, **more: object) -> Term:
    unit, decimals = chain.totals.unit, chain.totals.decimals
    return Term(label, value, unit, decimals=decimals, **more)  # type: ignore[arg-type]


def _total(chain: Chain, name: str, label: str) -> Term:
    inputs = _STRESS if getattr(chain.settings, name) is None else [name]
    return _money(chain, label, getattr(chain.totals, name), inputs=inputs)


def _years(chain: Chain) -> Term:
    return Term("Years", chain.settings.horizon / 4, inputs=["quarters"], decimals=2)


def _modelled(label: str, value: float, unit: str, page: str, note: str = "") -> Term:
    return Term(label, float(value), unit, inputs=[f"views.{page}"], note=note)


def _spread(chain: Chain) -> Term:
    how = chain.shocks.file.uses.get("credit_spread") if chain.shocks.file else None
    note = how.how if how and chain.settings.credit_spread_bp is None else ""
    value = chain.shocks.credit_spread_bp
    return Term("Rise in the credit spread", value, "bp", inputs=["credit_spread_bp"], note=note)


def _spread_factors(chain: Chain, renewed: float, label: str) -> list[Term]:
    return [
        _spread(chain),
        Term("Wholesale funding", chain.wholesale_share, "%", inputs=["wholesale_share"]),
        Term(label, 100 * renewed, "%", inputs=["refinancing_months"]),
    ]


def _extra_write_offs(chain: Chain) -> Term:
    assert chain.write_offs is not None
    calm, stressed = (x.mean() for x in chain.write_offs)
    parts = [
        _modelled("Mean in the scenario", stressed, "%", "stress"),
        _modelled("Mean with no shock", calm, "%", "stress"),
    ]
    return Term("Extra write-off rate", stressed - calm, "pp", parts, "difference")


def cost(chain: Chain, profit: Profit, item: str) -> Term:
    """One part of the loss of profit, positive for a loss."""
    if item == "credit_losses":
        scale = Term("Write-offs per point", chain.write_off_scale or 0, inputs=["write_off_scale"])
        label, factors = "Extra credit losses", [_extra_write_offs(chain), scale]
    elif item == "credit_spread":
        renewed = float(monthly_means(chain.renewed).mean())
        label, factors = "Dearer funding", _spread_factors(chain, renewed, "Renewed, on average")
    else:
        assert chain.margin_bp is not None
        share = Term("Mortgages", chain.totals.mortgage_share or 0, "%", inputs=["mortgage_share"])
        lost = -monthly_means(chain.margin_bp.effect).mean()
        label = "Mortgage margin lost"
        factors = [share, _modelled("Mean fall in the margin", lost, "bp", "margins")]
    parts = [_total(chain, "loans", "Loans"), *factors, _years(chain)]
    return _money(chain, label, -profit.changes[item], parts=parts, operation="product")


def stressed_profit(chain: Chain, profit: Profit) -> Term:
    usual = [_total(chain, "profit", "Profit a year"), _years(chain)]
    parts = [
        _money(chain, "Profit with no shock", profit.baseline, parts=usual, operation="product"),
        *(cost(chain, profit, item) for item in profit.changes),
    ]
    return _money(chain, "Stressed profit", profit.stressed, parts=parts, operation="difference")


def share_of_tier1(chain: Chain, profit: Profit, items: list[str]) -> Term:
    """Its size, whether it is lost or gained."""
    parts = [cost(chain, profit, item) for item in items]
    lost = _money(chain, "Profit lost", sum(x.value for x in parts), parts=parts)
    if lost.value < 0:
        both = [_money(chain, "Lost with no shock", 0, note="nothing"), lost]
        lost = _money(chain, "Profit gained", -lost.value, parts=both, operation="difference")
    tier1 = _total(chain, "tier1", "Tier 1 capital")
    return Term("Share of Tier 1", 100 * lost.value / tier1.value, "%", [lost, tier1], "ratio")


def largest_effect(chain: Chain, effect: Effect) -> Term:
    assert chain.economy is not None and chain.write_offs is not None
    unit, date = "%" * bool(effect.unit), when(chain.economy.periods[chain.write_offs.furthest])
    parts = [
        _modelled("In the scenario", effect.scenario, unit, "stress"),
        _modelled("With no shock", effect.no_shock, unit, "stress"),
    ]
    return Term(effect.label, effect.change, "pp" * bool(unit), parts, "difference", date=date)


def total_losses(chain: Chain) -> Term:
    """Over the scenario's own span, in per cent of loans."""
    assert chain.write_offs is not None
    span, scale = chain.shocks.span, chain.write_off_scale or 0
    mean = float(chain.write_offs.scenario[:span].mean())
    parts = [
        _modelled("Mean write-off rate in the scenario", mean, "%", "stress"),
        Term("Write-offs per point", scale, inputs=["write_off_scale"]),
        Term("Years", span / 4, note="the scenario's own span", decimals=2),
    ]
    return Term("Losses in the scenario", mean * scale * span / 4, "%", parts, "product")


def _dearer(chain: Chain, residual: Effect) -> list[Term]:
    """What the scenario takes from the residual."""
    passed = chain.passed
    losses = -residual.change - passed.funding_shift_bp
    link = Term("Spread to new funding", chain.settings.spread_link, "%", inputs=["spread_link"])
    untracked = passed.market_bp - passed.tracked_bp
    return [
        _modelled(
            "Extra expected loss", losses, "bp", "decomposition", "at the scenario's defaults"
        ),
        Term("Dearer funding", passed.spread_bp, "bp", [_spread(chain), link], "product"),
        Term("Market rates not followed", untracked, "bp", inputs=["tracking_link"]),
    ]


def residual(chain: Chain, effect: Effect) -> Term:
    today = _modelled("Residual today", effect.no_shock, "bp", "decomposition")
    parts = [today, *_dearer(chain, effect)]
    return Term("Residual with no repricing", effect.scenario, "bp", parts, "difference")


def residual_lost(chain: Chain, effect: Effect) -> Term:
    return Term("Residual lost with no repricing", -effect.change, "bp", _dearer(chain, effect))


def required_rate(chain: Chain, rate: Effect, left: Effect) -> Term:
    parts = [
        _modelled("Rate today", rate.no_shock, "%", "decomposition"),
        Term("Market rates followed", chain.passed.tracked_bp, "bp", inputs=["policy_link"]),
        *_dearer(chain, left),
    ]
    return Term("Rate needed", rate.scenario, "%", parts)


def margin(chain: Chain, level: bool) -> Term:
    """At the horizon, after the credit spread: its level, or its change from that with no shock."""
    assert chain.margin_bp is not None
    calm, stressed = (x[-1] for x in chain.margin_bp)
    factors = _spread_factors(chain, chain.renewed[-1], "Renewed by the horizon")
    spread = Term("Dearer funding", chain.spread_cost_bp[-1], "bp", factors, "product")
    alone = stressed if level else stressed - calm
    label = "Margin" if level else "Change in the margin"
    parts = [_modelled(f"{label}, from market rates alone", alone, "bp", "margins"), spread]
    return Term(f"{label} at the horizon", alone - spread.value, "bp", parts, "difference")


def repriced(chain: Chain, effect: Effect, page: str) -> Term:
    """A count or a share that comes from pricing every lender or loan again."""
    passed = chain.passed
    note = (
        f"each priced again, with default probabilities ×{passed.pd_multiplier:.2f} and funding "
        f"{passed.funding_shift_bp:+.0f} bp"
    )
    return _modelled(effect.label, effect.scenario, "%" * (effect.unit == "%"), page, note)


def pd_multiplier(chain: Chain) -> Term:
    multiplier, link = chain.passed.pd_multiplier, chain.settings.pd_link
    if chain.write_offs is None or multiplier in (0, 1):
        return Term("Default probabilities", multiplier, "×", note="unchanged, or at their floor")
    calm, stressed = (float(x[chain.window].mean()) for x in chain.write_offs)
    means = [
        _modelled("Extra write-offs, on average", stressed - calm, "pp", "stress"),
        _modelled("Mean write-offs with no shock", calm, "%", "stress"),
    ]
    factors = [
        Term("Rise in write-offs", stressed / calm - 1, "×", means, "ratio"),
        Term("Write-offs to defaults", link, "%", inputs=["pd_link"]),
    ]
    parts = [
        Term("Today", 1, "×", note="as the views have them"),
        Term("Rise", multiplier - 1, "×", factors, "product"),
    ]
    return Term("Default probabilities", multiplier, "×", parts)
