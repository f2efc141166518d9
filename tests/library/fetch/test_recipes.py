"""The recipes, fed with the publishers' own files from a loopback server."""

import json
import re

import pandas as pd
import pytest
from pytest import approx

from dashboard.library import store
from dashboard.library.view_registry import find_view
from dashboard.reports.analysis import analyse
from tests.cases import run
from tests.replay import Reply, hkma_page


def hong_kong_records(folder):
    """The monthly series as the HKMA's API would send them, the latest first.

    The composite rate is synthetic: half of HIBOR's mean over three months.
    """
    hibor = pd.read_csv(folder / "hibor_monthly_average.csv", index_col=0)
    changes = json.loads((folder / "hkma_hkd_ir_effdates.json").read_bytes())["result"]["records"]
    prime = pd.Series({pd.Timestamp(x["effect_date"]): x["best_lending_rate"] for x in changes})
    days = prime.sort_index().reindex(pd.date_range("1997", "2026-08-31"), method="ffill")
    columns = {
        "best_lending_rate": days.groupby(days.index.strftime("%Y-%m")).mean(),
        "ir_3m": hibor["hibor_3m_avg_annual_pct"],
        "interest_rate": hibor["hibor_3m_avg_annual_pct"].rolling(3).mean() / 2,
    }
    months = pd.DataFrame(columns).dropna().sort_index(ascending=False)
    return months.rename_axis("end_of_month").reset_index().to_dict("records")


@pytest.fixture
def real(service, shared):
    """The services, answering with the files as they were published."""
    folder = shared / "real"
    records = hong_kong_records(folder / "hk")
    others = {"MED3": "hk/fred_med3_monthly.csv", "SOFR": "hk/fred_sofr_daily.csv"}

    def reply(request):
        if code := request.query.get("id"):
            body = (folder / others.get(code, f"us_eu/fred_{code}.csv")).read_bytes()
            return re.sub(rb"^date,(value|cc_\w+)", f"observation_date,{code}".encode(), body)
        if "offset" in request.query:
            return hkma_page(records, request, 1000)
        if page := request.query.get("uri"):
            name = "gdp_abmi" if "abmi" in page else "cpih_l55o"
            return (folder / f"uk/ons_{name}.csv").read_bytes()
        return (folder / "uk/boe_balances.csv").read_bytes()

    service.play(reply)
    return folder


def notes(name):
    return " ".join(notice.text for notice in analyse(name, {"draws": "200"}).section().notices)


def peak_after_a_fall(table):
    return table.query("shock == 'gap' and direction == 'fall'")["peak"].item()


def test_the_us_recipe_gives_the_worked_decomposition(real, shared):
    assert run("fetch", "recipe", "us-decomposition").exit_code == 0
    expected = pd.read_csv(shared / "cases/us-personal-loans/expected/decomposition.csv")
    found = analyse("us-decomposition").table("decomposition").astype({"period": str})
    found = found.set_index("period").loc[expected["period"], "residual"]
    assert found.to_numpy() == approx(expected["residual"].to_numpy(), abs=1e-6)


def test_the_us_stress_recipe_takes_the_federal_reserves_scenario(real):
    assert run("fetch", "recipe", "us-stress").exit_code == 0
    assert run("add", real / "us_banks/fed_2026_severely_adverse.csv").exit_code == 0
    named = {"scenario_file": "Federal Reserve 2026 severely adverse", "draws": "200"}
    analysis = analyse("us-stress", named)
    adverse = analysis.table("impact").query("shock == 'unemployment' and direction == 'rise'")
    assert adverse["peak"].item() > 0.5
    fixed = analysis.table("scenario_means").query("fixed").groupby("variable")["scenario"]
    assert fixed.count().to_dict() == {"inflation": 13, "rate": 13, "unemployment": 13}
    assert fixed.max()["unemployment"] == approx(10)


