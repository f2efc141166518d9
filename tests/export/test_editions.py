import dataclasses
import io
import json
import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from pptx import Presentation

from dashboard import InputError, analyse
from dashboard.charts.plotly import figure
from dashboard.export.briefing import Pin
from dashboard.export.cells import text_rows
from dashboard.export.editions import lineage
from dashboard.export.editions.archive import editions, load_edition, save_edition
from dashboard.export.editions.changes import _move, changes_since
from dashboard.export.editions.figures import Figures, is_quoted
from dashboard.export.editions.model import decode
from dashboard.export.editions.plain import KINDS, from_plain, to_plain
from dashboard.export.editions.summary import changes_pack, numbers, reasons, sentence
from dashboard.export.formats import write_pack
from dashboard.export.letterhead import remove_template, store_template
from dashboard.library import store
from dashboard.library.view_registry import find_view, serve_views
from dashboard.library.view_saving import delete_view, save_view
from dashboard.library.views import parse_view
from dashboard.pages.data.history import history
from dashboard.pages.edition import in_brief
from dashboard.pages.serial import to_json
from dashboard.reports.comparison import difference
from dashboard.reports.model import KeyFigure
from dashboard.reports.registry import PAGES
from tests.committee import (
    JUNE,
    MAY,
    NAME,
    PIN,
    REVISED,
    VIEW,
    add_rates,
    freeze,
    rates_file,
    run,
    save_briefing,
    start,
)
from tests.export.reading import sheets_of
from tests.export.test_office import assert_valid

FORMAT_1 = Path(__file__).with_name("edition-format-1.json")


@pytest.fixture
def may(home, tmp_path):
    start(tmp_path)
    return freeze()


@pytest.fixture
def served(home):
    yield lambda *files: serve_views(files)
    serve_views([])


def parts(edition, position=0):
    """Of a chart's leading figure: then, now and each part by its causes."""
    move = changes_since(edition)[position].lead
    return move.then, move.now, {"+".join(part.causes): part.amount for part in move.parts}


def resave(name=NAME, **settings):
    view = find_view(name)
    save_view(view.model_copy(update={"settings": view.settings | settings}), view.title, over=True)


def erase(*names):
    with store.current().editing() as edit:
        edit.purge(edit.delete(names))


def deck_parts(content):
    """All of a deck but the time at which it was written."""
    with zipfile.ZipFile(io.BytesIO(content)) as deck:
        return {x: deck.read(x) for x in deck.namelist() if x.startswith("ppt/") and ".xml" in x}


def words(content):
    shapes = (x for slide in Presentation(io.BytesIO(content)).slides for x in slide.shapes)
    cells = (
        [cell.text for cell in x.table.iter_cells()] if x.has_table else [getattr(x, "text", "")]
        for x in shapes
    )
    return " | ".join(text for texts in cells for text in texts)


def exported(tmp_path, *arguments, suffix="pptx"):
    result = run("pack", *arguments, "--out", tmp_path / f"out.{suffix}")
    assert result.exit_code == 0, result.output
    return (tmp_path / f"out.{suffix}").read_bytes()


def test_an_edition_exports_the_same_whatever_is_revised_or_erased(home, tmp_path):
    start(tmp_path)
    blank = io.BytesIO()
    Presentation().save(blank)
    store_template("house.pptx", blank.getvalue())
    save_briefing(PIN.model_copy(update={"note": "As agreed"}))
    name = run("freeze", "Committee").stdout.strip()
    first = exported(tmp_path, "--edition", name)
    assert all(x in words(first) for x in ("65 bp to spare", "As agreed", "SYNTHETIC", "Assumed"))

    add_rates(tmp_path, JUNE)
    erase("mortgage", "reference")
    remove_template()
    delete_view(NAME)
    store.current().delete_document("briefings", "Committee")
    assert deck_parts(exported(tmp_path, "--edition", name)) == deck_parts(first)
    [change] = changes_since(load_edition(name))
    assert change.remark.startswith("It cannot be drawn now. There is no view")


def test_editions_are_backed_up_in_the_first_library_format(may, home, tmp_path, monkeypatch):
    assert "1 edition" in run("backup", tmp_path / "all.zip").output
    stored = json.loads((home / "catalogue.json").read_text())
    assert stored["format"] == 1
    assert set(stored["contents"]["documents"]) == {"views", "briefings", "preferences"}
    monkeypatch.setenv("SPREADSCOPE_HOME", str(tmp_path / "other"))
    run("restore", tmp_path / "all.zip")
    assert run("freeze", "--list").stdout == f"{may.name}\tCommittee\n"
    assert "65 bp to spare" in load_edition("committee").charts[0].card.title


