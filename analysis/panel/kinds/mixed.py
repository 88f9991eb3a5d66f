"""Blocks of scores beside blocks of categories, which have a column of 0 and 1 for each level."""

from analysis.panel.kinds.kind import Kind

MIXED = Kind("mixed", "Blocks with categories", "mfa", map_for_liking="mfa", has_attributes=True)
