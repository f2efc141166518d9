"""A synthetic credit register, with the weighted means and quantiles of the paper's Table 1.

Its side tables are `demo:register.stock` and so on.
"""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.library.demo.drawing import parameters
from dashboard.library.loans.columns import RATING_SCALE
from dashboard.library.loans.paper import published

_SHARES = [0, 0.1, 0.25, 0.5, 0.75, 0.9, 1]
_SIZES = np.array(["Micro", "Small", "Medium", "Large"])


def table(count: int = 12_000) -> pd.DataFrame:
    given, draw = parameters("register")
    sectors, borrowers = _sectors(given), round(count / given["loans_a_borrower"])
    firms = pd.DataFrame(draw.standard_normal((borrowers, 3)), columns=["size", "pd", "lgd"])
    sector = draw.choice(len(sectors), len(firms), p=sectors["share"] / sectors["share"].sum())
    firms["pd"] += sectors["risk"].to_numpy()[sector] - 0.2 * firms["size"]
    borrower = draw.integers(len(firms), size=count)
    size, risk, security = firms.to_numpy()[borrower].T
    sums = given["amounts"]
    noise = draw.standard_normal((6, count))
    amount = (sums["median"] * np.exp(sums["with_size"] * size + sums["own"] * noise[0])).round(-2)

    length = noise[1]
    pull = given["floating_with_maturity"] * length + noise[2]
    counts = {name: row[-1] for name, row in published()["statistics"].items()}
    floating = pull > np.quantile(pull, counts["rate"] / counts["pd"])
    loads = np.array([given[f"rate_with_{name}"] for name in ("pd", "size", "maturity")])
    price = loads @ [risk, size, length] + np.sqrt(1 - loads @ loads) * noise[3]
    rate, spread = np.full((2, count), np.nan)
    rate[~floating] = _like_table_1("rate", price[~floating], amount[~floating])
    spread[floating] = _like_table_1("spread", price[floating], amount[floating])

    average = _like_table_1("average_maturity", length, amount)
    amortising = (average > 6) & (draw.random(count) < 0.8)
    repayment = np.where(amortising, draw.choice(["annuity", "linear"], count), "bullet")
    days = np.minimum(np.where(amortising, 2 * average - 1, average) * 365 / 12, 50 * 365)
    months = _months(given)
    span = (months[-1].end_time - months[0].start_time).days + 1
    elapsed = np.sort(draw.integers(span, size=count)).astype("timedelta64[D]")
    start = np.datetime64(months[0].start_time, "D") + elapsed
    assets = given["assets"]["median"] * np.exp(given["assets"]["dispersion"] * size)
    shares = np.array(given["bank_shares"]) / sum(given["bank_shares"])
    main_bank = draw.choice(_banks(given), len(firms), p=shares)[borrower]
    elsewhere = noise[4] > 0.8
    chance = _like_table_1("pd", risk, amount)

    tape = pd.DataFrame(
        {
            "loan_id": [f"L{number:05}" for number in range(1, count + 1)],
            "bank": np.where(elsewhere, draw.choice(_banks(given), count, p=shares), main_bank),
            "borrower": [f"Firm {number:04}" for number in borrower],
            "origination": start.astype(str),
            "maturity": (start + days.round().astype("timedelta64[D]")).astype(str),
            "amount": amount.astype(int),
            "rate": rate,
            "spread": spread,
            "repayment": repayment,
            "payments_per_year": np.where(average < 3, 0, np.where(noise[5] > 0, 12, 4)),
            "pd": chance,
            "lgd": _like_table_1("lgd", security, amount),
            "sector": sectors.index[sector[borrower]],
            "size": _SIZES[np.searchsorted(given["assets"]["size_limits"], assets)],
            "assets": assets.round(-3).astype(int),
            "founded": (2019 - draw.exponential(18, len(firms)).astype(int))[borrower],
            "in_group": np.where(
                (firms["size"] > draw.normal(1, 1, len(firms)))[borrower], "yes", "no"
            ),
            "new_customer": np.where(elsewhere, "yes", "no"),
        }
    )
    for column in ("pd", "maturity"):
        tape[column] = tape[column].mask(draw.random(count) < given["incomplete"] / 2)
    return tape


