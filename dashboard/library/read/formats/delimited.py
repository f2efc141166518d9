"""CSV and its kin. Regular stretches go through Arrow's parser, and the rest through Python's."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from dashboard.compute.errors import InputError
from dashboard.library.read import limits
from dashboard.library.read.grid import TEXT, Cells, Grid, tidy, to_columns
from dashboard.library.read.options import Progress

_FIRST_BLOCK, _BLOCK = 2**16, 2**22


def read(text: bytes, name: str, progress: Progress) -> Grid:
    stream = io.BytesIO(text)
    blocks: list[list[Cells]] = []
    widths: list[np.ndarray] = []
    if declared := re.match(rb'"?sep=([\t -~])"?[,;\t]*\n', text, re.I):
        separator = declared[1].decode()
        stream.seek(declared.end())
        blocks, widths = [[]], [np.zeros(1, np.int32)]
    else:
        separator = _separator(text[:200_000].decode(errors="ignore"))
    if separator in '"':
        raise InputError(f"{name} declares a quotation mark as its separator. Save it as CSV.")

    height, width = len(widths), 0
    while (start := stream.tell()) < len(text):
        end = text.find(b"\n", start + (_BLOCK if start > _FIRST_BLOCK else _FIRST_BLOCK)) + 1
        end = end or len(text)
        if block := start > _FIRST_BLOCK and _regular(text[start:end], separator, widths[-1][-1]):
            stream.seek(end)
            widths.append(np.full(len(block[0]), len(block), np.int32))
        else:
            rows = list(_records(stream, end, separator, name, height))
            widths.append(np.array([len(row) for row in rows], np.int32))
            limits.check_shape(name, len(rows), int(widths[-1].max()), limits.MAX_CELLS)
            block = to_columns(rows)
        blocks.append(block)
        height, width = height + len(widths[-1]), max(width, len(block))
        limits.check_shape(name, height, width, limits.MAX_CELLS)
        progress(stream.tell() / len(text))

    columns = [
        pa.chunked_array(
            [
                block[i] if i < len(block) else pa.repeat(pa.scalar("", TEXT), len(counts))
                for block, counts in zip(blocks, widths, strict=True)
            ]
        )
        for i in range(width)
    ]
    written = np.concatenate(widths) if widths else None
    return Grid.of(name, "", columns, separator=separator, widths=written)


def _separator(sample: str) -> str:
    """The mark that splits most lines alike. Of equals, a comma is the likeliest to be content."""
    lines = [line[:100_000] for line in sample.split("\n")[:500] if line.strip()]

    def widths(separator: str) -> list[int]:
        readers = (csv.reader([x], delimiter=separator, skipinitialspace=True) for x in lines)
        return [
            len(next(reader)) if separator in x else 1
            for x, reader in zip(lines, readers, strict=True)
        ]

    def regularity(counts: list[int]) -> int:
        # Rows may be cut short, so a line that splits at all counts for something.
        split = Counter(count for count in counts if count > 1)
        return max(split.values(), default=0) + split.total()

    by_mark = {mark: widths(mark) for mark in "\t;|,"}
    commas, best = by_mark[","], max(map(regularity, by_mark.values()))
    if best < len(lines) / 2 and regularity(widths(" ")) >= 1.8 * len(lines):
        return " "
    for mark, counts in by_mark.items():
        if regularity(counts) >= 0.7 * best > 0:
            first = next(i for i, count in enumerate(counts) if count > 1)
            # Under headings that commas split, and into more, the mark is part of some cell.
            if not (first and commas[first - 1] == commas[first] > counts[first]):
                return mark
    return ","


def _regular(block: bytes, separator: str, width: int) -> list[Cells] | None:
    """The block's columns, if each of its lines is one record of this width."""
    from pyarrow import csv as arrow_csv

    last_line = block[block.rfind(b"\n", 0, -1) + 1 :]
    if width < 2 or separator == " " or (b'"' in block and f'{separator} "'.encode() in block):
        return None
    if last_line.count(b'"') % 2:
        return None
    names = [str(i) for i in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(block),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT)),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != block.count(b"\n") + (not block.endswith(b"\n")):
        return None
    return [tidy(column) for column in table.columns]


def _records(
    stream: io.BytesIO, end: int, separator: str, name: str, before: int
) -> Iterator[list[str]]:
    """Records up to the first that ends at or after byte `end`."""
    lines: list[str] = []

    def feed() -> Iterator[str]:
        for line in stream:
            if len(line) > limits.MAX_COLUMNS:
                cells = line.count(separator.encode()) // 2  # half may be inside quotation marks
                limits.check_count(name, cells, limits.MAX_COLUMNS, "columns")
            lines.append(line.decode())
            yield lines[-1]

    row = before + 1
    try:
        for record in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
            if len(lines) > 1:
                # A stray quotation mark swallows the rows after it, which only strict mode sees.
                joined = re.sub(f'" +(?=[{re.escape(separator)}\n])', '"', "".join(lines))
                next(csv.reader([joined], delimiter=separator, skipinitialspace=True, strict=True))
            yield record
            if stream.tell() >= end:
                return
            lines.clear()
            row += 1
    except csv.Error:
        cause = "a quotation mark is never closed" if len(lines) > 1 else "a cell is far too long"
        raise InputError(f"{name}, row {row}: {cause}. Correct the file and try again.") from None
