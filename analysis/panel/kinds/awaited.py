"""Tests that the reader knows, so that they are never analysed as something else.

No method takes them yet.
"""

from analysis.panel.kinds.kind import Kind

DISCRIMINATION = Kind("discrimination", "Discrimination test", "", asks="trial", trials=True)
TEMPORAL = Kind("temporal", "Sensations over time", "", asks="time", has_attributes=True)
