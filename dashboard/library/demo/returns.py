"""The synthetic lenders' quarterly returns, which add up to the system's loans and write-offs."""

import numpy as np
import pandas as pd

from dashboard.library.demo import lenders as panel
from dashboard.library.demo.drawing import parameters
from dashboard.library.demo.economy import cycle

_KINDS = ("corporate", "household")


def table() -> pd.DataFrame:
    given, rng = parameters("returns")
    quotes, banks = panel.table(), pd.DataFrame(given["banks"]).T.astype(float)
    closing = quotes[quotes["date"].dt.month % 3 == 0]
    shares = closing.pivot(index="date", columns="lender", values="share")
    # A stock of loans follows the shares of new lending slowly.
    shares = shares.ewm(halflife=8).mean().where(shares.notna())
    shares.index = shares.index.asfreq("Q")
    system = cycle().loc[shares.index]

    def shared_out(total: pd.Series, weights: pd.DataFrame) -> pd.DataFrame:
        return weights.mul(total / weights.sum(axis=1), axis=0)

    def noise(size: float) -> np.ndarray:
        return np.exp(rng.normal(0, size, shares.shape))

    def to_total(amounts: pd.DataFrame, last: float, quarters: int = 1) -> pd.DataFrame:
        return amounts * last / amounts.iloc[-quarters:].sum().sum()

    own = {}
    for kind, tilt in zip(_KINDS, (banks["corporate"], 1), strict=True):
        loans = own[f"{kind}_loans"] = shared_out(system[f"{kind}_loans"], shares * tilt)
        lost = system[f"{kind}_write_offs"] / 400 * system[f"{kind}_loans"]
        own[f"{kind}_write_offs"] = shared_out(lost, loans * banks["risk"] * noise(given["noise"]))
    loans, lost = (own[f"corporate_{x}"] + own[f"household_{x}"] for x in ("loans", "write_offs"))
    assets = given["assets_to_loans"] * loans
    rwa = sum(given["risk_weights"][kind] * own[f"{kind}_loans"] for kind in _KINDS)
    before_provisions = given["profit"] + lost.iloc[-4:].sum().sum()

    passed = np.convolve(cycle()["policy_rate"], given["lags"], "valid")[-len(shares) :]
    interest = {
        f"interest_{side}": assets
        / 400
        * (level + np.outer(passed, banks[f"{side}_beta"]))
        * noise(given["interest_noise"])
        for side, level in given["interest_at_zero"].items()
    }
    columns = {
        "loans": loans,
        "write_offs": lost,
        "pre_provision_profit": to_total(
            assets * banks["earnings"] * noise(0.08), before_provisions, 4
        ),
        "capital": to_total(rwa * banks["ratio"] * noise(0.01), given["capital"]),
        "rwa": rwa,
        "assets": assets,
        **interest,
        **own,
    }
    long = pd.DataFrame({name: x.stack() for name, x in columns.items()}).dropna()
    return long.rename_axis(["date", "bank"]).reset_index()
