"""One package for each page, all of one shape.

`settings.py` declares what can be set and `needs.py` the data that a view gives. `study.py` runs
the models of `compute` on them, each module in `tabs/` words and draws one tab, and `report.py`
gathers those. The modules beside the packages are shared by several pages.
"""
