"""From controls to view to report to screen."""
