"""Charts as plain data, their theme, and their Plotly form."""
