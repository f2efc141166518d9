"""Series, panels and views: how they are read and combined."""
