"""The FDIC's returns, from a loopback server that sends synthetic ones in its layout."""

import pandas as pd
import pytest
from pytest import approx

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.fetch.gather import fetch
from dashboard.reports.analysis import analyse
from tests.cases import run
from tests.replay import Reply, as_json
from tests.simulated_banks import simulate

SIMULATED = simulate(banks=6, quarters=24)


def records():
    own = SIMULATED.returns
    quarters = pd.PeriodIndex(own["date"], freq="Q")
    net = own["interest_income"] - own["interest_expense"]
    flows = {
        "NTLNLS": own["write_offs"],
        "INTINC": own["interest_income"],
        "EINTEXP": own["interest_expense"],
        "NONII": own["loans"] / 200,
        "NONIX": net + own["loans"] / 200 - own["pre_provision_profit"],
    }
    stocks = {
        "NAME": "bank",
        "ASSET": "assets",
        "LNLSGR": "loans",
        "RBCT1C": "capital",
        "RWAJ": "rwa",
    }
    frame = pd.DataFrame(flows).groupby([own["bank"], quarters.year]).cumsum()
    frame = frame.assign(**{field: own[x] for field, x in stocks.items()})
    frame = frame.assign(CERT=own["bank"].str[7:].astype(int), REPDTE=quarters.strftime("%Y%m%d"))
    return frame.to_dict("records")


def financials(request, rows=None, size=100):
    rows = records() if rows is None else rows
    page = rows[int(request.query["offset"]) :][:size]
    return as_json({"meta": {"total": len(rows)}, "data": [{"data": x, "score": 0} for x in page]})


def test_the_recipe_gives_a_ranking_in_one_step(service):
    rates = SIMULATED.policy_rate.to_timestamp().resample("MS").ffill()
    fred = rates.rename("FEDFUNDS").rename_axis("observation_date").to_csv().encode()
    service.play(lambda request: fred if "id" in request.query else financials(request))
    assert run("fetch", "recipe", "us-banks").exit_code == 0
    first, second, _ = service.requests
    assert first.path == "/api.fdic.gov/banks/financials"
    assert first.query["filters"] == "ASSET:[50000000 TO *] AND REPDTE:[20010101 TO *]"
    assert (first.query["offset"], second.query["offset"]) == ("0", "100")

    analysis, truth = analyse("us-banks", {"persistence": "100"}), SIMULATED.truth
    risks, betas = (
        analysis.table(x).set_index("bank").loc[truth.index] for x in ("standing", "betas")
    )
    assert risks["relative_risk"].to_numpy() == approx(truth["multiple"], rel=0.1)
    assert betas["expense_beta"].to_numpy() == approx(truth["expense_beta"], abs=0.06)
    assert analysis.section().key_figures[1].value.startswith("$")
    assert "FDIC" in analysis.source
    assert run("fetch", "recipe", "us-banks", "--offline").exit_code == 0


def test_banks_by_number_make_one_table_and_the_key_is_kept_secret(service, monkeypatch):
    monkeypatch.setenv("FDIC_API_KEY", "s3cret")

    def one_bank(request):
        number = int(request.query["filters"].split()[0].removeprefix("CERT:"))
        return financials(request, [x for x in records() if x["CERT"] == number])

    service.play(one_bank)
    assert fetch("fdic", ["1", "2"]) == ["FDIC 1 2: added"]
    assert service.requests[0].query["api_key"] == "s3cret"
    assert store.current().find("FDIC 1 2")[1].releases[-1].count == 48
    with pytest.raises(InputError, match="no returns for 99"):
        fetch("fdic", ["1", "99"])
    service.play(Reply(status=403))
    with pytest.raises(InputError, match="format=csv") as refused:
        fetch("fdic", ["1"])
    assert "s3cret" not in str(refused.value)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (lambda _: as_json({"meta": {"total": 500}, "data": records()[:5]}), "only part"),
        (lambda _: as_json({"meta": {"total": 5}, "data": []}), "only part"),
        (lambda _: as_json({"data": []}), "without 'total'"),
        (lambda _: as_json({"meta": {"total": 1}, "data": [{"CERT": 1}]}), "without 'REPDTE'"),
    ],
)
def test_a_faulty_reply_stores_nothing(service, reply, message):
    service.play(reply)
    with pytest.raises(InputError, match=message):
        fetch("fdic", ["over50bn"])
    assert not store.current().catalogue().items
