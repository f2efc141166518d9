"""Each promise of docs/confidential.md, mostly by trying to work out one lender or borrower."""

import io
import itertools
import tomllib
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import tomli_w
from pptx import Presentation

from dashboard.analyses.dispersion import distribution
from dashboard.app import create_app
from dashboard.compute.errors import InputError
from dashboard.export.briefing import Briefing, Pin
from dashboard.export.editions.freezing import edition_of
from dashboard.export.provenance import provenance
from dashboard.library.view_registry import serve_views
from dashboard.reports import gate
from dashboard.reports.analysis import analyse
from dashboard.reports.confidential import Withheld
from dashboard.reports.names import Names
from tests.cases import run

OTHERS = "All others"
COSTS = {"series": {"reference_rate": 2, "arrears": 1}}


@pytest.fixture
def write(tmp_path):
    """Writes a confidential view of these rows, and gives its path."""
    numbers = itertools.count()

    def written(rows, settings=None, columns=None, **keys):
        name, rows = f"v{next(numbers)}", pd.DataFrame(rows)
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
        table = {"file": f"{name}.csv", **(columns or {})}
        settings = {"confidential": True, **(settings or {})}
        if "lender" in rows:
            table |= {x: x for x in ("credit_spread", "weight") if x in rows}
            view = {"page": "dispersion", "panel": table, "settings": settings}
        else:
            settings |= {"capital_method": "irb", "curve": [[1, 2]]}
            view = {"page": "loans", "tape": table, "settings": settings}
        (tmp_path / f"{name}.toml").write_text(tomli_w.dumps(view | keys), encoding="utf-8")
        return tmp_path / f"{name}.toml"

    return written


def lenders(count=9, months=("2024-01", "2024-02"), **columns):
    return [
        {"date": month, "lender": f"Bank {n}", "rate": 3 + n**2 / 37, **columns}
        for month in months
        for n in range(count)
    ]


def tape(seed=0, count=150):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "bank": [f"Bank {n}" for n in rng.integers(0, 12, count)],
            "borrower": [f"Firm {n}" for n in rng.integers(0, count, count)],
            "origination": rng.choice(["2024-01-15", "2024-02-15", "2024-03-15"], count),
            "amount": rng.lognormal(10, 0.5, count).round(),
            "term_months": rng.choice([12, 36, 60], count),
            "rate": rng.uniform(3, 9, count).round(3),
            "pd": rng.uniform(0.3, 2, count).round(3),
            "lgd": 45,
            "sector": rng.choice(["Farms", "Mines", "Shops", "Ships"], count),
            "rating": rng.choice(["A", "B", "C"], count),
        }
    )


def numbers_in(analysis):
    """Every table of an export: those of `run`, and each card's own and its chart's."""
    frames = [analysis.table(name) for name in analysis.report.tables]
    for tab in analysis.report.tabs:
        for card in analysis.section(tab.key).cards:
            frames += [card.numbers().frame, replace(card, table=None).numbers().frame]
    return [frame for frame in frames if len(frame)]


def distance_from_span(equations, targets):
    """How far each target is from any sum of multiples of the equations."""
    multiples = np.linalg.lstsq(equations.T, targets.T, rcond=1e-6)[0]
    return np.linalg.norm(equations.T @ multiples - targets.T, axis=0)


