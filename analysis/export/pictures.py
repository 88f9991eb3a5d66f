"""PNG and PDF, through Typst, which needs no browser and finds a font for each letter."""

import json
import struct
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

from analysis.errors import PanelError
from analysis.export.svg.figure import svg
from analysis.plotting.theme import Json

HERE = Path(__file__).parent
DPI = 300
AFTER_HEADER = 33  # bytes of a PNG's signature and first chunk
NO_TYPST = (
    "This file needs the typst package to draw its pages or pictures, and typst cannot be loaded "
    "here. Excel, HTML and SVG do without it. Delete the folder .venv, and start run.py again."
)
ONE_PICTURE = b"""#set page(width: auto, height: auto, margin: 0pt)
#let given = json(bytes(sys.inputs.content))
#image(bytes(given.svg), format: "svg", width: given.millimetres * 1mm)"""


def typeset(
    source: bytes, content: Mapping[str, Any], to: Literal["pdf", "png"], dpi: float = DPI
) -> bytes:
    """Users' text goes in as JSON, so Typst never takes it for markup."""
    typst = _typst()
    given = {"content": json.dumps(content)}
    made = typst.compile(source, format=to, ppi=dpi, font_paths=_fonts(), sys_inputs=given)
    assert isinstance(made, bytes)
    return made


def picture(figure: Json, to: str, millimetres: float | None = None, dpi: float = DPI) -> bytes:
    """The figure as svg, pdf or png, so many millimetres wide."""
    if to == "svg":
        return svg(figure, millimetres).encode()
    content = {
        "svg": svg(figure),
        "millimetres": millimetres or figure["layout"]["width"] * 25.4 / 96,
    }
    if to == "pdf":
        return typeset(ONE_PICTURE, content, "pdf")
    png, per_metre = typeset(ONE_PICTURE, content, "png", dpi), round(dpi / 0.0254)
    if b"pHYs" in png[:100]:
        return png
    # Without its resolution, Word and PowerPoint would take it to be three times the size.
    chunk = b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1)
    marked = struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:AFTER_HEADER] + marked + png[AFTER_HEADER:]


@cache
def _fonts() -> Any:
    return _typst().Fonts(font_paths=[HERE / "fonts"])


def _typst() -> Any:
    try:
        import typst
    except ImportError:
        raise PanelError(NO_TYPST) from None
    return typst