def test_the_uk_recipe_says_what_its_substitute_costs_and_takes_the_file(real, shared, service):
    assert "Hodrick" in run("fetch", "recipe", "uk-stress").stderr
    assert "Hodrick" in notes("uk-stress")
    filtered = peak_after_a_fall(analyse("uk-stress", {"draws": "200"}).table("impact"))

    calls = len(service.requests)
    result = run(
        "fetch", "recipe", "uk-stress", "--offline", "--file", real / "uk/obr_economy.xlsx"
    )
    assert (result.exit_code, result.stderr, len(service.requests)) == (0, "", calls)
    assert "Hodrick" not in notes("uk-stress")
    official = analyse("uk-stress", {"draws": "200"})
    assert filtered / peak_after_a_fall(official.table("impact")) == approx(3 / 5, abs=0.05)
    assert official.as_of > "2025"

    # The case averages Bank Rate over calendar days, and the Bank's own series over working days.
    expected = pd.read_csv(shared / "cases/uk-corporate-stress/expected/impact.csv")
    found = analyse("uk-stress", {"end": "2004Q2", "draws": "200"}).table("impact")
    assert peak_after_a_fall(found) == approx(peak_after_a_fall(expected), abs=0.005)


def test_the_hong_kong_recipe_splices_its_substitutes_around_the_file(real, service):
    def libor():
        return analyse("hk-margins", {"start": "1997"}).data.frame(["libor"])["libor"]

    assert run("fetch", "recipe", "hk-margins").exit_code == 0
    substitute = libor()
    assert substitute["2005-01"] == 2.6
    assert substitute["1997-01":"2026-07"].notna().all()
    opening = analyse("hk-margins")
    notices = opening.section().notices
    assert any("LIBOR cannot be fetched" in notice.text for notice in notices)
    assert not [notice for notice in notices if notice.level == "warning"]
    assert any("cap_discount_bp" in notice.asks for notice in notices)
    assert set(opening.table("margins")["funding"]) == {"hibor", "composite", "own_mix"}
    assert {"new", "old"} < {request.query.get("segment") for request in service.requests}

    run("fetch", "recipe", "hk-margins", "--file", real / "hk/fred_usd_libor_3m_daily.csv")
    spliced = libor()
    assert spliced["2005-01"] == approx(2.667, abs=5e-4)
    assert spliced["2019-09"] != substitute["2019-09"]
    assert spliced["2019-10":].equals(substitute["2019-10":]), "the file has only part of October"


def test_fetching_again_keeps_the_users_changes_to_the_view(real):
    run("fetch", "recipe", "us-decomposition")
    changed = find_view("us-decomposition").model_copy(update={"start": "2000Q1"})
    store.current().save_document("views", "us-decomposition", changed.to_toml())
    assert "GS2: unchanged" in run("fetch", "recipe", "us-decomposition").stdout
    assert find_view("us-decomposition").start == "2000Q1"


def test_a_recipe_that_fails_half_way_stores_nothing_and_lists_every_file(service):
    quarters = b"DATE,RPQTFHB,RPQB69D,IUQABEDR\n31 Mar 2020,1,2,3\n30 Jun 2020,1,2,3\n"
    service.play(quarters, Reply(status=403))
    for arguments in ((), ("--offline",)):
        result = run("fetch", "recipe", "uk-stress", *arguments)
        assert (result.exit_code, result.stdout) == (1, "")
        assert result.stderr.count("\nhttps://") == 3
    assert store.current().catalogue() == store.Catalogue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,a,b\n2020Q1,1,2\n2020Q2,1,2\n", "not clear which series"),
        ("date,GDP\n2020Q1,5000\n2020Q2,5100\n", "in per cent"),
        ("date,gap\n2020Q1,-0.02\n2020Q2,0.01\n", "in per cent"),
    ],
)
def test_the_wrong_file_is_refused_before_anything_is_fetched(service, tmp_path, content, cause):
    (file := tmp_path / "mine.csv").write_text(content)
    assert cause in run("fetch", "recipe", "uk-stress", "--file", file).stderr
    assert service.requests == []