@pytest.mark.parametrize(("seed", "weighted"), [(1, False), (2, True)])
def test_no_lenders_value_can_be_solved_from_a_panels_tables(write, monkeypatch, seed, weighted):
    """The reader is given more than she would have: no rounding, and each figure's equation."""
    monkeypatch.setattr(distribution, "to_step", lambda values, _: values)
    monkeypatch.setattr(gate, "to_significant", lambda values, _: values)
    rng, months, count = np.random.default_rng(seed), 120, 12
    rows = pd.DataFrame(
        {
            "date": np.repeat(pd.period_range("2010-01", periods=months, freq="M"), count),
            "lender": np.tile([f"Bank {n}" for n in range(count)], months),
            "rate": rng.normal(5, 0.5, months * count),
            "credit_spread": rng.uniform(0.2, 1.8, months * count),
            "weight": rng.choice([1.0, 2.0], months * count, p=[0.85, 0.15]),
        }
    )[rng.random(months * count) < np.repeat(rng.uniform(0.3, 1.1, months), count)]

    def figures(column="rate", lender="", by=1e-7):
        moved = rows.assign(**{column: rows[column] + by * (rows["lender"] == lender)})
        analysis = analyse(write(moved, {"weighted": weighted, "min_lenders": 3}, **COSTS))
        assert list(analysis.report.tables) == ["fan", "turnover"]
        wide = (analysis.table(x).set_index(["period", "measure"]) for x in analysis.report.tables)
        return pd.concat(wide, axis=1).select_dtypes("float").unstack()

    base = figures()
    assert base["median"].notna().to_numpy().mean() > 0.8 and base["p10"].notna().any(axis=None)
    unknowns = itertools.product(("rate", "credit_spread"), (f"Bank {n}" for n in range(count)))
    slopes = np.stack([((figures(*x) - base) / 1e-7).fillna(0) for x in unknowns], axis=2)
    one = np.eye(count)
    targets = np.block([[one, 0 * one], [0 * one, one], [one, -one]])
    assert min(distance_from_span(equations, targets).min() for equations in slopes) > 0.01


def test_the_step_when_a_lender_leaves_gives_its_rate_only_roughly(write):
    """Any leaver's rate in a range of 30 bp gives just the same export."""

    def export(leaver):
        rows = [*lenders(7), {"date": "2024-01", "lender": "Leaver", "rate": leaver}]
        return numbers_in(analyse(write(rows)))

    assert all(x.equals(y) for x, y in zip(export(6.0), export(6.3), strict=True))


def test_a_lender_that_outweighs_the_rest_takes_the_weighted_figures_with_it(write):
    rows = [*lenders(weight=1), {"date": "2024-01", "lender": "Giant", "rate": 7.77, "weight": 40}]
    rows += [{"date": "2024-02", "lender": "Giant", "rate": 7.77, "weight": 5}]
    plain, weighted = (
        analyse(write(rows), {"weighted": x}).table("fan") for x in ("false", "true")
    )
    assert plain["mean"].isna().tolist() == [True, False] and plain["median"].notna().all()
    assert weighted.loc[0, "min":].isna().all() and weighted.loc[1, "mean"] > 0
    always = analyse(write(rows[:9] + rows[-2:-1]), {"weighted": "true"})
    assert "not weighted" in always.section().notices[0].text
    assert always.table("fan")["median"].tolist() == plain["median"].tolist()[:1]


def test_a_count_sets_no_one_or_two_lenders_apart(write):
    view = write(lenders(credit_spread=0), **COSTS)

    def below_cost(shift):
        return analyse(view, {"funding_shift_bp": str(shift)}).section().key_figures[-1].value

    # Costs are 2.37% before the shift, and the rates start 3.00, 3.03, 3.11, 3.24 and end at 4.73.
    found = [below_cost(shift) for shift in (0, 70, 80, 200, 300)]
    assert found == ["under 3", "under 3", "3", "7 or more", "7 or more"]


def test_two_choices_of_product_differ_by_the_threshold_or_not_at_all(write):
    rare = {"date": "2024-02", "lender": "Bank 1", "rate": 30, "product": "Bridge"}
    rows = [*lenders(product="Usual"), rare, rare | {"lender": "Bank 2"}]
    view = write(rows)
    fans = [analyse(view, {"products": x}).table("fan") for x in ("", "Usual", "Usual,Bridge")]
    assert fans[0].equals(fans[1]) and fans[0].equals(fans[2])
    assert list(analyse(view).report.hints["products"].options) == ["Usual"]

    branded = write([x | {"product": f"Brand {x['lender'][-1]}"} for x in lenders()])
    assert analyse(branded).report.hints["products"].hidden
    with pytest.raises(Withheld, match="offers no choice of product"):
        analyse(branded, {"products": ",".join(f"Brand {n}" for n in range(8))})


