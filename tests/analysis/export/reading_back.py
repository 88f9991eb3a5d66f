"""Make exports, and read their text back with other libraries than wrote them."""

import io
import zipfile
from html import unescape
from xml.etree import ElementTree

import pypdf

from analysis.export.files import report_file
from tests.support import study_of


def exported(panel, extension, **settings):
    return report_file(study_of(panel, **settings), extension)


def parts(content):
    """Every file in a zip, and in the zips inside it."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            part = archive.read(name)
            yield from parts(part) if part.startswith(b"PK") else [(name, part)]


def text_of(content):
    if content.startswith(b"%PDF"):
        reader = pypdf.PdfReader(io.BytesIO(content))
        return "\n".join([str(reader.metadata), *(page.extract_text() for page in reader.pages)])
    if not content.startswith(b"PK"):
        return unescape(content.decode())
    texts = []
    for name, part in parts(content):
        if name.endswith((".xml", ".svg")):
            root = ElementTree.fromstring(part)
            texts += [
                name,
                *root.itertext(),
                *(v for node in root.iter() for v in node.attrib.values()),
            ]
        elif not name.endswith((".png", ".jpeg", ".bin")):
            texts += [name, part.decode("utf-8-sig")]
    return "\n".join(texts)
