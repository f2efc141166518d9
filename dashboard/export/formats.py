"""The formats in which a pack can be written. Each writer is loaded on first use."""

from dashboard.compute.errors import InputError
from dashboard.export.pack import Pack

FORMATS = {"pptx": "PowerPoint", "xlsx": "Excel", "html": "Web page"}


def check_format(suffix: str) -> str:
    kind = suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"A pack is a .pptx, .xlsx or .html file, not '{suffix}'.")
    return kind


def write_pack(pack: Pack, suffix: str, template: bytes | None = None) -> bytes:
    """The contents of a .pptx, .xlsx or .html file. Only the first takes a template."""
    match check_format(suffix):
        case "pptx":
            from dashboard.export.slides import write_deck

            return write_deck(pack, template)
        case "xlsx":
            from dashboard.export.workbook import write_workbook

            return write_workbook(pack)
        case _:
            from dashboard.export.web_page import write_web_page

            return write_web_page(pack)
