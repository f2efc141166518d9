"""A click on the chart moves the headline to that period."""

from dashboard.callbacks.clicks import Clicks

CLICKS: Clicks = {"components": lambda click, _: {"date": str(click.x)}}
