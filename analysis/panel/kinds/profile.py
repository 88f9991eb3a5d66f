"""Descriptive profiles: each assessor scores the intensity of each attribute."""

from analysis.panel.kinds.kind import Kind

PROFILE = Kind("profile", "Descriptive profile", "statis", has_attributes=True, intensities=True)
