import threading
import zipfile

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses import panel_reading
from dashboard.analyses.dispersion.report import what_if
from dashboard.callbacks.dispersion import CLICKS
from dashboard.callbacks.screen import screen
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.view_registry import find_view, serve_views
from dashboard.library.view_saving import save_view
from dashboard.library.views import load_view
from dashboard.pages.serial import to_json
from dashboard.reports.address import encode_changes
from dashboard.reports.analysis import analyse
from dashboard.reports.confidential import shareable
from dashboard.reports.wiring import Click
from dashboard.work import jobs
from tests.arithmetic import check_key_figures
from tests.cases import run

# Zephyr is dear throughout, Quillon is below cost at the end, and Yarrowby leaves after March.
RATES = {
    "Zephyr Mutual": [9.137] * 4 + [9.271],
    "Quillon": [4.411, 4.412, 4.413, 4.013, 4.017],
    "Marlpit": [4.9] * 4 + [None],
    "Oxbury": [5.0] * 4 + [None],
    "Fennick": [5.1] * 5,
    "Gorsley": [5.2] * 5,
    "Yarrowby": [7.0] * 3 + [None] * 2,
}
VIEW = """page = "dispersion"
frequency = "monthly"
confirmed = ["ltv", "recovery", "pd_scale", "capital_ratio", "risk_weight", "cost_of_capital"]
[panel]
file = "p.csv"
credit_spread = "cds"
weight = "share"
[panel.merge]
"Gorsley Group" = ["Gorsley"]
[series]
reference_rate = 3
arrears = 0
[settings]
date = "2020-04"
"""


@pytest.fixture
def view(tmp_path):
    rows = [
        (f"2020-0{month}", name, "Standard", rate, 1.5 if name == "Zephyr Mutual" else 1, 10)
        for name, rates in RATES.items()
        for month, rate in enumerate(rates, 1)
        if rate
    ]
    rows += [
        ("2020-01", "Oxbury", "Oxbury Gold", 5.0, 1, 10),
        ("2020-01", "FENNICK", "Eco", 5.1, 1, 10),
    ]
    columns = ["date", "lender", "product", "rate", "cds", "share"]
    pd.DataFrame(rows, columns=columns).to_csv(tmp_path / "p.csv", index=False)
    (tmp_path / "mine.toml").write_text(VIEW)
    return tmp_path / "mine.toml"


@pytest.fixture
def confidential(view, monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 60)  # The screen itself, never its progress.
    view.write_text(VIEW + "confidential = true")
    serve_views([view])
    yield view
    serve_views([])


def rates(analysis):
    return analysis.table("fan").query("measure == 'rate'").set_index("period")


def ids_of(analysis):
    return {name: key for key, name in analysis.report.hints["highlight"].options.items()}


def assert_names_nobody(text):
    for name in RATES:
        assert name.split()[0].casefold() not in text.casefold()


def test_products_and_lenders_are_chosen_from_the_panel(view):
    analysis = analyse(view)
    ids, products = ids_of(analysis), analysis.report.hints["products"].options
    assert list(products.values()) == ["Eco", "Oxbury Gold", "Standard"]
    assert_names_nobody(" ".join([*ids.values(), *products]))
    brand = next(key for key, label in products.items() if label == "Oxbury Gold")
    assert rates(analyse(view, {"products": brand, "date": ""}))["max"].tolist() == [5]
    pair = {"lenders": f"{ids['Fennick']},{ids['Gorsley Group']}"}
    assert rates(analyse(view, pair))["median"].tolist() == pytest.approx([5.15] * 5)
    assert rates(analyse(view, {"excluded": ids["Zephyr Mutual"]}))["max"].iloc[0] == 7


def test_a_lenders_id_outlives_new_quotes_and_new_lenders(view):
    before = ids_of(analyse(view))
    with view.with_name("p.csv").open("a") as file:
        file.write("2020-06,Newcomer,Standard,5,1,10\n")
    assert before.items() < ids_of(analyse(view)).items()


