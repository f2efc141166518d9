"""Known series, written in random combinations of layouts, come back as they were.

The reader may ask a question first. It may never give other values, and may not refuse.
"""

import csv
import io
import random
from dataclasses import dataclass

import pandas as pd
import pytest
import xlsxwriter

from dashboard.library.read import Question, ReadOptions, read_file

NAMES = ["Homes", "Cards", "Firms", "Farms", "Ships"]


def era(day):
    letter, before = ("R", 2018) if day >= pd.Timestamp("2019-05-01") else ("H", 1988)
    return letter, day.year - before


def in_kanji(day):
    letter, year = era(day)
    return f"{'令和' if letter == 'R' else '平成'}{'元' if year == 1 else year}年{day.month}月"


def fiscal(day, start):
    """The year in which the fiscal year starts, and the quarter of it."""
    year, month = divmod(12 * day.year + day.month - start, 12)
    return year, month // 3 + 1


def both_years(day, start):
    year = fiscal(day, start)[0]
    return f"{year}-{(year + 1) % 100:02}"


def since(year):
    return lambda day, _: [(day - pd.Timestamp(year, 1, 1)).days]


# By frequency: the headings of the date's cells, how it is written, and the answers it may need.
SPELLINGS = {
    "B": [
        (["Date"], lambda x, _: [f"{x:%Y-%m-%d}"], {}),
        (["Year", "Month", "Day"], lambda x, _: [x.year, x.month, x.day], {}),
        (["Value date", "", ""], lambda x, _: [x.year, f"{x:%b}", f"{x:%d}"], {}),
        (["Date", "", ""], lambda x, _: [x.year, x.month, x.day], {}),
        (["日付"], lambda x, _: ["{}{}.{}.{}".format(*era(x), x.month, x.day)], {}),
        (["日期"], lambda x, _: [f"{x.year - 1911}/{x:%m/%d}"], {}),
        (["Date"], since(1960), {"days_since": 1960}),
        (["Date"], since(1970), {"days_since": 1970}),
        (["Date"], lambda x, _: [(x - pd.Timestamp("1899-12-30")).days], {}),
    ],
    "MS": [
        (["Month"], lambda x, _: [f"{x:%Y-%m}"], {}),
        (["Date"], lambda x, _: [float(f"{x:%Y.%m}")], {}),
        (["Year", "Month"], lambda x, _: [x.year, f"{x:%B}"], {}),
        (["年月"], lambda x, _: [in_kanji(x)], {}),
        (["年月"], lambda x, _: [f"{x.year - 1911}{x:%m}"], {}),
        (["Date"], since(1960), {"days_since": 1960}),
        (["Year", "Month"], lambda x, start: [both_years(x, start), f"{x:%b}"], {}),
    ],
    "QS": [
        (["Quarter"], lambda x, _: [f"Q{x.quarter} {x.year}"], {}),
        (["Year", "Quarter"], lambda x, _: [x.year, x.quarter], {}),
        (["Year", "Quarter"], lambda x, y: [both_years(x, y), f"Q{fiscal(x, y)[1]}"], {}),
        (
            ["Period"],
            lambda x, y: [f"Q{fiscal(x, y)[1]} FY{fiscal(x, y)[0] + 1}"],
            {"fiscal_year_named_by": "end"},
        ),
    ],
}


@dataclass
class Made:
    rows: list
    expected: dict
    answers: dict


def written_once(dates):
    """Each year and month only where it changes."""
    return [
        [
            "" if at and j < len(x) - 1 and x[: j + 1] == dates[at - 1][: j + 1] else y
            for j, y in enumerate(x)
        ]
        for at, x in enumerate(dates)
    ]