def test_no_link_changes_who_is_in_a_saved_panel_by_a_few(write):
    rows = [
        *lenders(months=("2024-01", "2024-02")),
        {"date": "2024-01", "lender": "Gone", "rate": 9},
    ]
    view, query = write(rows), {"balanced": "true", "quote": "lowest", "max_share": "90"}
    assert analyse(view, query).settings == analyse(view).settings
    steady = write(rows, {"balanced": True})
    assert analyse(steady, {"end": "2024-01"}).table("fan")["lenders"].tolist() == [9]


def entangled(seed):
    """A tape whose ratings follow its sectors, but for a loan or two."""
    rows, rng = tape(seed), np.random.default_rng(seed)
    upper = rows["sector"].isin(["Farms", "Mines"][: 1 + seed % 2])
    rows["rating"] = np.where(upper, "A", "B") + rng.choice(["1", "2"], len(rows))
    rows.loc[rng.choice(len(rows), 1 + seed % 3 // 2), "rating"] = "A1" if seed % 2 else "B1"
    rows.loc[rows.index[upper][0], "rating"] = "B2"
    return rows


def cells_of(analysis, loans):
    """Which loans each published group holds, checked against its published excess return."""
    found = []
    groups = analysis.table("groups").query("weighting == 'exposure'")
    for dimension, rows in groups.groupby("dimension"):
        labels = loans[dimension].where(loans[dimension].isin(rows["group"]), OTHERS)
        for row in rows.itertuples():
            cell = (labels == row.group).to_numpy()
            mean = np.average(loans["excess_return"][cell], weights=loans["amount"][cell])
            assert 100 * mean == pytest.approx(row.excess_return_bp, abs=0.5)
            found.append(cell)
    return np.array(found)


def priced(write, rows):
    loans = analyse(write(rows, {"confidential": False})).table("loans").reset_index(drop=True)
    bands = {12: "6–12 months", 36: "2–3 years", 60: "3–5 years"}
    labels = {x: loans[x].astype(str) for x in ("month", "sector", "rating", "bank")}
    return loans.assign(**labels, maturity=rows["term_months"].map(bands))


@pytest.mark.parametrize("seed", range(6))
def test_no_bank_or_borrower_can_be_solved_from_a_tapes_tables(write, seed):
    """The reader is given every loan's amount and groups."""
    rows = entangled(seed)
    loans, view = priced(write, rows), write(rows)
    for query, chosen in (({}, loans), ({"month": "2024-02"}, loans.query("month == '2024-02'"))):
        cells = cells_of(analyse(view, query), chosen)
        assert len(cells) >= 6
        rank = np.linalg.matrix_rank(cells.astype(float))
        for who in ("bank", "borrower"):
            for cell in cells:
                held = chosen[cell].groupby(who)["amount"].sum().sort_values().to_numpy()
                assert len(held) >= 5 and held[-1] <= 0.75 * held.sum()
                assert held[-2:].sum() <= 0.9 * held.sum()
            # A sum that is nil outside one's loans would be lost with them.
            for own in chosen[who].unique():
                assert np.linalg.matrix_rank(cells[:, chosen[who] != own].astype(float)) == rank


@pytest.mark.parametrize("seed", range(3))
def test_any_two_filters_of_a_tape_differ_by_the_threshold_or_not_at_all(write, seed):
    rows = entangled(seed)
    rows.loc[0, "term_months"] = 24
    view, allowed = write(rows), [np.ones(len(rows), bool)]
    for key in ("sector", "rating"):
        for size in (1, 2, 3):
            for values in itertools.combinations(rows[key].unique(), size):
                try:
                    analyse(view, {key: ",".join(values)})
                except Withheld:
                    continue
                allowed.append(rows[key].isin(values).to_numpy())
    assert len(allowed) > 6
    for one, other in itertools.combinations(allowed, 2):
        assert (one == other).all() or rows[one != other][["bank", "borrower"]].nunique().min() >= 5
    with pytest.raises(Withheld, match="one of period, maturity, rating, sector and size at a"):
        analyse(view, {"sector": "Shops", "maturity": "2–3 years"})
    with pytest.raises(Withheld, match="cannot be shown on its own"):
        analyse(view, {"maturity": "1–2 years,2–3 years"})


def test_no_link_changes_a_saved_tapes_conditions_or_rules(write):
    view = write(tape(), {"where": ["rate > 4"]})
    query = {"where": "rate > 4.01", "confidential": "false", "min_lenders": "3", "max_share": "90"}
    assert analyse(view, query).settings == analyse(view).settings
    with pytest.raises(Withheld, match="or those left out"):
        analyse(write(tape(), {"where": [f"rate > {tape()['rate'].min()}"]}))


def giant(share, **terms):
    rows = tape()
    amount = rows["amount"].sum() * share / (1 - share)
    own = {"borrower": "Giant", "amount": amount, "term_months": 36, "rate": 5.555, "pd": 1.111}
    return pd.concat([rows, pd.DataFrame([dict(rows.iloc[0]) | own | terms])], ignore_index=True)


def test_a_dominant_borrower_gives_no_percentile_curve_or_group_its_own_figure(write):
    rows = giant(0.5, sector="Whales")
    analysis = analyse(write(rows))
    assert (
        analysis.table("statistics")
        .set_index("variable")
        .loc[["rate", "pd"], "median"]
        .isna()
        .all()
    )
    assert analysis.card("density", "distribution").chart is None
    assert "Whales" not in set(analysis.table("groups")["group"])
    loans = priced(write, rows)
    for cell in cells_of(analysis, loans):
        assert loans["amount"][cell].max() <= 0.75 * loans["amount"][cell].sum()


def test_a_borrower_that_outweighs_the_whole_tape_is_in_no_figure(write):
    one, other = (analyse(write(giant(0.9, rate=x))) for x in (4, 8))
    assert all(x.equals(y) for x, y in zip(numbers_in(one), numbers_in(other), strict=True))
    assert "without 1 dominant borrower" in one.card("waterfall").subtitle


def test_one_long_loan_or_one_row_left_out_is_not_set_apart(write):
    rows = tape().assign(repayment="bullet")
    rows.loc[0, "term_months"], rows.loc[1, "pd"] = 240, None
    analysis = analyse(write(rows))
    assert analysis.table("horizons")["years"].tolist()[-2:] == [2, np.inf]
    assert analysis.table("coverage")["exposure_priced"].isna().all()
    assert not any("of its exposure" in x.text for x in analysis.section().notices)


def test_every_table_chart_and_key_figure_is_rounded(write):
    for view in (write(tape()), write(lenders(12, credit_spread=0.123), **COSTS)):
        analysis = analyse(view)
        values = [x.select_dtypes("float").to_numpy().ravel() for x in numbers_in(analysis)]
        terms = [x.arithmetic() for x in analysis.section().key_figures if x.arithmetic]
        assert not any(term.parts for term in terms)
        values = np.concatenate(
            [*values, [*analysis.report.signals.values()], [x.value for x in terms]]
        )
        np.testing.assert_allclose(values, values.round(3), rtol=0, atol=1e-9)


def test_a_locked_key_that_is_overruled_is_named(write, tmp_path):
    view, out = write(lenders()), tmp_path / "pack.html"
    said = "no link or --set can change min_lenders."
    changes = ("--set", "min_lenders=3", "--set", "confidential=true")
    assert said in run("run", view, *changes).stderr
    assert said in run("pack", view, "--out", out, *changes).stderr
    assert said not in out.read_text(encoding="utf-8")
    assert "--set can" not in run("run", view, "--set", "min_lenders=5").stderr


def variant(view, **changes):
    """Another view of the same file."""
    keys = tomllib.loads(view.read_text())
    keys |= {
        name: keys.get(name, {}) | x if isinstance(x, dict) else x for name, x in changes.items()
    }
    other = view.with_stem(f"{view.stem}-{len(list(view.parent.iterdir()))}")
    other.write_text(tomli_w.dumps(keys))
    return other


def refused_together(*views):
    """Each can be exported alone."""
    out = views[0].with_suffix(".html")
    assert all(analyse(view).confidential for view in views)
    tab = "rate" if analyse(views[0]).page.name == "dispersion" else "headline"
    result = run("pack", *views, "--tab", tab, "--out", out)
    assert result.exit_code == 0 or "each is safe alone" in result.stderr, result.stderr
    return result.exit_code != 0


def test_two_views_of_a_panel_that_give_a_lender_away_share_no_export(write):
    rows = [x | {"home": "Abroad" if x["lender"] == "Bank 3" else "Here"} for x in lenders(10)]
    everyone = write(rows)
    here = variant(everyone, panel={"where": {"home": "Here"}})
    means = [analyse(x).table("fan")["mean"].iloc[0] for x in (everyone, here)]
    assert 10 * means[0] - 9 * means[1] == pytest.approx(rows[3]["rate"], abs=0.5)
    assert refused_together(everyone, here)
    assert refused_together(everyone, write([rows[0] | {"rate": 9}, *rows[1:]]))
    assert refused_together(everyone, variant(everyone, frequency="quarterly"))
    assert not refused_together(everyone, variant(everyone, end="2024-01"))


def test_views_of_other_quotes_or_other_lenders_may_share_an_export(write):
    long = [
        x | {"term": "5 years", "rate": x["rate"] + (x["lender"] == "Bank 0")} for x in lenders()
    ]
    view = write([*lenders(term="1 year"), *long], {"terms": ["1 year"]})
    abroad = write([x | {"lender": f"Casa {x['lender'][-1]}"} for x in lenders()])
    assert not refused_together(view, variant(view, settings={"terms": ["5 years"]}), abroad)


def test_a_weighted_and_a_plain_median_share_no_export_briefing_or_comparison(write):
    """One is the mean of four lenders, and the other of three of them."""
    view = write([x | {"weight": 1.3 if x["lender"] == "Bank 8" else 1} for x in lenders()])
    assert refused_together(view, variant(view, settings={"weighted": True}))
    serve_views([view])
    try:
        plain = Pin(page="dispersion", view=view.stem, card="rate")
        weighted = plain.model_copy(update={"changes": {"weighted": "true"}})
        assert len(Briefing(pins=[plain, plain]).pack().chapters) == 2
        for export in (Briefing.pack, edition_of):
            with pytest.raises(InputError, match="chart 2 stand beside chart 1"):
                export(Briefing(title="March", pins=[plain, weighted]))
        section = analyse(view.stem, {"hold": view.stem, "hold.weighted": "true"}).section()
        assert "each is safe alone" in section.notices[-1].text
        assert not any(x.comparison for x in section.key_figures)
    finally:
        serve_views([])


def test_two_views_of_a_tape_that_give_a_loan_away_share_no_export(write):
    rows = tape(count=600)
    rows["region"] = ["North", "South"] * 300
    ships = rows["sector"] == "Ships"
    rows["office"] = rows["region"].where(ships, ["North", "North", "South", "South"] * 150)
    rows.loc[rows.index[ships & (rows["region"] == "North")][0], "office"] = "South"
    view, rates = write(rows), np.sort(rows["rate"])
    cuts = [variant(view, settings={"where": [f"rate > {x}"]}) for x in rates[[300, 301]]]
    assert refused_together(*cuts)
    # These differ by hundreds of loans, but their groups 'Ships' by one.
    north = [variant(view, settings={"where": [f"{x} = North"]}) for x in ("region", "office")]
    assert refused_together(*north)
    assert not refused_together(view, variant(view, settings={"sector": ["Shops"]}))


def test_a_scenario_gives_what_its_confidential_views_do_and_no_more(write, tmp_path):
    panel = write(lenders(credit_spread=0), **COSTS)
    loans = write(tape(), {"fee_ratio": 20, "cost_ratio": 60})
    mean = tomllib.loads(panel.read_text()) | {"page": "decomposition", "settings": {}}
    (tmp_path / "mean.toml").write_text(tomli_w.dumps(mean))
    views = {"dispersion": panel.name, "loans": loans.name, "decomposition": "mean.toml"}
    scenario = {"page": "scenario", "views": views, "settings": {"preset": "funding_squeeze"}}
    (tmp_path / "scenario.toml").write_text(tomli_w.dumps(scenario))
    analysis = analyse(tmp_path / "scenario.toml")
    effects = analysis.table("effects").set_index("measure")
    assert effects.index.tolist() == ["lenders_below_cost", "underpriced_share"]
    assert np.isnan(effects.at["lenders_below_cost", "no_shock"])
    assert (effects.loc["underpriced_share", ["no_shock", "scenario"]] % 1 == 0).all()
    assert "against under 3 with no shock" in analysis.card("lenders", "lending").title
    assert "under 3" in analysis.card("compare", "compare").table.frame.to_csv()
    rules, withheld, _ = (text for _, text in provenance(analysis).statement)
    assert "5 lenders" in rules and "5 banks" in rules and "mean over a lender panel" in withheld


def test_a_page_cannot_show_a_confidential_view_without_declaring_its_rules(write):
    analysis = analyse(write(lenders()))
    with pytest.raises(RuntimeError, match="no Disclosure"):
        gate.release(analysis.view, replace(analysis.report, disclosure=None), [])


NAMES = Names(
    ["Tarnwick Building Society", "海港銀行", "Crédit Vallon", "Bank of New Zealand", "Kiwi Bank"],
    ["Pelagos Shipping Ltd", "株式会社山川商事", "Retail Holdings"],
)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Tarnwick is the outlier", True),
        ("Tarnwick's rates", True),
        ("CREDIT VALLON", True),
        ("Kiwibank and its peers", True),
        ("After BNZ cut", True),
        ("Register with Pelagos", True),
        ("海港銀行退出後的按揭利率", True),
        ("海港退出後", True),
        ("Tarnwick退出後的利率", True),
        ("山川商事への貸出", True),
        ("New Zealand building society and bank rates", False),
        ("Retail and shipping loans", False),
        ("香港銀行的按揭利率", False),
    ],
)
def test_names_are_found_in_full_in_short_and_inside_unspaced_text(text, named):
    assert NAMES.in_any_form(text) is named


