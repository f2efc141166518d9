"""Opening an institution's .potx or .pptx as a presentation with no slides."""

import io
import zipfile
from typing import Any

from lxml import etree
from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.package import XmlPart
from pptx.oxml import parse_xml

from dashboard.compute.errors import InputError

_MAX_BYTES, _MAX_UNPACKED_BYTES = 20 * 2**20, 200 * 2**20
_ABOUT_THE_FILE = ("/thumbnail", "/core-properties", "/extended-properties")
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SAVE_AGAIN = "Open it in PowerPoint and save it as .potx or .pptx, with no password."


def open_template(content: bytes) -> Any:
    if len(content) > _MAX_BYTES:
        raise InputError("The template is over 20 MB. Delete its slides and save it again.")
    try:
        deck = Presentation(_as_presentation(content))
    except InputError:
        raise
    except Exception:  # python-pptx and zipfile raise many kinds on a file that is not theirs
        raise InputError(f"The template is not a PowerPoint file. {_SAVE_AGAIN}") from None
    package = deck.part.package
    for part in list(package.iter_parts()):
        _unlink_slides(part)
    # Sections and custom shows name the slides that have just gone.
    for stale in deck.element.xpath("p:custShowLst | p:extLst/*[*[local-name()='sectionLst']]"):
        stale.getparent().remove(stale)
    # The template's properties name its author and its slides, and its thumbnail pictures one.
    for relation in list(package._rels.values()):
        if relation.reltype.endswith(_ABOUT_THE_FILE):
            package.drop_rel(relation.rId)
    return deck


def _unlink_slides(part: Any) -> None:
    """A slide is saved as long as anything points at it: the outline view, or a master's link."""
    links = [key for key, to in part.rels.items() if to.reltype == RELATIONSHIP_TYPE.SLIDE]
    if not links:
        return
    parsed = isinstance(part, XmlPart)
    root = part._element if parsed else parse_xml(part.blob)
    for element in list(root.iter(etree.Element)):
        if element.get(f"{{{_RELATIONSHIPS}}}id") in links:
            element.getparent().remove(element)
    if not parsed:
        part.blob = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
    for key in links:
        part.rels.pop(key)


def _as_presentation(content: bytes) -> io.BytesIO:
    """A .potx differs from a .pptx by one word, but python-pptx opens only the second."""
    converted = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(converted, "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > _MAX_UNPACKED_BYTES:
            raise InputError("The template unpacks to over 200 MB. Delete its slides and pictures.")
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            if name == "[Content_Types].xml":
                if b"macroEnabled.main" in part:
                    raise InputError(f"The template holds macros. {_SAVE_AGAIN}")
                part = part.replace(b"presentationml.template.", b"presentationml.presentation.")
            target.writestr(name, part)
    return converted
