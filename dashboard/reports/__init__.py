"""The framework that turns a view into a report. It knows no page."""
