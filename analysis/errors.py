"""The errors that are meant for the analyst."""


class PanelError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do about it."""


class MissingInputError(PanelError):
    """A method needs something more than the scores. The message says what to add."""