def test_no_name_is_used_twice_and_the_bin_gives_an_edition_back(may):
    ticket = store.current().delete_document("editions", may.name)
    second = freeze()
    assert (second.name, second.day) == (f"{may.name}-2", f"{may.day} (2)")
    with store.current().editing() as edit:
        edit.undelete(ticket)
    assert [x.name for x in editions()] == [second.name, may.name]


def test_the_parts_are_new_periods_revised_data_and_changed_settings(may, tmp_path):
    assert changes_since(may)[0].lead is None
    add_rates(tmp_path, REVISED)
    assert parts(may) == ("65 bp", "45 bp", {"revised": "−20 bp"})
    add_rates(tmp_path, JUNE)
    assert parts(may) == ("65 bp", "−14 bp", {"revised": "−20 bp", "new": "−59 bp"})
    # 8% of capital on a risk weight of 35% at 10% a year is 28 bp.
    resave(cost_of_capital=10)
    expected = {"revised": "−20 bp", "new": "−59 bp", "settings": "−28 bp"}
    assert parts(may) == ("65 bp", "−42 bp", expected)

    [change] = changes = changes_since(may)
    assert sentence(change.lead).startswith("Residual: from 65 bp to −42 bp, with −59 bp from new")
    assert reasons(change) == [
        "New periods: the data runs to Jun 2026, where it ran to May 2026.",
        "Revised data: lending rate (May 2026).",
        "Changed settings: cost of capital from 0% to 10%.",
    ]
    table = numbers(changes)
    assert len(table) == 5
    assert (table["then"] + table.iloc[:, 5:].sum(axis=1)).tolist() == pytest.approx(table["now"])
    deck = exported(tmp_path, "--since", may.name)
    assert_valid(deck, tmp_path)
    assert "Residual | 65 bp | −42 bp | −107 bp | −59 bp | −20 bp | −28 bp" in words(deck)
    assert "42 bp short" in words(exported(tmp_path, "--since", may.name, "--briefing", may.title))
    assert "changes.csv" in sheets_of(exported(tmp_path, "--since", may.name, suffix="xlsx"))


def test_a_later_end_date_brings_new_periods_and_an_earlier_one_is_a_setting(home, tmp_path):
    start(tmp_path)
    edition = freeze(PIN.model_copy(update={"changes": {"end": "2026-04"}}))
    save_briefing(PIN.model_copy(update={"changes": {"end": "2026-05"}}))
    assert parts(edition) == ("60 bp", "65 bp", {"new": "+5 bp"})
    save_briefing(PIN.model_copy(update={"changes": {"end": "2026-03"}}))
    assert parts(edition) == ("60 bp", "50 bp", {"settings": "−10 bp"})


def test_a_figure_that_only_the_title_gives_is_followed(home, tmp_path):
    start(tmp_path)
    edition = freeze(PIN.model_copy(update={"tab": "changes", "card": "rate_change"}))
    add_rates(tmp_path, JUNE)
    # From March's 5.00% to May's 5.15%, which is revised to 4.95%, and then to June's 4.86%.
    assert parts(edition) == ("+15 bp", "−14 bp", {"revised": "−20 bp", "new": "−9 bp"})


@pytest.mark.parametrize(
    ("then", "now", "expected"),
    [
        ("banks below 7%", "banks below 9%", "Banks below 9%: from 2 (banks below 7%) to 13"),
        ("profit (from 5)", "profit (from 20)", "Profit: from 2 (baseline 5) to 13 (baseline 20)"),
        ("profit (from 20)", "profit (from 20)", "Profit: from 2 to 13"),
    ],
)
def test_an_earlier_figure_keeps_what_was_different_in_its_label(then, now, expected):
    move = _move(KeyFigure("2", then), [], KeyFigure("13", now), ["settings"])
    assert sentence(move) == f"{expected}, through changed settings"


def changed(page, tab, card, **changes):
    """A bundled chart, frozen and then pinned with other settings."""
    pin = Pin(page=page, view=PAGES[page].default_view, tab=tab, card=card)
    edition = freeze(pin)
    save_briefing(pin.model_copy(update={"changes": changes}))
    return changes_since(edition)[0]


