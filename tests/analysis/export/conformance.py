"""Whether an Office file follows the standard: its schemas, and the rules of its zip."""

import io
import posixpath
import tempfile
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

LINKS = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
TYPES = "[Content_Types].xml"


def faults(content, extension):
    return [*package_faults(content), *schema_faults(content, extension)]


def schema_faults(content, extension):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / f"file{extension}").write_bytes(content)
        return [f"{own.part_uri}: {own.description}" for own in _validator().validate(file).errors]


@cache
def _validator():
    from openxml_audit import OpenXmlValidator

    return OpenXmlValidator()


def package_faults(content):
    """What no schema sees, also in the workbooks behind a deck's charts."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    found = [f"twice: {name}" for name, n in Counter(map(str.lower, names)).items() if n > 1]
    declared = list(ElementTree.fromstring(archive.read(TYPES)))
    typed = {own.get("PartName", "").lstrip("/") for own in declared} - {""}
    endings = {own.get("Extension") for own in declared} - {"xml"}
    found += [f"typed but absent: {name}" for name in typed - {*names}]
    reached = set()
    for name in ["", *(own for own in names if not own.endswith(".rels") and own != TYPES)]:
        folder, base = posixpath.split(name)
        listed = posixpath.join(folder, "_rels", f"{base}.rels")
        links = list(ElementTree.fromstring(archive.read(listed))) if listed in names else []
        for link in (own for own in links if own.get("TargetMode") != "External"):
            target = posixpath.normpath(posixpath.join("/", folder, link.get("Target"))).lstrip("/")
            reached.add(target)
            found += [f"dangling: {name} to {target}"] * (target not in names)
        if name.endswith(".xml"):
            root, known = ElementTree.fromstring(archive.read(name)), {o.get("Id") for o in links}
            used = {key for own in root.iter() for at, key in own.items() if at.startswith(LINKS)}
            found += [f"unknown link: {key} in {name}" for key in used - known - {""}]
        if name and name not in typed and not name.startswith("customXml/item"):
            found += [f"without a type: {name}"] * (name.rpartition(".")[2] not in endings)
        if name.endswith(".xlsx"):
            found += package_faults(archive.read(name))
    unreached = {own for own in names if not own.endswith(".rels")} - reached - {TYPES}
    return found + [f"unreached: {name}" for name in unreached]
