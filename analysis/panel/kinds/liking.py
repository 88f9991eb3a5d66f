"""Liking: each consumer gives each product one score."""

from analysis.panel.kinds.kind import Kind

LIKING = Kind("liking", "Liking scores", "preference-map", asks="liking", hedonic=True)