def test_a_title_that_turns_to_another_measure_gives_both_and_subtracts_nothing(home):
    lead = changed(
        "margins", "break_even", "map", libor_change_bp="-200", premium_target_bp="-198"
    ).lead
    assert (lead.then, lead.then_for, lead.change) == (
        "6 months",
        "first month below zero",
        "changed",
    )


def test_a_key_figure_stands_for_a_title_whose_own_figure_has_not_moved(home):
    """Dearer funding moves every lender's residual alike, and leaves their spread as it was."""
    change = changed("dispersion", "residual", "residual", funding_shift_bp="150")
    assert not change.moves[0].change
    assert change.lead.change == "−150 bp"


def test_a_pages_own_frequency_is_no_changed_setting(home):
    change = changed("banks", "capital", "capital", hurdle="9")
    assert reasons(change) == ["Changed settings: hurdle from 7% to 9%."]


def test_the_overview_gives_each_view_a_line_before_any_gets_a_second(home, tmp_path):
    start(tmp_path)
    other = save_view(parse_view(VIEW), "Second mortgage")
    moves = PIN.model_copy(update={"tab": "changes", "card": "rate_change"})
    edition = freeze(PIN, moves, PIN.model_copy(update={"view": other}))
    add_rates(tmp_path, JUNE)
    _, lines = in_brief(edition, changes_since(edition))
    subjects = [line.children[0].children.split()[0] for line in lines.children]
    assert subjects == ["Made-up", "Second", "Made-up"]


def test_a_figure_is_not_taken_for_another_of_the_same_size(home, tmp_path):
    """With a capital charge of 28 bp, a rate of 5.06% has 28 bp to spare."""
    start(tmp_path)
    resave(cost_of_capital=10)
    edition = freeze()
    add_rates(tmp_path, MAY | {"2026-05": (5.06, 3.50)})
    assert sentence(changes_since(edition)[0].lead).startswith("Residual: from 37 bp to 28 bp")


def test_an_edition_whose_charts_state_no_figure_is_followed_too(home, tmp_path):
    start(tmp_path)
    frozen = freeze(PIN.model_copy(update={"tab": "funding", "card": "funding"}))
    charts = [
        dataclasses.replace(x, card=dataclasses.replace(x.card, figure=None)) for x in frozen.charts
    ]
    edition = save_edition(dataclasses.replace(frozen, program="earlier", charts=charts))
    add_rates(tmp_path, JUNE)
    leads = [next(x for x in changes_since(y)[0].moves if x.headline) for y in (edition, frozen)]
    assert leads[0] == leads[1]
    assert leads[0].then == frozen.charts[0].card.figure.value


@pytest.mark.parametrize(
    ("then", "now", "same"),
    [
        ("margin, May 2026", "margin, Jun 2026", True),
        ("residual (from 38 bp)", "residual (from 41 bp)", True),
        ("residual, on borrowed inputs", "residual", True),
        ("excess return, short run", "excess return, long run", False),
        ("dearest rate (fixed)", "dearest rate (tracker)", False),
    ],
)
def test_titles_figures_are_paired_only_if_they_measure_the_same(then, now, same):
    assert bool(Figures(KeyFigure("4%", then)).like(KeyFigure("8%", now))) == same


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (
            ("+0.19 pp", "+0.17 pp", "+0.080 pp"),
            "from +0.19 pp to +0.08 pp, with −0.09 pp from new periods "
            "and −0.02 pp from revised data",
        ),
        (("0.10%", "0.10%", "0.098%"), "from 0.10% to 0.098%, through new periods"),
        (("0.19%", "0.19%", "0.004%"), "from 0.19% to 0.004%, through new periods"),
        (("0.5%", "0.5%", "0.75%"), "from 0.5% to 0.75%, through new periods"),
    ],
)
def test_a_move_has_one_precision_unless_that_would_hide_something(values, expected):
    then, revised, now = (KeyFigure(x, "peak") for x in values)
    assert sentence(_move(then, [revised], now, ["revised", "new"])) == f"Peak: {expected}"


def by_another_program(edition):
    """As if an earlier version had found 70 bp."""
    [chart] = edition.charts
    figures = [*chart.key_figures[:-1], KeyFigure("70 bp", "residual")]
    title = chart.card.title.replace("65 bp", "70 bp")
    card = dataclasses.replace(chart.card, title=title, figure=figures[-1])
    chart = dataclasses.replace(chart, card=card, key_figures=figures)
    return save_edition(dataclasses.replace(edition, program="earlier", charts=[chart]))


