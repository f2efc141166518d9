"""A click on any chart moves the headline to that period."""

from dashboard.callbacks.clicks import Clicks

CLICKS: Clicks = dict.fromkeys(
    ("rate", "funding", "residual", "lenders"), lambda click, _: {"date": str(click.x)}
)
