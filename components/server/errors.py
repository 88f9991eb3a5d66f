"""The two ways in which the server has no answer that are nobody's mistake."""

from analysis.errors import PanelError


class PendingError(Exception):
    """The result is not ready; ask again. A `reason` is given if something is wrong meanwhile."""

    brief = False  # it waits for quick work, which long work should not compete with

    def __init__(self, fraction: float = 0.0, reason: str = "") -> None:
        self.fraction, self.reason = fraction, reason


class ExpiredError(PanelError):
    def __init__(self, text: str = "That study is no longer on the server. Open its file again."):
        super().__init__(text)
