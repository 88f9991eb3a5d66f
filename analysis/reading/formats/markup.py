"""The XML inside a workbook, as a stream that holds little of it in memory."""

import zipfile
from collections.abc import Container, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from analysis.core import progress
from analysis.reading import limits

CHUNK = 2**15
LONGEST_ELEMENT = 8 * limits.MEGABYTE  # several times a row that fills every column

Children = Iterator[tuple[Element, Element]]  # each element after its parent


def elements(archive: zipfile.ZipFile, part: str, whole: Container[str] = ()) -> Children:
    """Every element with its parent, as it ends. Only those named in `whole` keep their content.

    The tree is pruned after each chunk, which is quicker than an event for every tag.
    """
    builder, size = TreeBuilder(), archive.getinfo(part).file_size
    top, parser = builder.start("top", {}), XMLParser(target=builder)
    done = held = 0
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK):
            progress.report(done / size)
            parser.feed(chunk)
            done, held = done + len(chunk), held + len(chunk)
            for pair in _ended(top, whole, complete=False):
                held = 0
                yield pair
            if held > LONGEST_ELEMENT:
                raise ParseError("an element does not end")
    parser.close()
    yield from _ended(top, whole, complete=True)


@lru_cache(256)
def local(tag: str) -> str:
    """A name without its namespace, which differs between Strict and ordinary Open XML."""
    return tag.rpartition("}")[2]


def _ended(parent: Element, whole: Container[str], *, complete: bool) -> Children:
    ended = parent[:] if complete else parent[:-1]  # the last child may still be growing
    del parent[: len(ended)]
    for child in ended:
        if len(child) and local(child.tag) not in whole:
            yield from _ended(child, whole, complete=True)
        yield parent, child
    if len(parent) and local(parent[0].tag) not in whole:
        yield from _ended(parent[0], whole, complete=False)
