"""Who answered what: the panel, the kinds of data, and the completion of gaps.

May import `core`, and knows no file and no method.
"""

from analysis.panel.model import Counts, Extras, Panel

__all__ = ["Counts", "Extras", "Panel"]
