"""Grids -> tables without titles, notes and totals. May import `formats`."""
