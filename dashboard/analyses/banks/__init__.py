"""Banks: which would fall short of capital in a scenario, when, and why."""