def test_a_lenders_id_outlives_saving_and_a_release_without_the_first_date(view, home):
    before, file = ids_of(analyse(view)), view.with_name("p.csv")
    name = save_view(load_view(view), "Mine")
    assert ids_of(analyse(name)) == before

    rows = pd.read_csv(file).query("date > '2020-01'")
    rows.to_csv(file, index=False)
    stored = find_view(name).panel["file"].removeprefix("library:")
    with store.current().editing() as edit:
        edit.add_table(stored, file, "panel", origin="p.csv", rows=len(rows), headings=list(rows))
    assert str(rates(analyse(name)).index[0]) == "2020-02"
    assert ids_of(analyse(name)) == before


def test_an_old_link_never_shows_another_lender(view):
    old, file = ids_of(analyse(view)), view.with_name("p.csv")
    pd.read_csv(file).query("date > '2020-01'").to_csv(file, index=False)
    assert not (set(old.values()) - {""}) & set(ids_of(analyse(view)).values())

    stale = analyse(view, {"highlight": old["Fennick"]})
    assert stale.card("rate").chart.layers[-1].name not in old
    section = stale.section("standing")
    assert "lender" not in [card.key for card in section.cards]
    assert any("panel has changed" in x.text for x in section.notices if x.level == "warning")
    for setting in ("lenders", "excluded"):
        with pytest.raises(InputError, match="Pick again"):
            analyse(view, {setting: old["Fennick"]})


def test_a_lender_chosen_by_its_old_name_is_followed_through_a_merger_of_names(view):
    with view.with_name("p.csv").open("a") as file:
        file.write("2020-04,Yarrowby Savings,Standard,12,1,10\n")
    old = ids_of(analyse(view))["Yarrowby"]
    without, only = (
        rates(analyse(view, {"merge_renamed": "true", setting: old}))["max"].tolist()
        for setting in ("excluded", "lenders")
    )
    assert without == RATES["Zephyr Mutual"]
    assert only == [7, 7, 7, 12]


def test_a_sample_with_a_gap_is_not_said_to_hold_its_lenders_throughout(view):
    file = view.with_name("p.csv")
    pd.read_csv(file).query("date != '2020-02'").to_csv(file, index=False)
    card = analyse(view, {"balanced": "true"}).card("lenders", "width")
    assert card.title == "The sample holds 4 lenders in every month shown"


def test_the_quick_what_if_counts_lenders_below_cost(view):
    analysis = analyse(view, {"funding_shift_bp": "50"})
    count = what_if(analysis.view, analysis.settings, analysis.data)
    # Costs are 4.28% before the shift; April's rates are 4.013, 4.9, 5.0, 5.1, 5.2 and 9.137.
    found = [count(1, shift)["lenders_below_cost"] for shift in (-30, 0, 65, 85)]
    assert found == [0, 1, 2, 4]


def test_a_subsidised_quote_in_a_lenders_mean_is_pointed_out(view):
    def warnings(query):
        return [x.text for x in analyse(view, query).section().notices if x.level == "warning"]

    assert warnings({}) == []
    with view.with_name("p.csv").open("a") as file:
        file.write("2020-04,Oxbury,Top-up,1,1,10\n")
    (text,) = warnings({})
    assert "In 1 lender-period the mean takes in a quote under half" in text
    assert warnings({"products": "Standard"}) == []


def test_rates_filed_as_fractions_get_a_warning(view):
    file = view.with_name("p.csv")
    pd.read_csv(file).eval("rate = rate / 100").to_csv(file, index=False)
    (warning,) = (x.text for x in analyse(view).section().notices if x.level == "warning")
    assert "looks like a fraction" in warning
    assert "scale = { rate = 100 }" in warning


def test_too_short_a_sample_does_not_claim_that_nobody_stands_out(view):
    section = analyse(view, {"date": "2020-02"}).section("standing")
    assert section.cards[-1].title == "In Feb 2020, 0 of 7 lenders priced below cost"
    assert any("No lender can be listed" in notice.text for notice in section.notices)


def test_a_slow_panel_shows_progress_and_then_the_fan(view, monkeypatch):
    gate, read = threading.Event(), panel_reading.catalogue
    monkeypatch.setattr(panel_reading, "catalogue", lambda *x: gate.wait(60) and read(*x))
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 0)
    view.with_name("p.csv").write_text(view.with_name("p.csv").read_text() + "\n")
    with jobs.background(), pytest.raises(jobs.Pending, match="Reading the lender panel"):
        analyse(view)
    gate.set()
    assert rates(analyse(view))["max"].iloc[0] == 9.137


