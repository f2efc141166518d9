"""From a text file's bytes to rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from pathlib import Path

from dashboard.compute.errors import InputError

MAX_BYTES = 200 * 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"%PDF", b"\x1f\x8b")


def read_rows(file: Path, encoding: str | None) -> tuple[dict[int, list[str]], str]:
    """The rows that hold anything, trimmed and by line number, and the separator."""
    text = _decode(file, encoding)
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    if declared:
        text = "\n" + text[declared.end() :]
    separator = declared[1] if declared else max("\t;|,", key=lambda x: _regularity(text, x))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [" ".join(cell.split()) for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{file.name}, row {reader.line_num}: {error}.") from None
    return {line: row for line, row in rows if any(row)}, separator


def _regularity(text: str, separator: str) -> int:
    """How many of the first lines this separator splits into the same number of cells."""
    lines = text[:100_000].splitlines()[:200]
    widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
    return max(widths.values(), default=0)


def _decode(file: Path, encoding: str | None) -> str:
    try:
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file {file} cannot be opened: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{file.name} is over the limit of {MAX_BYTES // 2**20} MB.")
    if content.startswith(_BINARY):
        raise InputError(f"{file.name} is a workbook or another binary file. Save it as CSV.")
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    try:
        text = content.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding called '{encoding}'.") from None
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{file.name}, row {row}: the text is not {encoding or 'UTF-8'}. Save it as CSV UTF-8, "
            'or name its encoding in the view: [read] encoding = "cp1252".'
        ) from None
    if "\0" in text:
        raise InputError(f"{file.name} is not plain text. Save it as CSV UTF-8.")
    return text.removeprefix("\ufeff").removesuffix("\x1a")
