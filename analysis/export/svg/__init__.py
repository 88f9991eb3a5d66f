"""Figures as SVG, without a browser. Imports only `plotting` and `core`."""