def stock() -> pd.DataFrame:
    """Each bank's existing loans: a few large firms, a pool for each sector, and households."""
    given, draw = parameters("register")
    sectors, sizes, rows = _sectors(given), given["stock"], []
    mean_pd, mean_lgd = (published()["statistics"][name][0] for name in ("pd", "lgd"))
    for bank, share in zip(_banks(given), given["bank_shares"], strict=True):
        firms = sizes["firms"] * share / 100
        mix = sectors["share"] * draw.lognormal(0, 0.25, len(sectors))
        for name, part in (mix / mix.sum() * (1 - sizes["large_share"])).items():
            chance = mean_pd * np.exp(0.8 * sectors.at[name, "risk"])
            rows.append((bank, f"{name} pool", name, firms * part, chance, mean_lgd, True))
        for name, (multiple, chance, lgd, _) in given["households"].items():
            rows.append((bank, f"{name} pool", name, firms * multiple, chance, lgd, True))
        parts = draw.dirichlet([4] * sizes["large_borrowers"]) * sizes["large_share"]
        for number, part in enumerate(parts, 1):
            name, chance = draw.choice(sectors.index), draw.lognormal(-0.5, 0.8)
            rows.append((bank, f"Group {number}", name, firms * part, chance, mean_lgd, False))
    book = pd.DataFrame(rows, columns=["bank", "borrower", "sector", "amount", "pd", "lgd", "pool"])
    book = book.round({"amount": -3, "pd": 2})
    return book.merge(pd.DataFrame({"month": _months(given).astype(str)}), how="cross")


def curve() -> pd.DataFrame:
    given, _ = parameters("register")
    months, ends = _months(given).astype(str), given["curve"]
    rates = np.linspace(ends["first"], ends["last"], len(months)).round(3)
    index = pd.MultiIndex.from_product([months, ends["years"]], names=["month", "years"])
    return pd.DataFrame({"rate": rates.ravel()}, index).reset_index()


def deposits() -> pd.DataFrame:
    given, _ = parameters("register")
    margins = pd.DataFrame({"bank": _banks(given), "margin": given["curve"]["deposit_margins"]})
    rows = curve().merge(margins, how="cross")
    rows["rate"] = (rows["rate"] + rows.pop("margin")).round(3)
    return rows


def ratios() -> pd.DataFrame:
    given, draw = parameters("register")
    quarters = _months(given).asfreq("Q").unique().astype(str)
    rows = pd.MultiIndex.from_product([_banks(given), quarters], names=["bank", "quarter"])
    frame = pd.DataFrame(index=rows)
    for name in ("fee_ratio", "cost_ratio"):
        own = draw.standard_normal(len(given["bank_shares"])).repeat(len(quarters))
        frame[name] = _like_table_1(name, draw.normal(own, 0.3), np.ones(len(rows)))
    return frame.reset_index()


def loadings() -> pd.DataFrame:
    given, _ = parameters("register")
    rows = [(name, terms[-1]) for name, terms in (given["sectors"] | given["households"]).items()]
    return pd.DataFrame(rows, columns=["sector", "loading"])


def correlations() -> pd.DataFrame:
    given, _ = parameters("register")
    names = loadings()["sector"]
    firm, levels = names.isin(given["sectors"]).to_numpy(), given["factors"]
    matrix = np.where(np.outer(firm, firm), levels["correlation"], levels["household_correlation"])
    np.fill_diagonal(matrix, 1)
    return pd.DataFrame(matrix, names, names.to_list()).reset_index()


def transitions() -> pd.DataFrame:
    given = parameters("register")[0]["transitions"]
    names, defaults = [name for name, _ in RATING_SCALE], np.array(given["default_rates"])
    steps = np.arange(len(names))
    moves = given["one_step"] ** np.abs(steps[:, None] - steps)
    moves *= ((100 - defaults) / moves.sum(axis=1))[:, None]
    frame = pd.DataFrame(moves.round(3), pd.Index(names, name="rating"), names)
    return frame.assign(Default=defaults).reset_index()


SIDE_TABLES = {
    side.__name__: side
    for side in (stock, curve, deposits, ratios, loadings, correlations, transitions)
}


def _like_table_1(name: str, score: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Values in the order of `score`, with the published weighted quantiles.

    The table says nothing between its 90th percentile and its maximum, so that stretch is bent
    until the mean is the published one too, or as near as it can be.
    """
    _, group = np.unique(score, return_inverse=True)
    weight = np.bincount(group, weights)
    rank = ((weight.cumsum() - weight / 2) / weight.sum())[group]
    mean, _, *levels, _ = published()["statistics"][name]
    values = np.exp(np.interp(rank, _SHARES, np.log(np.maximum(levels, levels[1] / 6))))
    top = rank > 0.9
    powers = np.geomspace(1, 50, 60)[:, None]
    tails = levels[-2] * (levels[-1] / levels[-2]) ** (10 * rank[top] - 9) ** powers
    means = (values[~top] @ weights[~top] + tails @ weights[top]) / weights.sum()
    values[top] = tails[np.abs(means - mean).argmin()]
    return values.round(2)


def _sectors(given: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame.from_dict(given["sectors"], "index", columns=["share", "risk", "loading"])


def _banks(given: dict[str, Any]) -> list[str]:
    return [f"Lender {chr(ord('A') + number)}" for number in range(len(given["bank_shares"]))]


def _months(given: dict[str, Any]) -> pd.PeriodIndex:
    return pd.period_range(given["first_month"], periods=given["months"], freq="M")
