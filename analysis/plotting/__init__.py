"""The plotting kit: planes, bars, heatmaps, label placement and the theme.

Figures are Plotly's, as plain dictionaries, since validating `go.Figure` objects is slow. It knows
no panel and no result, and imports only `core`.
"""
