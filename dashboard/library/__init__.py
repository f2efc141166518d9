"""Series, panels and views: how they are read, fetched, kept and combined."""
