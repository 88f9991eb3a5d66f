"""Result -> Plotly figure, as plain dictionaries: validating `go.Figure` objects is slow."""