def test_exits_are_marked_and_a_balanced_sample_has_none(view):
    analysis = analyse(view)
    moves = analysis.table("turnover").query("measure == 'rate' and marked")
    assert moves[["period", "left"]].astype(str).to_numpy().tolist() == [
        ["2020-04", "1"],
        ["2020-05", "2"],
    ]
    assert "moved the percentiles in 2 months" in analysis.card("lenders", "width").title
    steady = analyse(view, {"balanced": "true"})
    assert steady.card("lenders", "width").title == "The sample holds 4 lenders throughout"
    assert steady.table("turnover").empty


def test_the_ranking_and_the_watch_list_by_hand(view):
    analysis = analyse(view)
    top = analysis.table("ranking").iloc[0]
    assert top["lender"] == "Zephyr Mutual"
    assert top[["gap_bp", "funding_gap_bp", "residual_gap_bp"]].tolist() == pytest.approx(
        [408.7, 50, 358.7]
    )
    assert top[["funding", "expected_loss", "capital_charge", "residual"]].sum() == pytest.approx(
        9.137
    )
    watched = analysis.table("watch_list").set_index("lender")
    assert watched["reason"].to_dict() == {
        "Quillon": "Below cost",
        "Zephyr Mutual": "Above the pack",
    }
    assert watched.at["Zephyr Mutual", "periods_outside"] == 4
    sooner = analyse(view, {"watch_periods": "1"}).table("watch_list")
    assert sooner["reason"].iloc[0] == "Below the pack and below cost"
    assert analyse(view, {"funding_shift_bp": "75"}).report.signals["lenders_below_cost"] == 3


def test_the_decomposition_of_a_panel_is_its_lenders_weighted_mean():
    residuals = analyse("dispersion-fixed").table("fan").query("measure == 'residual'")["mean"]
    whole = analyse("decomposition-fixed").table("decomposition")["residual"]
    np.testing.assert_allclose(residuals, whole, atol=1e-12)


def test_confidential_payloads_hold_no_name_extreme_or_thin_period(confidential, tmp_path):
    (tmp_path / "open.toml").write_text(VIEW)
    zephyr = ids_of(analyse(tmp_path / "open.toml"))["Zephyr Mutual"]
    unmasking = {
        "confidential": "false",
        "min_lenders": "3",
        "highlight": zephyr,
        "lenders": zephyr,
        "excluded": zephyr,
        "series.reference_rate": "9",
    }
    for tab in ("rate", "funding", "residual", "width", "standing"):
        every_table = ",".join([tab, "rate_width", "lenders", "standing_out"])
        for query in ({}, {"tables": every_table}, unmasking):
            reply = screen("dispersion", {"view": "mine", "tab": tab} | query)
            payload = str(to_json(reply))
            assert not reply["failed"]
            assert_names_nobody(payload)
            for secret in ("9.137", "9.14%", "9.271", "4.013", "4.01%", "2020-05", "Eco"):
                assert secret not in payload
    assert rates(analyse("mine", unmasking)).equals(rates(analyse("mine")))

    result = run("run", confidential, "--out", tmp_path / "out")
    written = {file.name: file.read_text() for file in (tmp_path / "out").iterdir()}
    assert_names_nobody(result.output + "".join(written.values()))
    fan = pd.read_csv(tmp_path / "out" / "fan.csv")
    assert fan[["min", "max"]].isna().all(axis=None)
    assert fan["lenders"].min() == 6
    assert_names_nobody(shareable(load_view(confidential)).to_toml())


@pytest.mark.parametrize("on", ["true", "1"])
def test_a_link_that_switches_confidential_mode_on_withholds_other_views_titles(confidential, on):
    other = confidential.with_name("other.toml")
    other.write_text('title = "Quillon and its peers"\n' + VIEW)
    confidential.write_text(VIEW)
    serve_views([confidential, other])
    assert_names_nobody(str(to_json(screen("dispersion", {"view": "mine", "confidential": on}))))


