"""A click on a month makes it the horizon."""

from dashboard.callbacks.clicks import Clicks

CLICKS: Clicks = dict.fromkeys(
    ("margins", "rates"), lambda click, _: {"months": max(int(click.x), 1)}
)