def test_a_change_in_the_program_is_a_part_of_its_own(may, tmp_path):
    edition = by_another_program(may)
    assert parts(edition) == ("70 bp", "65 bp", {"program": "−5 bp"})
    add_rates(tmp_path, JUNE)
    assert parts(edition)[2] == {"program": "−5 bp", "revised": "−20 bp", "new": "−59 bp"}
    # Without the old data, the two cannot be told apart.
    erase("mortgage", "reference")
    add_rates(tmp_path, JUNE)
    assert parts(edition)[2] == {"program+revised": "−25 bp", "new": "−59 bp"}
    assert parts(may)[2] == {"revised": "−20 bp", "new": "−59 bp"}


def test_a_figure_is_followed_though_an_upgrade_reworded_its_label(may, tmp_path):
    [chart] = may.charts
    figures = [*chart.key_figures[:-1], KeyFigure("65 bp", "left over")]
    card = dataclasses.replace(chart.card, figure=figures[-1])
    charts = [dataclasses.replace(chart, card=card, key_figures=figures)]
    edition = save_edition(dataclasses.replace(may, program="earlier", charts=charts))
    add_rates(tmp_path, JUNE)
    assert parts(edition) == ("65 bp", "−14 bp", {"revised": "−20 bp", "new": "−59 bp"})


def test_a_figure_that_its_page_will_not_headline_is_not_headlined(home, tmp_path):
    add_rates(tmp_path, MAY)
    save_view(parse_view(VIEW.replace("cost_of_capital = 0", "")), "On a borrowed default")
    edition = freeze()
    add_rates(tmp_path, JUNE)
    assert changes_since(edition)[0].lead.label == "spread over the reference rate"


def test_erasing_data_names_the_editions_that_keep_its_results(may):
    with store.current().editing() as edit:
        edit.delete(["mortgage"])
    assert f"erase them too: Committee, {may.day}" in to_json(history(store.current(), {})).decode()


def test_an_upgrade_that_moves_nothing_has_no_part(may, tmp_path, monkeypatch):
    monkeypatch.setattr(lineage, "program", lambda: "later")
    add_rates(tmp_path, JUNE)
    assert parts(may)[2] == {"revised": "−20 bp", "new": "−59 bp"}


@pytest.mark.parametrize("later", ["rates.csv", "june.csv"])
def test_a_view_of_files_is_split_though_they_were_replaced(served, tmp_path, later):
    def write(rates, file):
        rates_file(tmp_path, rates, file)
        (tmp_path / "mine.toml").write_text(f'files = ["{file}"]\n{VIEW}')

    write(MAY, "rates.csv")
    served(tmp_path / "mine.toml")
    edition = freeze(PIN.model_copy(update={"view": "mine"}))
    write(JUNE, later)
    assert parts(edition) == ("65 bp", "−14 bp", {"revised": "−20 bp", "new": "−59 bp"})


def lenders(folder, months, confidential):
    """Seven lenders, 10 bp apart around each month's median."""
    names = ["Alder", "Birch", "Cedar", "Damson", "Elder", "Fir", "Gorse"]
    rows = [
        f"{month},{name} Bank,{median + (at - 3) / 10:.2f}\n"
        for month, median in months.items()
        for at, name in enumerate(names)
    ]
    (folder / "quotes.csv").write_text("date,lender,rate\n" + "".join(rows))
    (folder / "fan.toml").write_text(
        'page = "dispersion"\n[panel]\nfile = "quotes.csv"\n[panel.where]\n'
        f"lender = {[f'{x} Bank' for x in names]}\n"
        f"[settings]\nconfidential = {str(confidential).lower()}\n"
    )
    return folder / "fan.toml"


FAN = Pin(page="dispersion", view="fan", card="rate")


def test_a_confidential_edition_keeps_its_statement_and_no_name(served, tmp_path):
    served(lenders(tmp_path, {"2026-04": 5, "2026-05": 5.2}, True))
    edition = freeze(FAN)
    assert "Alder" not in store.current().document("editions", edition.name)
    deck = words(exported(tmp_path, "--edition", edition.name))
    assert "CONFIDENTIAL MODE" in deck
    assert "describes at least 5 lenders" in deck
    with pytest.raises(InputError, match="names a lender"):
        freeze(FAN.model_copy(update={"note": "Alder Bank is cheapest"}))
    save_briefing(FAN)

    lenders(tmp_path, {"2026-04": 5, "2026-05": 5.1, "2026-06": 5.4}, True)
    [change] = changes = changes_since(edition)
    median = next(move for move in change.moves if move.label.startswith("median"))
    assert [(x.causes, x.amount) for x in median.parts] == [
        (("revised",), "−0.10 pp"),
        (("new",), "+0.30 pp"),
    ]
    deck = words(write_pack(changes_pack(edition, changes), "pptx"))
    assert "CONFIDENTIAL MODE" in deck
    assert "describes at least 5 lenders" in deck