@pytest.mark.parametrize("kind", ["pptx", "xlsx", "html"])
def test_confidential_exports_name_nobody_even_in_the_workbooks_inside(
    confidential, tmp_path, kind
):
    def contents(file):
        with zipfile.ZipFile(file) as archive:
            for name in archive.namelist():
                nested = name.endswith(".xlsx")
                yield from contents(archive.open(name)) if nested else [archive.read(name)]

    out = tmp_path / f"pack.{kind}"
    assert (
        run("pack", confidential, "--tab", "rate", "--tab", "standing", "--out", out).exit_code == 0
    )
    text = (out.read_bytes() if kind == "html" else b"".join(contents(out))).decode("latin-1")
    assert "the median of lenders" in text
    assert_names_nobody(text)


def test_a_single_period_is_drawn_as_a_box(view):
    box = analyse(view, {"start": "2020-04", "end": "2020-04"}).card("rate").chart.layers[0]
    assert [box.low.item(), box.median.item(), box.high.item()] == pytest.approx(
        [4.013, 5.05, 9.137]
    )


def test_a_source_that_names_a_lender_is_refused(home, view):
    named = view.with_name("p.csv").rename(view.with_name("Quillon and others.csv"))
    assert run("add", named, "--as", "panel", "--name", "panel").exit_code == 0
    view.write_text(VIEW.replace("p.csv", "library:panel") + "confidential = true")
    with pytest.raises(InputError, match="named in the source"):
        analyse(view)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('credit_spread = "cds"', 'credit_spread = "lender"'),
        ('["Gorsley"]', '["Gorsly"]'),
        ("[series]", '[panel.where]\nlender = "Zephir"\n[series]'),
        ("[panel]", 'notes = ["Quillon was rescued"]\n[panel]'),
        ("[panel]", 'economy = "Quillon group"\n[panel]'),
        ("confidential = true", 'confidential = true\nhighlight = "Quillon"'),
        ("[panel]", 'title = "Quillon and its peers"\n[panel]'),
        ("reference_rate = 3", 'reference_rate = "`Quillon base rate`"'),
        ("confidential = true", "confidential = true\nmin_lenders = 8"),
        ("confidential = true", 'confidential = true\nproducts = ["Oxbry Gold"]'),
    ],
)
def test_confidential_errors_name_nobody(confidential, old, new):
    confidential.write_text(confidential.read_text().replace(old, new))
    reply = screen("dispersion", {"view": "mine"})
    assert reply["failed"]
    assert_names_nobody(str(to_json(reply)))


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"products": "Standart"}, "Did you mean 'Standard'"),
        ({"terms": "1 year"}, "no term column"),
        ({"lenders": "Quillon"}, "Pick again"),
        ({"date": "2021-01"}, "runs from 2020-01 to 2020-05"),
    ],
)
def test_bad_input_names_its_cause_and_its_field(view, query, cause):
    with pytest.raises(InputError, match=cause) as raised:
        analyse(view, query)
    assert raised.value.field in query


def panel(tmp_path, rows, keys="", **query):
    pd.DataFrame(rows).to_csv(tmp_path / "q.csv", index=False)
    (tmp_path / "q.toml").write_text(f'page = "dispersion"\n[panel]\nfile = "q.csv"\n{keys}')
    return analyse(tmp_path / "q.toml", query)


def five(**columns):
    """Lenders at 4, 5, 6, 7 and 8 per cent, plus any `rate`."""
    shift = columns.pop("rate", 0)
    return [
        {"date": date, "lender": f"Bank {n}", "rate": n + shift, **columns}
        for date in ("2024-01", "2024-02")
        for n in range(4, 9)
    ]


def warned(analysis):
    return [x for x in analysis.section().notices if x.level == "warning"]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("outlook", ("Calm", "Harsh")),
        ("product", ("Loan", "Deposit")),
        ("term", ("1 year", "5 years")),
        ("horizon", (1, 3)),
    ],
)
def test_unlike_rows_are_averaged_only_with_a_question(tmp_path, heading, values):
    rows = five(**{heading: values[0]}) + five(**{heading: values[1]}, rate=-3)
    analysis = panel(tmp_path, rows)
    (question,) = warned(analysis)
    assert f"the column '{heading}' tells apart" in question.text
    assert "pooling 2 " in analysis.card("rate").title
    (answer,) = (x.changes for x in question.remedies if x.label == str(values[1]))
    answered = panel(tmp_path, rows, **encode_changes(answer))
    assert rates(answered)["median"].tolist() == [3, 3]
    assert not warned(answered)
    assert f"rates ({values[1]}) ran from 1.00% to 5.00%" in answered.card("rate").title