def test_a_name_is_refused_in_a_view_a_typed_title_and_a_briefing(write, tmp_path):
    rows = tape()
    rows.loc[0, "borrower"], rows.loc[1, "bank"] = "Pelagos Shipping Ltd", "Tarnwick Savings"
    for keys in ({"title": "Register with Pelagos"}, {"notes": ["Tarnwick reported late"]}):
        with pytest.raises(InputError, match="is named under"):
            analyse(write(rows, **keys))
    view = write(rows)
    refused = run("pack", view, "--title", "Pelagos", "--out", tmp_path / "x.html")
    assert refused.exit_code and "names a lender or borrower" in refused.output
    serve_views([view])
    try:
        pin = Pin(page="loans", view=view.stem, card="waterfall")
        assert Briefing(title="Loans", pins=[pin]).pack().chapters
        noted = pin.model_copy(update={"note": "Mostly Tarnwick"})
        for briefing in (Briefing(title="Pelagos", pins=[pin]), Briefing(pins=[noted])):
            with pytest.raises(InputError, match="names a lender or borrower"):
                briefing.pack()
    finally:
        serve_views([])


def test_each_export_states_the_rules_and_what_they_withheld(write, tmp_path):
    view = write(lenders() + lenders(3, months=["2024-03"]))
    assert run("run", view, "--out", tmp_path / "out").exit_code == 0
    texts = [(tmp_path / "out" / "about.txt").read_text(encoding="utf-8")]
    serve_views([view])
    try:
        client = create_app().server.test_client()
        csv, page, book, deck = (
            client.get(f"/download/dispersion{x}?view={view.stem}{'&only=rate' * (x[0] == '.')}")
            for x in ("/rate.csv", ".html", ".xlsx", ".pptx")
        )
    finally:
        serve_views([])
    with zipfile.ZipFile(io.BytesIO(book.data)) as parts:
        texts += [csv.text, page.text, "".join(parts.read(x).decode() for x in parts.namelist())]
    slides = Presentation(io.BytesIO(deck.data)).slides
    texts.append(" ".join(" ".join(x.element.xpath(".//a:t/text()")) for x in slides))
    for text in texts:
        assert "at least 5 lenders" in text and "none holds over 75%" in text
        assert "1 month with too few lenders" in text and "4 percentiles" in text


@pytest.mark.parametrize("name", ["borrower", "short", "zh"])
def test_the_worked_views_that_name_someone_are_refused(shared, name):
    with pytest.raises(InputError, match="is named under 'title'"):
        analyse(shared / "faults" / "confidential" / f"{name}.toml")
