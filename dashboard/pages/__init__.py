"""Layout only: the shell, the chart card, the controls and one module for each page."""