def test_a_column_is_named_even_when_no_picker_is_left_for_it(tmp_path):
    taken = {"product": "Loan", "term": "1 year", "segment": "Homes"}
    (question,) = warned(
        panel(tmp_path, five(**taken, side="Bid") + five(**taken, side="Ask", rate=1))
    )
    assert "'side' tells apart" in question.text and "[panel.where]" in question.text


def test_weekly_quotes_are_alike_but_two_on_one_date_are_queried(tmp_path):
    weekly = [
        {"date": f"2024-01-{day:02}", "lender": f"Bank {n}", "rate": n + day / 10, "rank": n + day}
        for day in (5, 12)
        for n in range(4, 9)
    ]
    assert not warned(panel(tmp_path, weekly))
    (question,) = warned(panel(tmp_path, five() + five(rate=1)[:1]))
    assert question.text.startswith("2 rows give a lender different rates on one date")


@pytest.mark.parametrize(
    ("own", "total", "keys"),
    [
        ({}, {"lender": "All banks (weighted average)"}, ""),
        ({}, {"lender": "5 reporting firms"}, ""),
        ({"code": "x"}, {"lender": "Freedonia", "code": ""}, ""),
        ({"lent": 10}, {"lender": "Freedonia", "lent": 50}, 'weight = "lent"'),
    ],
)
def test_a_total_is_not_a_lender(tmp_path, own, total, keys):
    rows = five(**own) + [{"date": x, "rate": 6, **total} for x in ("2024-01", "2024-02")]
    analysis = panel(tmp_path, rows, keys)
    assert analysis.table("ranking")["lender"].tolist() == [f"Bank {n}" for n in range(8, 3, -1)]
    assert any(total["lender"] in x.text for x in analysis.section().notices)
    assert rates(panel(tmp_path, rows, keys, keep_totals="true"))["lenders"].tolist() == [6, 6]


@pytest.mark.parametrize("name", ["Total Bank", "TotalMoney", "Industry Bank", "Commercial"])
def test_a_lender_at_the_mean_with_a_name_like_a_total_stays(tmp_path, name):
    rows = five() + [{"date": x, "rate": 6, "lender": name} for x in ("2024-01", "2024-02")]
    assert rates(panel(tmp_path, rows))["lenders"].tolist() == [6, 6]


def test_a_lenders_mean_lowest_or_highest_quote_names_its_product(tmp_path):
    rows = five(product="Special") + five(product="Standard", rate=1)
    rows.append({"date": "2024-02", "lender": "Bank 8", "rate": 16, "product": "Bridging"})
    found = {x: panel(tmp_path, rows, quote=x) for x in ("mean", "lowest", "highest")}
    assert [rates(x)["max"].iloc[-1] for x in found.values()] == [11, 8, 16]
    dearest = [x.table("ranking")["product"].iloc[0] for x in found.values()]
    assert dearest == ["3 products", "Special", "Bridging"]
    assert "to 16.00% (Bridging)" in found["highest"].card("rate").title
    assert found["highest"].card("ranking", "standing").title.endswith("above it (Bridging)")
    assert "(" not in found["lowest"].card("rate").title
    assert not any(map(warned, found.values()))


@pytest.mark.parametrize("weight", [0, None])
def test_a_lender_with_no_weight_is_not_in_the_weighted_range(tmp_path, weight):
    rows = [*five(lent=1), {"date": "2024-02", "lender": "Idle", "rate": 30, "lent": weight}]
    weighted = rates(panel(tmp_path, rows, 'weight = "lent"', weighted="true")).iloc[-1]
    assert weighted[["lenders", "max", "median", "mean"]].tolist() == pytest.approx([5, 8, 6, 6])
    assert rates(panel(tmp_path, rows, 'weight = "lent"'))["max"].iloc[-1] == 30


