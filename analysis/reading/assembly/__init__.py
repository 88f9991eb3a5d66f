"""A plan's cells -> the kind of data, its numbers and the panel. May import `layouts`."""
