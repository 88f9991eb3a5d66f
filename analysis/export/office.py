"""What Word and PowerPoint files share: their properties, and the parts that they do without."""

from datetime import UTC, datetime
from typing import Any

# Of the file that this one started from: a picture of it, its titles, and who worked on it.
INHERITED = (
    *("thumbnail", "extended-properties", "printerSettings", "stylesWithEffects"),
    *("commentAuthors", "authors", "revisionInfo", "changesInfo"),
)


def sign(file: Any, title: str) -> None:
    """Replace what a presentation's or a document's template says of itself and its authors."""
    properties = file.core_properties
    properties.title, properties.author, properties.last_modified_by = title, "Panelmap", "Panelmap"
    properties.comments = properties.subject = properties.keywords = ""
    properties.created = properties.modified = datetime.now(UTC).replace(tzinfo=None)
    package = file.part.package
    for links in (package._rels if hasattr(package, "_rels") else package.rels, file.part.rels):
        for key, link in list(links.items()):
            if link.reltype.rpartition("/")[2] in INHERITED:
                links.pop(key)