def test_several_lenders_are_highlighted_and_a_click_adds_or_drops_one(view):
    ids = ids_of(analyse(view))
    pair = [ids["Fennick"], ids["Quillon"]]
    analysis = analyse(view, {"highlight": ",".join(pair)})
    first, second = analysis.card("rate").chart.layers[-2:]
    assert (first.name, second.name) == ("Fennick", "Quillon") and first.colour != second.colour
    assert second.y.tolist() == RATES["Quillon"]
    assert analysis.card("lender", "standing").title == (
        "In Apr 2020 Fennick priced 5 bp above and Quillon priced 104 bp below the median"
    )
    assert CLICKS["ranking"](Click(x="Fennick"), analysis) == {"highlight": pair[1:]}
    assert CLICKS["ranking"](Click(x="Oxbury"), analysis) == {"highlight": [*pair, ids["Oxbury"]]}
    view.write_text(VIEW + f'highlight = "{pair[0]}"')
    assert analyse(view).card("rate").chart.layers[-1].name == "Fennick"


def test_the_fan_as_a_spread_over_the_median_or_the_reference_rate(view):
    def april(over):
        card = analyse(view, {"over": over}).card("rate")
        return card.title, card.table.frame.iloc[3][["min", "median", "max"]].tolist()

    title, spreads = april("median")
    assert spreads == pytest.approx([-103.7, 0, 408.7])
    assert "from −104 bp to +409 bp" in title and "over the median" in title
    title, spreads = april("reference")
    assert spreads == pytest.approx([101.3, 205, 613.7])
    assert "over an assumed reference rate" in title


def test_a_residual_on_borrowed_costs_is_headlined_by_its_width(view):
    assert "residuals ran from" in analyse(view).card("residual", "residual").title
    section = analyse(view, {"confirmed": ""}).section("residual")
    assert section.cards[0].title.endswith("residuals lay within 25 bp")
    assert any("recovery" in x.asks for x in section.notices)
    assert section.key_figures[-1].label == "pricing below cost, on borrowed costs"


def test_slow_arrears_do_not_hold_the_fans_back(tmp_path):
    (tmp_path / "m.csv").write_text("date,base,late\n2023-12,2,1\n2024-01,2,1\n2024-02,2,\n")
    panel(tmp_path, five())
    series = '[series]\nreference_rate = "base"\narrears = "late"\ncredit_spread = 1'
    file = tmp_path / "q.toml"
    file.write_text(f'files = ["m.csv"]\n{file.read_text()}{series}')
    assert analyse(file).as_of == "Feb 2024"
    assert analyse(file).card("residual", "residual").chart.spans
    assert analyse(file, {"carry_months": "0"}).as_of == "Jan 2024"


def test_tabs_without_costs_are_not_offered_but_their_links_open(tmp_path):
    analysis = panel(tmp_path, five())
    assert [x.key for x in analysis.report.tabs if x.offered] == ["rate", "width", "standing"]
    assert [x.level for x in analysis.section("funding").notices if not x.repeated] == ["prompt"]


@pytest.mark.parametrize(
    "query", [{}, {"weighted": "true"}, {"confidential": "true"}, {"date": "2020-01"}]
)
def test_each_key_figure_is_what_its_arithmetic_gives(view, query):
    analysis = analyse(view, query | {"operating_cost_bp": "20"})
    for tab in analysis.report.tabs:
        check_key_figures(analysis, tab.key)


def test_new_zealand_findings_agree_with_pandas(shared):
    view = shared / "cases" / "nz-mortgage-fan" / "view.toml"
    quotes = pd.read_csv(shared / "real" / "us_eu" / "nz_mortgage_rates_by_lender.csv")
    march = quotes.query("term == '2 years' and date >= '2025-03'").groupby("lender")["rate"].mean()
    analysis = analyse(view, {"terms": "2 years"})
    assert f"from {march.min():.2f}% to {march.max():.2f}%" in analysis.card("rate").title
    assert "9.95% (Short term bridging 1st mortgages…)" in analysis.card("rate").title
    assert "Xceda Finance at 8.95% (Short-term & bridge" in analysis.card("rate").note
    assert f"{march.idxmax()} stood furthest" in analysis.card("ranking", "standing").title

    # Four lenders change their names, and in December three of them quote under both.
    merged = analyse(view, {"merge_renamed": "true"})
    assert any("merged for 4 lenders" in x.text for x in merged.section().notices)
    assert (rates(analyse(view))["lenders"] - rates(merged)["lenders"])[pd.Period("2024-12")] == 3
