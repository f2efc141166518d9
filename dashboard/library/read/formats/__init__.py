"""From a file to its grids, one for each sheet. The format is judged by content, never by name."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from dashboard.compute.errors import InputError, suggestion
from dashboard.library.read import limits
from dashboard.library.read.formats import (
    delimited,
    excel_xml,
    html,
    ods,
    parquet,
    records,
    statistical,
    xls,
    xlsb,
    xlsx,
)
from dashboard.library.read.formats.decoding import to_utf8
from dashboard.library.read.grid import Grid
from dashboard.library.read.options import Progress, ReadOptions, silent

_ZIP, _OLE, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
_OTHER = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"SQLite format": "a database",
    b"{\\rtf": "a rich-text document",
}
_SAVE = "Save the table as CSV or as an Excel workbook (.xlsx)."


def read_grids(path: Path, name: str, options: ReadOptions, progress: Progress) -> list[Grid]:
    """The sheets that hold anything."""
    try:
        limits.check_bytes(name, path.stat().st_size, limits.MAX_BYTES)
        if not path.is_file():
            raise InputError(f"{name} is not a file.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"The file {name} cannot be opened: {error.strerror}.") from None
    grids = [grid for grid in _unpacked(content, name, options, progress) if len(grid)]
    if not grids:
        raise InputError(f"{name} is empty: it has no rows.")
    return grids


def list_sheets(path: Path, name: str, options: ReadOptions) -> list[str]:
    """Delimited text has no sheets, which its first bytes show without a reading of the rest."""
    with suppress(OSError), path.open("rb") as stream:
        start = stream.read(100).lstrip(b"\xef\xbb\xbf \r\n")
        if not start.startswith((_ZIP, _OLE, _GZIP, b"{", b"<")):
            return []
    return [grid.sheet for grid in read_grids(path, name, options, silent) if grid.sheet]


def chosen_grids(grids: list[Grid], options: ReadOptions) -> list[Grid]:
    """The sheet that the options name, if the file has sheets; else all."""
    if not options.sheet or not grids[0].sheet:
        return grids
    wanted = " ".join(options.sheet.split()).casefold()
    if chosen := [grid for grid in grids if grid.sheet.casefold() == wanted]:
        return chosen
    near = suggestion(options.sheet, [grid.sheet for grid in grids])
    raise InputError(f"{grids[0].file} has no sheet '{options.sheet}'.{near}", "sheet")


def _unpacked(content: bytes, name: str, options: ReadOptions, progress: Progress) -> list[Grid]:
    if content.startswith(_GZIP):
        with _damage(name, "gzip file"), gzip.open(io.BytesIO(content)) as stream:
            # Measured first and thrown away, so that a bomb costs no memory.
            size = 0
            while block := stream.read(2**22):
                limits.check_unpacked(name, size := size + len(block))
            content = gzip.decompress(content)
    if not content.startswith(_ZIP):
        return _plain(content, name, options, progress)
    with _damage(name, "workbook or zip file"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_archive(archive, name)
        parts = archive.namelist()
        if "content.xml" in parts:
            return ods.read(archive, name, progress)
        if "xl/workbook.xml" in parts:
            return xlsx.read(content, archive, name, progress)
        if "xl/workbook.bin" in parts:
            return xlsb.read(content, archive, name, progress)
        if "[Content_Types].xml" in parts:
            raise InputError(f"{name} is an Office file, but not an .xlsx workbook. {_SAVE}")
        tables = {
            part: archive.read(part)
            for part in parts
            if re.search(
                r"(^|/)[^./][^/]*\.(csv|tsv|json|parquet|dta|sav|sas7bdat|xpt)$", part, re.I
            )
        }
    if not tables:
        raise InputError(f"{name} is a zip file with no CSV, JSON or Parquet file in it. Unzip it.")
    return [
        replace(grid, file=name, sheet=f"{PurePosixPath(part).stem} {grid.sheet}".strip())
        for done, (part, table) in enumerate(tables.items())
        for grid in _plain(table, f"{name} ({part})", options, share(progress, done, len(tables)))
    ]


def share(progress: Progress, done: int, total: float) -> Progress:
    """The progress of one of `total` equal steps."""
    return lambda fraction: progress((done + fraction) / total)


def _plain(content: bytes, name: str, options: ReadOptions, progress: Progress) -> list[Grid]:
    if content.startswith(_OLE):
        with _damage(name, "workbook"):
            return xls.read(content, name, progress)
    if content.startswith(b"PAR1") and b"\0" in content:
        with _damage(name, "Parquet file"):
            return [parquet.read(content, name, progress)]
    if package := statistical.kind_of(content):
        with _damage(name, package[0]):
            return [statistical.read(content, name, package[1])]
    for mark, kind in _OTHER.items():
        if content.startswith(mark):
            raise InputError(f"{name} is {kind}, not a table. {_SAVE}")
    text, notes = to_utf8(content, name, options.encoding or html.declared_encoding(content))
    start = text[:2000].lstrip()
    if excel_xml.is_one(start):
        with _damage(name, "workbook"):
            grids = excel_xml.read(text, name, progress)
    elif html.START.match(start):
        grids = [html.read(text, name, progress)]
    elif re.match(rb'(//[^\n]*+\s*+)*+(\{\s*["\'}/]|\[\s*[\[{\]"/]|\{\s*\w+\s*:)', start):
        grids = records.read(text, name)
    else:
        grids = [delimited.read(text, name, progress)]
    return [replace(grid, notes=(*notes, *grid.notes)) for grid in grids]


def _check_archive(archive: zipfile.ZipFile, name: str) -> None:
    parts = archive.infolist()
    limits.check_count(name, len(parts), limits.MAX_PARTS, "packed parts")
    limits.check_unpacked(name, sum(part.file_size for part in parts))
    for part in parts:
        if part.flag_bits & 1:
            raise InputError(f"{name} is protected by a password. Save a copy without one.")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} is packed in an unusual way. Unzip it, or save it again.")
        # A part that holds more than it declares fails its checksum here, in bounded memory.
        with archive.open(part) as stream:
            while stream.read(2**22):
                pass


@contextmanager
def _damage(name: str, kind: str) -> Iterator[None]:
    """Whatever a parser raises on a damaged file becomes a message. Cancelling passes through."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        native = type(error).__module__.split(".")[0] in _PARSERS
        if not (native or isinstance(error, _PARSE_ERRORS)):
            raise
        raise InputError(
            f"{name} is a damaged or incomplete {kind}. Download or save it again."
        ) from None


_PARSERS = {"python_calamine", "pyo3_runtime", "xlrd", "pyarrow", "pyreadstat", "struct", "zipfile"}
_PARSE_ERRORS = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    EOFError,
    LookupError,
    NotImplementedError,
    OSError,
    RecursionError,
    SyntaxError,
    TypeError,
    ValueError,
    zlib.error,
)