def make(rng):
    frequency, start = rng.choice(list(SPELLINGS)), rng.choice([4, 7, 10])
    first = pd.Timestamp(rng.randint(2011, 2023), rng.randint(1, 12), rng.randint(1, 28))
    days = list(pd.date_range(first, periods=rng.randint(5, 28), freq=frequency))
    days = days[:: rng.choice([1, -1])]
    heads, spell, answers = rng.choice(SPELLINGS[frequency])
    dates = [spell(day, start) for day in days]
    series = {
        name: [round(rng.uniform(-3, 90), 2) for _ in days]
        for name in rng.sample(NAMES, rng.randint(2, 5))
    }
    shape = rng.choice(["down", "down", "across", "long"])
    if shape != "long" and rng.random() < 0.5:
        dates = written_once(dates)
    rows = {"down": down, "across": across, "long": long}[shape](rng, heads, dates, series)
    width = len(rows[0])
    if rng.random() < 0.5:
        rows = [["Lending by purpose"], [], *rows]
    if rng.random() < 0.5:
        numbers = [""] * (len(heads) - 1 if shape != "across" else 0) + [2.9, 3][: width - 2]
        rows += rng.choice(
            [
                [[], ["Notes:"], ["Level to use from 2033 onwards", *numbers]],
                [[], ["Share of the total in 2015, per cent", *numbers]],
                [["Source: the bureau"]],
            ]
        )
    expected = {name: dict(zip(days, x, strict=True)) for name, x in series.items()}
    layout = "across" if shape == "across" else "down"
    return Made(rows, expected, {"fiscal_start": start, "layout": layout} | answers)


def spans(rng, count):
    """The dates at which the series start and end, and how many values they have."""
    starts = [f"{rng.randint(1990, 1996)}-{rng.choice([3, 6, 9]):02}-01" for _ in range(count)]
    first, last = rng.choice([("Series Start", "Series End"), ("First", "Last"), ("From", "To")])
    counts = [rng.randint(30, 300) for _ in starts]
    return [[first, *starts], [last, *["2024-06-01"] * count], ["No. Obs", *counts]]


def down(rng, heads, dates, series):
    blank, top = [""] * (len(heads) - 1), [[*heads, *series]]
    if rng.random() < 0.4:
        described = [[x[0], *blank, *x[1:]] for x in spans(rng, len(series))]
        top = described + top if len(heads) > 1 or rng.random() < 0.5 else top + described
    elif rng.random() < 0.4:
        top.append(["", *blank, *range(1, len(series) + 1)])
    return top + [[*x, *y] for x, *y in zip(dates, *series.values(), strict=True)]


def across(rng, heads, dates, series):
    columns = [[heads[0], *series]]
    if len(heads) == 1 and rng.random() < 0.4:
        columns += spans(rng, len(series))
    elif len(heads) == 1 and rng.random() < 0.4:
        columns.append(["Series Code", *["XX.LON.RATE.ZS"] * len(series)])
    elif len(heads) > 1:
        columns = [[*heads, *series]]
    columns += [[*x, *y] for x, *y in zip(dates, *series.values(), strict=True)]
    return [list(row) for row in zip(*columns, strict=True)]


def long(rng, heads, dates, series):
    has_regime = rng.random() < 0.6
    rows = [
        [*date, name, *["Peg" if at < turn else "Float"] * has_regime, value]
        for name, values in series.items()
        for turn in [rng.randint(1, len(dates) - 1)]
        for at, (date, value) in enumerate(zip(dates, values, strict=True))
    ]
    if rng.random() < 0.5:
        rows = [row for at in range(len(dates)) for row in rows[at :: len(dates)]]
    return [[*heads, "Purpose", *["Regime"] * has_regime, "Amount"], *rows]


def saved_as(rng, made):
    if rng.random() < 0.7:
        width = max(map(len, made.rows))
        csv.writer(text := io.StringIO()).writerows([*x, *[""] * width][:width] for x in made.rows)
        return text.getvalue().encode()
    sheets = {"Data": made.rows}
    if rng.random() < 0.5:
        listing = [[name, f"200{n}-03-01", 20 + n] for n, name in enumerate(made.expected)]
        sheets = {"Index": [["Item", "Series Start", "No. Obs."], *listing]} | sheets
    sheets["Cache"] = [["2025-02-13", 1], ["2025-02-14", 2], ["soon", 3], ["2025-02-16", 4]]
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
        sheet.hide()
    return buffer.getvalue()


def check(seed, file):
    made = make(rng := random.Random(seed))
    file.write_bytes(saved_as(rng, made))
    given = {}
    while True:
        try:
            reading = read_file(file, ReadOptions(**given))
            break
        except Question as question:
            assert question.field not in given
            assert made.answers[question.field] in question.choices.values()
            given[question.field] = made.answers[question.field]
    assert not reading.problems
    found = {x.name.split(" / ")[0]: x.values.to_dict() for x in reading.series}
    assert (len(reading.series), found) == (len(made.expected), made.expected)


@pytest.mark.parametrize("batch", range(6))
def test_the_same_values_or_a_question(tmp_path, batch):
    for seed in range(25 * batch, 25 * batch + 25):
        check(seed, tmp_path / f"{seed}.dat")
