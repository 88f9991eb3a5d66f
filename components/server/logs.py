"""Logs say what failed and where in the code, but never an error's text, which may quote data."""

import logging
import traceback
import warnings

UNEXPECTED = (
    "Panelmap could not finish this because of a fault of its own. Your data are unchanged. "
    "Try other options, and report the error in the server's log."
)


def log_failure(what: str, error: BaseException) -> None:
    places = "".join(traceback.format_tb(error.__traceback__))
    logger = logging.getLogger("panelmap")
    logger.error("%s failed with %s:\n%s", what, type(error).__name__, places)


def mute_warning_texts() -> None:
    """A library's warning about a workbook can quote its cells."""
    warnings.formatwarning = lambda _text, kind, file, line, *_: f"{file}:{line}: {kind.__name__}\n"