def test_an_open_edition_is_not_shown_beside_a_view_that_has_become_confidential(served, tmp_path):
    served(lenders(tmp_path, {"2026-04": 5, "2026-05": 5.2}, False))
    edition = freeze(FAN)
    lenders(tmp_path, {"2026-04": 5, "2026-05": 5.2}, True)
    [change] = changes_since(edition)
    assert change.then is None
    assert "not in confidential mode" in change.remark
    section = analyse("fan", {"hold": f"edition:{edition.name}"}).section()
    assert not any(x.comparison for x in section.key_figures)


def test_an_edition_can_be_held_for_comparison(may, tmp_path):
    add_rates(tmp_path, JUNE)
    analysis = analyse(NAME, {"hold": f"edition:{may.name}"})
    assert analysis.section().key_figures[-1].comparison == f"{may.day}: 65 bp (−79 bp)"
    assert "65 bp to spare" in analysis.card("components").note
    assert any("has no chart of this" in x.text for x in analysis.section("sensitivity").notices)


def test_every_field_that_is_drawn_is_in_the_format():
    not_drawn = {"half", "advice", "inputs", "arithmetic", "comparison", "annex"}
    for cls, keys in KINDS.values():
        assert {x.name for x in dataclasses.fields(cls)} - not_drawn == set(keys.split())


@pytest.mark.parametrize("page", PAGES)
def test_every_chart_and_table_comes_back_as_it_went_in(page):
    analysis = analyse(PAGES[page].default_view)
    tabs = [tab for tab in analysis.report.tabs if not tab.annex]
    for card in (card for tab in tabs for card in analysis.section(tab.key).cards):
        back = from_plain(json.loads(json.dumps(to_plain(card), allow_nan=False)))
        if card.chart is not None:
            assert json.loads(to_json(figure(back.chart))) == json.loads(
                to_json(figure(card.chart))
            )
        assert text_rows(back.numbers(), 500) == text_rows(card.numbers(), 500)


@pytest.mark.parametrize("page", PAGES)
def test_a_main_chart_states_a_figure_that_its_title_prints_and_that_can_be_subtracted(page):
    analysis = analyse(PAGES[page].default_view)
    for tab in (tab for tab in analysis.report.tabs if tab.offered and not tab.annex):
        first, *_ = cards = analysis.section(tab.key).cards
        assert first.figure or first.credit or not re.search(r"\d(%| bp| points)", first.title)
        for card in (card for card in cards if card.figure):
            value = card.figure.value.partition(" of ")[0]
            assert is_quoted(card.figure, card.title) or value == "0", card.title
            assert difference(value, value), value


def test_an_edition_of_format_1_opens_and_exports():
    """The file is never written again: every later version must read it as it stands."""
    text = FORMAT_1.read_text(encoding="utf-8")
    edition = decode("2026-06-03", text)
    assert all(f'"kind": "{kind}"' in text for kind in KINDS)
    first = edition.charts[0]
    assert [x.value for x in first.key_figures][::4] == ["5.15%", "65 bp"]
    assert first.card.numbers().frame["Period"].iloc[-1] == pd.Period("2026-05")
    deck = write_pack(edition.pack(), "pptx")
    for said in ("Edition of 3 June 2026", "65 bp to spare", "SYNTHETIC", "Disclosure rules"):
        assert said in words(deck)
    assert b"65 bp to spare" in write_pack(edition.pack(), "html")
    assert "Components" in sheets_of(write_pack(edition.pack(), "xlsx"))


@pytest.mark.parametrize(
    ("text", "cause"), [('{"format": 2}', "newer Spreadscope"), ('{"format": 1}', "cannot be read")]
)
def test_an_edition_that_cannot_be_read_says_why_and_hides_no_other(may, text, cause):
    store.current().save_document("editions", "2030-01-01", text)
    with pytest.raises(InputError, match=cause):
        load_edition("2030-01-01")
    assert [x.name for x in editions()] == [may.name]
