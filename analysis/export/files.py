"""Write a result in the format that a file's extension names."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path

from analysis.errors import PanelError, listing
from analysis.export.summary import result_text
from analysis.export.tables import result_json, table_csv
from analysis.methods.method import Result

MAIN = ("clusters", "assessor_summary", "scores", "attribute_tests")


def _zipped_tables(result: Result) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, table in result.tables.items():
            archive.writestr(zipfile.ZipInfo(f"{name}.csv"), table_csv(table), zipfile.ZIP_DEFLATED)
    return out.getvalue()


FORMATS: dict[str, Callable[[Result], bytes]] = {
    ".json": lambda result: f"{result_json(result)}\n".encode(),
    ".csv": lambda result: table_csv(next(result.tables[n] for n in MAIN if n in result.tables)),
    ".txt": lambda result: f"{result_text(result)}\n".encode(),
    ".zip": _zipped_tables,
}


def writer(path: Path) -> Callable[[Result], None]:
    """A function that saves a result there. An unknown extension is refused before any work."""
    if path.suffix.lower() not in FORMATS:
        raise PanelError(f"{path.name} names no known format. The formats are {listing(FORMATS)}.")

    def write(result: Result) -> None:
        try:
            path.write_bytes(FORMATS[path.suffix.lower()](result))
        except OSError as error:
            raise PanelError(f"{path} cannot be written: {error.strerror}.") from None

    return write
