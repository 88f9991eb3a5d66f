"""Format 1 kept only what differed from the defaults of its day. These put the rest back."""

from typing import Any

# They were in its usual report, and are now in one only on request.
ONCE_USUAL = (
    *("pairs", "word_map", "confusion", "correlations", "column_contributions"),
    *("correlation_ratios", "target_correlations", "target_fit", "attribute_tests"),
    *("characteristics", "liking_map", "performance", "agreement", "residuals"),
)


def settings_of_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    """A pinned map keeps its ellipses, and a list of figures that was gone through keeps its ticks.

    A study whose list was never touched gets today's report.
    """
    changed: dict[str, Any] = {}
    if pins := stored.get("pins"):
        changed["pins"] = {
            key: {**pin, "ellipses": pin.get("ellipses") or "total"} for key, pin in pins.items()
        }
    report = stored.get("report") or {}
    if report.get("order") or report.get("shown"):
        shown = dict.fromkeys(ONCE_USUAL, True) | (report.get("shown") or {})
        changed["report"] = {**report, "shown": shown}
    return stored | changed
